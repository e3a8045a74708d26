/* Matching sample files to templates by name. */
#include "analysis/samples.h"

#include "core/path.h"
#include "snapshot/snapshot.h"

/* What all parts and locales of an e-mail share: "receipt" for receipt.de.subject.txt.
 * With `keeps_locale`, "receipt.de". */
static bool stem_of(platen_runtime *runtime, platen_text name, bool keeps_locale, platen_text *out)
{
    platen_buffer family = platen_buffer_in(runtime->arena);
    platen_locale_tag locale;
    if (keeps_locale || !platen_add_variant_family_name(&family, name, &locale)) {
        platen_add_family_name(&family, name);
    }
    *out = platen_buffer_text(&family);
    platen_path_take_extension(out);
    if (platen_text_ends_with(*out, PLATEN_TEXT(".subject"))) {
        platen_path_take_extension(out);
    }
    return !family.failed || platen_fail_memory(runtime);
}

static bool is_stem_of_a_template(platen_trees *trees, platen_text wanted, bool *out)
{
    platen_file_range near = platen_snapshot_files_starting_with(trees->snapshot, wanted);
    *out = false;
    for (size_t i = near.first; i < near.end && !*out; i++) {
        const platen_file *file = platen_snapshot_file(trees->snapshot, i);
        platen_text stem = platen_text_of(file->name);
        if (file->kind == PLATEN_FILE_TEMPLATE) {
            if (!stem_of(&trees->runtime, stem, false, &stem)) {
                return false;
            }
            *out = platen_text_equal(stem, wanted);
        }
    }
    return platen_charge(&trees->runtime, near.end - near.first);
}

/* order.shipped.sample.json belongs to `order` unless there is an `order.shipped`. */
static bool belongs(platen_trees *trees, platen_text sample, platen_text stem, bool *out)
{
    sample.length -= strlen(".sample.json");
    platen_text unlabelled = sample;
    platen_path_take_extension(&unlabelled);
    *out = platen_text_equal(sample, stem);
    if (*out || !platen_text_equal(unlabelled, stem)) {
        return true;
    }
    bool is_taken;
    bool ok = is_stem_of_a_template(trees, sample, &is_taken);
    *out = !is_taken;
    return ok;
}

static bool add_samples(platen_trees *trees, platen_text stem, platen_map *out)
{
    platen_file_range near = platen_snapshot_files_starting_with(trees->snapshot, stem);
    for (size_t i = near.first; i < near.end; i++) {
        const platen_file *file = platen_snapshot_file(trees->snapshot, i);
        bool is_own = false;
        if (file->kind == PLATEN_FILE_SAMPLE &&
            (!belongs(trees, platen_text_of(file->name), stem, &is_own) ||
             (is_own &&
              !platen_pointer_map_put(&trees->runtime, out, platen_text_of(file->name), NULL)))) {
            return false;
        }
    }
    return true;
}

bool platen_list_samples(platen_trees *trees, platen_text template_name, platen_map *out)
{
    platen_text general;
    platen_text own;
    return stem_of(&trees->runtime, template_name, false, &general) &&
           stem_of(&trees->runtime, template_name, true, &own) &&
           add_samples(trees, general, out) &&
           (platen_text_equal(own, general) || add_samples(trees, own, out));
}
