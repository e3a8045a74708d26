/* JSON catalogs. Nested objects and lists are flattened, so that
 *
 *     {"cart": {"title": "Korb", "tips": ["a", "b"]}}
 *
 * has the ids cart.title, cart.tips.0 and cart.tips.1. Only strings are messages. */
#include "value/json/json.h"

#include "core/number.h"
#include "core/path.h"
#include "locale/messages/catalog.h"

/* Every id repeats those of the objects around it, so without a limit a small file could make
 * gigabytes of them. */
enum { LONGEST_GROUP_ID = 1024 };

typedef struct flattener {
    platen_runtime *runtime;
    platen_catalog *catalog;
    platen_buffer id;
} flattener;

static bool add_message(flattener *self, platen_value text)
{
    platen_text *form = platen_allocate(self->runtime, sizeof *form);
    platen_value id;
    if (!form || !platen_copy_string(self->runtime, platen_buffer_text(&self->id), 0, &id)) {
        return false;
    }
    *form = platen_bytes(text);
    return platen_catalog_add(self->runtime, self->catalog, platen_bytes(id),
                              (platen_message){.forms = form, .form_count = 1});
}

/* FormatJS and browser extensions keep a message in an object, beside its description. */
static const platen_value *described_message(const platen_map *object)
{
    const platen_value *text = platen_map_find(object, PLATEN_TEXT("defaultMessage"));
    text = text ? text : platen_map_find(object, PLATEN_TEXT("message"));
    bool is_described = object->count == 1 || platen_map_find(object, PLATEN_TEXT("description"));
    return text && text->type == PLATEN_STRING && is_described ? text : NULL;
}

static bool add_group(flattener *self, platen_value group);

static bool add_member(flattener *self, platen_text name, platen_value value)
{
    size_t length = self->id.length;
    platen_buffer_add_string(&self->id, length > 0 ? "." : "");
    platen_buffer_add(&self->id, name);
    if (self->id.failed) {
        return platen_fail_memory(self->runtime);
    }
    const platen_value *text = value.type == PLATEN_MAP ? described_message(value.as.map) : NULL;
    text = value.type == PLATEN_STRING ? &value : text;
    bool is_group = value.type == PLATEN_MAP || value.type == PLATEN_LIST;
    bool added = (!text || add_message(self, *text)) && (!is_group || add_group(self, value));
    self->id.length = length;
    return added;
}

static bool add_group(flattener *self, platen_value group)
{
    if (self->id.length > LONGEST_GROUP_ID) {
        return platen_fail(self->runtime, "a group of messages has an id of more than %d bytes",
                           LONGEST_GROUP_ID);
    }
    if (!platen_enter(self->runtime)) {
        return false;
    }
    bool added = true;
    for (size_t i = 0; added && i < platen_weight(&group); i++) {
        char digits[PLATEN_NUMBER_SIZE];
        added =
            group.type == PLATEN_MAP
                ? add_member(self, platen_bytes(group.as.map->members[i].key),
                             group.as.map->members[i].value)
                : add_member(self, (platen_text){digits, platen_print_integer((int64_t)i, digits)},
                             group.as.list->items[i]);
    }
    platen_leave(self->runtime);
    return added;
}

/* Rails and others wrap the whole file in its locale: {"de": {...}}. */
static platen_value unwrap(platen_value root, const platen_locale_tag *tag)
{
    const platen_member *only = root.as.map->count == 1 ? root.as.map->members : NULL;
    platen_locale_tag named;
    bool is_wrapper = only && only->value.type == PLATEN_MAP &&
                      platen_locale_tag_parse(platen_bytes(only->key), &named) &&
                      strcmp(named.text, tag->text) == 0;
    return is_wrapper ? only->value : root;
}

bool platen_catalog_parse_json(platen_runtime *runtime, const platen_source *source,
                               const platen_locale_tag *tag, const platen_catalog **out)
{
    platen_catalog *catalog = platen_catalog_new(runtime, source, tag);
    platen_value root;
    if (!catalog || !platen_json_read(runtime, source->text, &root)) {
        return false;
    }
    if (root.type != PLATEN_MAP) {
        return platen_fail(runtime, "a catalog must be a JSON object");
    }
    catalog->is_json = true;
    catalog->domain = platen_path_base(platen_text_of(catalog->file));
    platen_path_take_extension(&catalog->domain);
    *out = catalog;

    /* An id such as "it.title" in it.json must be found as well, so both readings are kept. */
    flattener self = {runtime, catalog, platen_buffer_on_heap(UINT32_MAX)};
    platen_value inner = unwrap(root, tag);
    bool added = add_group(&self, root) && (inner.as.map == root.as.map || add_group(&self, inner));
    platen_buffer_free(&self.id);
    return added;
}
