/* str.translate() and the tables that it takes. */
#include "builtins/methods/methods.h"
#include "builtins/strings.h"
#include "core/utf8.h"
#include "value/access.h"

/* Turns a table's entry into the string that it stands for; none stands for nothing. */
static bool read_entry(platen_runtime *runtime, platen_value *entry)
{
    if (platen_is_whole(*entry) && entry->as.integer >= 0 && entry->as.integer <= 0x10FFFF) {
        char bytes[PLATEN_UTF8_MAX];
        platen_text character = {bytes, platen_utf8_encode((uint32_t)entry->as.integer, bytes)};
        return platen_copy_string(runtime, character, 0, entry);
    }
    *entry = entry->type == PLATEN_NONE ? PLATEN_OWN_STRING("") : *entry;
    return entry->type == PLATEN_STRING ||
           platen_fail_type(runtime, "translate",
                            "a table of strings, code points up to 0x10FFFF or none", *entry);
}

static bool translate(platen_call *call, platen_value string, platen_value *out)
{
    platen_runtime *runtime = call->runtime;
    platen_value table = call->arguments[0];
    bool has_items = table.type == PLATEN_MAP || platen_is_array(table) ||
                     table.type == PLATEN_STRING || table.type == PLATEN_RANGE;
    if (!has_items && string.length > 0) {
        return platen_fail_type(runtime, "translate", "a dict with code points as keys", table);
    }
    if (table.type == PLATEN_STRING && !platen_string_admit(runtime, string, &table)) {
        return false;
    }
    platen_text text = platen_bytes(string);
    platen_string_editor editor = platen_begin_edit(runtime, string);
    for (size_t start = 0, end = 0; start < text.length && !editor.result.text.failed;
         start = end) {
        platen_value entry;
        if (!platen_find_item(runtime, table, platen_integer(platen_utf8_next(text, &end)),
                              &entry)) {
            return false;
        }
        if (platen_is_missing(entry)) {
            continue;
        }
        if (!read_entry(runtime, &entry)) {
            return false;
        }
        /* Jinja2 does not escape what a table puts into Markup. Only data is, here. */
        entry.flags |= platen_is_trusted(entry) ? string.flags & PLATEN_MARKUP : 0;
        platen_edit(&editor, start, end, entry);
    }
    return platen_end_edit(&editor, out);
}

static bool fill_from_dict(platen_call *call, platen_map *table)
{
    platen_value source = call->arguments[0];
    if (source.type != PLATEN_MAP) {
        return platen_fail_type(call->runtime, "maketrans with one argument", "a dict", source);
    }
    for (size_t i = 0; i < source.as.map->count; i++) {
        platen_member member = source.as.map->members[i];
        platen_value key = member.key;
        if (key.type == PLATEN_STRING && platen_utf8_count(platen_bytes(key)) == 1) {
            key = platen_integer(platen_utf8_next(platen_bytes(key), &(size_t){0}));
        }
        if (!platen_is_whole(key)) {
            return platen_fail(call->runtime,
                               "maketrans expects single characters or code points as keys");
        }
        if (!platen_map_set(call->runtime, table, key, member.value)) {
            return false;
        }
    }
    return true;
}

/* Maps each character of `from` to the one in its place in `to`, or to none past its end. */
static bool map_characters(platen_runtime *runtime, platen_map *table, platen_text from,
                           platen_text to)
{
    for (size_t at = 0, to_at = 0; at < from.length;) {
        platen_value key = platen_integer(platen_utf8_next(from, &at));
        platen_value value =
            to_at < to.length ? platen_integer(platen_utf8_next(to, &to_at)) : platen_none();
        if (!platen_map_set(runtime, table, key, value)) {
            return false;
        }
    }
    return true;
}

static bool fill_from_strings(platen_call *call, platen_map *table)
{
    platen_text from = PLATEN_TEXT("");
    platen_text to = PLATEN_TEXT("");
    platen_text deleted = PLATEN_TEXT("");
    if (!platen_text_argument(call, 0, &from) || !platen_text_argument(call, 1, &to) ||
        !platen_text_argument(call, 2, &deleted)) {
        return false;
    }
    if (platen_utf8_count(from) != platen_utf8_count(to)) {
        return platen_fail(call->runtime, "maketrans expects two strings of equal length");
    }
    return map_characters(call->runtime, table, from, to) &&
           map_characters(call->runtime, table, deleted, PLATEN_TEXT(""));
}

static bool maketrans(platen_call *call, platen_value string, platen_value *out)
{
    (void)string;
    platen_map *table = platen_map_new(call->runtime, 0);
    *out = platen_map_value(table);
    return table && (call->count == 1 ? fill_from_dict : fill_from_strings)(call, table);
}

static const platen_builtin rows[] = {
    {"translate", translate, {"table"}, .required = 1},
    {"maketrans", maketrans, {"x", "y", "z"}, .required = 1},
};

const platen_builtin_table platen_translate_methods = {rows, PLATEN_COUNT(rows)};
