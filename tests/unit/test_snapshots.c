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

/* Gives the output, or the error's file and message. */
static const char *rendered(directory served, const char *name)
{
    static char text[1024];
    platen_renderer *renderer;
    cr_assert_eq(platen_renderer_new(served.engine, &renderer), PLATEN_OK);
    platen_request request = {.name = {name, strlen(name)}};
    platen_output output;
    platen_error error;
    if (platen_render(renderer, served.snapshot, &request, &output, &error) == PLATEN_OK) {
        snprintf(text, sizeof text, "%s", output.bytes);
        free(output.bytes);
    } else {
        snprintf(text, sizeof text, "%s: %s", error.template_name, error.message);
    }
    platen_renderer_free(renderer);
    return text;
}

static const platen_file *file_of(directory served, const char *name)
{
    return platen_snapshot_find(served.snapshot, (platen_text){name, strlen(name)});
}

#define PAGES "a", "{{ '<' }}", "m/a", "{{ '<' }}", "m/n/a", "{{ '<' }}"

Test(snapshots, a_settings_file_recompiles_only_what_it_affects)
{
    directory served = directory_open(patient_engine(), FILES(PAGES));
    reload(&served, FILES(PAGES, "m/_settings.json", "{\"autoescape\": true}", "m/n/_settings.json",
                          "{\"autoescape\": \"auto\", \"undefined\": \"strict\"}"));
    cr_expect_eq(file_of(served, "m/_settings.json")->kind, PLATEN_FILE_SETTINGS);
    cr_expect(file_of(served, "m/a")->changed);
    cr_expect_not(file_of(served, "a")->changed || file_of(served, "m/n/a")->changed);
    cr_expect_str_eq(rendered(served, "m/a"), "&lt;");
    cr_expect_str_eq(rendered(served, "m/n/a"), "<");

    reload(&served, FILES(PAGES));
    cr_expect_str_eq(rendered(served, "m/a"), "<");
    directory_close(served);
}

Test(snapshots, broken_settings_keep_their_last_good_version)
{
    directory served = directory_open(patient_engine(),
                                      FILES(PAGES, "m/_settings.json", "{\"autoescape\": true}"));
    const char *slips[] = {"{\"autoescape\": true", "{\"colour\": 1}", ""};
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++) {
        reload(&served, FILES("m/new", "{{ '>' }}", "m/_settings.json", slips[i]));
        cr_expect_eq(file_of(served, "m/_settings.json")->status, PLATEN_FILE_STALE);
        cr_expect_str_eq(rendered(served, "m/new"), "&gt;");
    }
    directory_close(served);
}

Test(snapshots, settings_that_were_never_good_hold_back_their_templates)
{
    directory served = directory_open(patient_engine(), FILES(PAGES));
    reload(&served, FILES(PAGES, "m/n/new", "x", "m/_settings.json", "[]"));
    cr_expect_eq(file_of(served, "a")->status, PLATEN_FILE_OK);
    cr_expect_eq(file_of(served, "m/a")->status, PLATEN_FILE_STALE);
    cr_expect_str_eq(rendered(served, "m/a"), "<");
    cr_expect_str_eq(rendered(served, "m/n/new"),
                     "m/_settings.json: the settings must be a JSON object");

    reload(&served, FILES(PAGES, "m/n/new", "x", "m/_settings.json", "{}"));
    cr_expect_str_eq(rendered(served, "m/n/new"), "x");
    directory_close(served);
}

Test(snapshots, a_template_that_new_settings_break_serves_as_it_was_compiled)
{
    const char *page = "{% if 1 %}<< 1 >>{% endif %}";
    directory served =
        directory_open(patient_engine(),
                       FILES("a", page, "_settings.json",
                             "{\"variable_start_string\":\"<<\",\"variable_end_string\":\">>\"}"));
    reload(&served, FILES("a", page, "_settings.json", "{\"block_end_string\": \"]\"}"));
    cr_expect_eq(file_of(served, "a")->status, PLATEN_FILE_STALE);
    cr_expect_str_eq(rendered(served, "a"), "1");
    reload(&served, FILES("a", "{% nonsense %}", "_settings.json", "{\"syntax\": \"teruel\"}"));
    cr_expect_str_eq(rendered(served, "a"), "1");
    directory_close(served);
}

static bool load_from(void *files, const char *name, platen_text *source)
{
    for (const char *const *file = files; file[0]; file += 2) {
        if (strcmp(file[0], name) == 0) {
            *source = (platen_text){file[1], strlen(file[1])};
            return true;
        }
    }
    return false;
}

Test(snapshots, a_loader_is_asked_for_the_settings_on_the_way)
{
    const char *const *files = FILES("m/n/a", "<% include 'p/b' %}", "m/_settings.json",
                                     "{\"block_start_string\": \"<%\"}", "p/b", "{{ '<' }}",
                                     "p/_settings.json", "{\"autoescape\": true}");
    directory served = {.engine = patient_engine()};
    platen_builder *builder;
    cr_assert_eq(platen_builder_new(served.engine, NULL, &builder), PLATEN_OK);
    cr_assert_eq(platen_builder_load(builder, "m/n/a", load_from, (void *)files), PLATEN_OK);
    cr_assert_eq(platen_builder_finish(builder, &served.snapshot), PLATEN_OK);
    cr_expect_str_eq(rendered(served, "m/n/a"), "&lt;");
    directory_close(served);
}

Test(snapshots, a_name_may_be_longer_than_any_path)
{
    char *name = repeated_around("folder/", "a.txt.hbs", "", 1000);
    directory served = directory_open(patient_engine(), FILES(name, "{{#if 1}}yes{{/if}}"));
    cr_expect_str_eq(rendered(served, name), "yes");
    directory_close(served);
    free(name);
}
