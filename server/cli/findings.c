/* Keeping, ordering and printing what `platen check` has found. */
#include "cli/findings.h"

#include "telemetry/printable.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

struct kept_finding {
    finding found;
    size_t order;
    char *strings;
};

/* Copies as printable text, which JSON can hold, and moves `*cursor` past it. */
static const char *copy_string(char **cursor, const char *string)
{
    if (!string) {
        return NULL;
    }
    const char *copy = *cursor;
    for (platen_text rest = {string, strlen(string)}; rest.length > 0;) {
        char escape[ESCAPE_SIZE];
        platen_text next = printable_next(&rest, escape);
        *cursor = mempcpy(*cursor, next.bytes, next.length);
    }
    *(*cursor)++ = '\0';
    return copy;
}

static size_t copy_size(const char *string)
{
    size_t size = 1;
    for (platen_text rest = {string, string ? strlen(string) : 0}; rest.length > 0;) {
        char escape[ESCAPE_SIZE];
        size += printable_next(&rest, escape).length;
    }
    return size;
}

static bool is_repeat(findings *list, uint64_t fingerprint)
{
    char key[17];
    snprintf(key, sizeof key, "%" PRIx64, fingerprint);
    list->fingerprints = list->fingerprints ? list->fingerprints : json_object();
    if (json_object_get(list->fingerprints, key)) {
        return true;
    }
    list->out_of_memory |= json_object_set_new(list->fingerprints, key, json_true()) != 0;
    return false;
}

void findings_add(findings *list, finding found)
{
    if (found.fingerprint && is_repeat(list, found.fingerprint)) {
        return;
    }
    if (list->count == list->capacity) {
        size_t capacity = list->capacity * 2 + 16;
        struct kept_finding *grown = realloc(list->items, capacity * sizeof *grown);
        if (!grown) {
            list->out_of_memory = true;
            return;
        }
        list->items = grown;
        list->capacity = capacity;
    }
    char *strings =
        malloc(copy_size(found.file) + copy_size(found.message) + copy_size(found.sample) +
               copy_size(found.locale) + (found.diff ? strlen(found.diff) + 1 : 0));
    if (!strings) {
        list->out_of_memory = true;
        return;
    }
    char *cursor = strings;
    found.file = copy_string(&cursor, found.file);
    found.message = copy_string(&cursor, found.message);
    found.sample = copy_string(&cursor, found.sample);
    found.locale = copy_string(&cursor, found.locale);
    found.diff = found.diff ? memcpy(cursor, found.diff, strlen(found.diff) + 1) : NULL;
    list->error_count += !found.is_warning;
    list->items[list->count] = (struct kept_finding){found, list->count, strings};
    list->count++;
}

void findings_add_error(findings *list, const platen_error *error, finding circumstances)
{
    finding found = circumstances;
    found.file = error->template_name[0] ? error->template_name : circumstances.file;
    found.line = error->line;
    found.column = error->column;
    found.message = error->message;
    findings_add(list, found);
    list->out_of_memory |= error->status == PLATEN_ERROR_MEMORY;
}

static int compare_numbers(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int compare_places(const finding *a, const finding *b)
{
    int order = strcmp(a->file, b->file);
    order = order ? order : compare_numbers(a->line, b->line);
    return order ? order : compare_numbers(a->column, b->column);
}

static int compare_content(const finding *a, const finding *b)
{
    int order = compare_places(a, b);
    order = order ? order : a->is_warning - b->is_warning;
    return order ? order : strcmp(a->message, b->message);
}

/* A strict render fails for a missing value of which a lenient one warns. */
static bool adds_nothing(const finding *earlier, const finding *next)
{
    bool is_missing_value = next->code && strcmp(next->code, "missing_value") == 0;
    return compare_content(earlier, next) == 0 ||
           (is_missing_value && !earlier->is_warning && !earlier->code &&
            strcmp(earlier->file, next->file) == 0 && earlier->line == next->line);
}

static int compare_kept(const void *left, const void *right)
{
    const struct kept_finding *a = left;
    const struct kept_finding *b = right;
    int order = compare_content(&a->found, &b->found);
    return order ? order : compare_numbers(a->order, b->order);
}

void findings_sort(findings *list)
{
    if (list->count == 0) {
        return;
    }
    qsort(list->items, list->count, sizeof *list->items, compare_kept);
    size_t kept = 0;
    list->error_count = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (kept > 0 && adds_nothing(&list->items[kept - 1].found, &list->items[i].found)) {
            free(list->items[i].strings);
        } else {
            list->error_count += !list->items[i].found.is_warning;
            list->items[kept++] = list->items[i];
        }
    }
    list->count = kept;
}

/* Editors need a position, so a whole file's fault lies at its start. */
static unsigned position(unsigned number)
{
    return number > 0 ? number : 1;
}

void findings_print_text(const findings *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const finding *found = &list->items[i].found;
        printf("%s:%u:%u: %s%s", found->file, position(found->line), position(found->column),
               found->is_warning ? "warning: " : "", found->message);
        if (found->sample && found->locale) {
            printf(" (with %s, locale %s)", found->sample, found->locale);
        } else if (found->sample) {
            printf(" (with %s)", found->sample);
        }
        if (found->code && !found->hides_code) {
            printf(" [%s]", found->code);
        }
        printf("\n%s", found->diff ? found->diff : "");
    }
}

/* json_dumps() overlooks an allocation that fails while it writes a key. */
static bool print_json(const json_t *json)
{
    size_t size = json_dumpb(json, NULL, 0, JSON_INDENT(2));
    char *text = size > 0 ? malloc(size) : NULL;
    bool written = text && json_dumpb(json, text, size, JSON_INDENT(2)) == size;
    if (written) {
        fwrite(text, 1, size, stdout);
        putchar('\n');
    }
    free(text);
    return written;
}

/* Adds nothing for NULL. */
static bool add_member(json_t *object, const char *key, const char *string)
{
    return !string || json_object_set_new(object, key, json_string(string)) == 0;
}

bool findings_print_json(const findings *list)
{
    json_t *report =
        json_pack("{s:b, s:[], s:[]}", "valid", list->error_count == 0, "errors", "warnings");
    bool whole = report != NULL;
    for (size_t i = 0; whole && i < list->count; i++) {
        const finding *found = &list->items[i].found;
        json_t *item = json_pack("{s:s, s:i, s:i, s:s}", "file", found->file, "line",
                                 (int)position(found->line), "column", (int)position(found->column),
                                 "message", found->message);
        json_t *group = json_object_get(report, found->is_warning ? "warnings" : "errors");
        whole = json_array_append_new(group, item) == 0 &&
                add_member(item, "sample", found->sample) &&
                add_member(item, "locale", found->locale) &&
                add_member(item, "code", found->code) && add_member(item, "diff", found->diff);
    }
    whole = whole && print_json(report);
    json_decref(report);
    return whole;
}

void findings_free(findings *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].strings);
    }
    free(list->items);
    json_decref(list->fingerprints);
}
