/* What one snapshot takes from the one before it: the digest and folder settings. */
#include "directory.h"

/* Builds the successor of `opened`'s snapshot from `files` alone. */
static void reload(directory *opened, const char *const *files)
{
    platen_builder *builder;
    cr_assert_eq(platen_builder_new(opened->engine, opened->snapshot, &builder), PLATEN_OK);
    for (; files[0]; files += 2) {
        cr_assert_eq(platen_builder_add(builder, files[0], files[1], strlen(files[1])), PLATEN_OK);
    }
    platen_snapshot_release(opened->snapshot);
    cr_assert_eq(platen_builder_finish(builder, &opened->snapshot), PLATEN_OK);
}

static bool serves_as_fresh(directory served, const char *const *files)
{
    directory fresh = directory_open(patient_engine(), files);
    bool same = strcmp(platen_snapshot_digest(served.snapshot),
                       platen_snapshot_digest(fresh.snapshot)) == 0;
    directory_close(fresh);
    return same;
}

Test(snapshots, the_digest_stands_for_what_is_served)
{
    directory served = directory_open(patient_engine(), FILES("a", "0", "c", "3"));
    reload(&served, FILES("a", "1", "b", "2"));
    cr_expect_eq(strlen(platen_snapshot_digest(served.snapshot)), 16);
    cr_expect(serves_as_fresh(served, FILES("b", "2", "a", "1")));
    cr_expect_not(serves_as_fresh(served, FILES("a", "2", "b", "1")));
    cr_expect_not(serves_as_fresh(served, FILES("a", "1", "c", "2")));
    cr_expect_not(serves_as_fresh(served, FILES("a", "1", "b", "2", "c", "")));

    reload(&served, FILES("a", "{{", "b", "2"));
    cr_expect(serves_as_fresh(served, FILES("a", "1", "b", "2")));
    cr_expect_not(serves_as_fresh(served, FILES("a", "{{", "b", "2")));
    directory_close(served);
}
