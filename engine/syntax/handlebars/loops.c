/* What #each and plain sections loop over, and the frames that hold @index, @key, @first and
 * @last. A frame is made once for a whole loop, and only if something in the loop may read it. */
#include "syntax/handlebars/rules.h"
#include "syntax/javascript/values.h"
#include "value/access.h"

/* ---- Items ---- */

static bool list_of(platen_runtime *runtime, const platen_value *items, size_t count,
                    platen_value *out)
{
    *out = platen_list_value(platen_list_of(runtime, items, count));
    return out->as.list != NULL;
}

static bool is_sequence(platen_value value)
{
    return platen_js_is_array(value) || value.type == PLATEN_RANGE;
}

static bool each_items(platen_call *call, platen_value value, platen_value *out)
{
    *out = value;
    if (value.type != PLATEN_MAP) {
        return is_sequence(value) || list_of(call->runtime, NULL, 0, out);
    }
    const platen_map *ordered = platen_js_ordered(call->runtime, value.as.map);
    return ordered && platen_map_view(call->runtime, ordered, PLATEN_VIEW_VALUES, out);
}

/* Unlike #if, a section is rendered for 0 and for the empty string. */
static bool section_items(platen_call *call, platen_value value, platen_value *out)
{
    *out = value;
    if (value.type == PLATEN_BOOLEAN) {
        return list_of(call->runtime, call->arguments, (size_t)value.as.integer, out);
    }
    return is_sequence(value) || list_of(call->runtime, &value, !platen_js_is_nullish(value), out);
}

const platen_builtin platen_hbs_each_items = {.name = "each",
                                              .apply = each_items,
                                              .shape = PLATEN_SHAPE_ELEMENTS,
                                              .passes = PLATEN_TYPE_BIT(PLATEN_LIST)};
const platen_builtin platen_hbs_section_items = {.name = "section",
                                                 .apply = section_items,
                                                 .parameters = {"context"},
                                                 .shape = PLATEN_SHAPE_SECTION};

/* ---- Frames ---- */

typedef struct frame {
    platen_object object;
    const struct frame *outer;
    const platen_map *members; /* of the object being gone through; NULL for an array */
    int64_t index;
    int64_t count;
    bool is_loop; /* a section over anything but an array shows the frame around it */
} frame;

static const platen_class frame_class = {.name = "data frame"};

static frame *frame_of(platen_value value)
{
    return platen_is_instance(value, &frame_class) ? (frame *)value.as.object : NULL;
}

static const frame *nearest_loop(const frame *from)
{
    return from && !from->is_loop ? from->outer : from;
}

static bool open_frame(platen_call *call, platen_value value, platen_value *out)
{
    frame *opened = platen_allocate(call->runtime, sizeof *opened);
    if (!opened) {
        return false;
    }
    *opened = (frame){.object = {&frame_class},
                      .outer = nearest_loop(frame_of(call->arguments[0])),
                      .index = -1,
                      .is_loop = is_sequence(value) || (value.type == PLATEN_MAP &&
                                                        call->builtin == &platen_hbs_each_frame)};
    *out = platen_object_value(&opened->object);
    if (opened->is_loop && value.type == PLATEN_MAP) {
        opened->members = platen_js_ordered(call->runtime, value.as.map);
        opened->count = value.as.map->count;
        return opened->members != NULL;
    }
    return !opened->is_loop || platen_length(call->runtime, value, &opened->count);
}

static bool advance(platen_call *call, platen_value value, platen_value *out)
{
    (void)call;
    frame_of(value)->index++;
    *out = value;
    return true;
}

static platen_value variable_of(const frame *loop, platen_hbs_variable variable)
{
    if (variable == PLATEN_HBS_FIRST || variable == PLATEN_HBS_LAST) {
        return platen_boolean(loop->index == (variable == PLATEN_HBS_FIRST ? 0 : loop->count - 1));
    }
    /* A filter of the team's own may have changed the object meanwhile. */
    bool has_key =
        variable != PLATEN_HBS_INDEX && loop->members && loop->index < loop->members->count;
    return has_key ? loop->members->members[loop->index].key : platen_integer(loop->index);
}

static bool read_variable(platen_call *call, platen_value value, platen_value *out)
{
    platen_hbs_variable variable = (platen_hbs_variable)call->arguments[0].as.integer;
    const frame *given = frame_of(value);
    const frame *loop = nearest_loop(given);
    for (int64_t up = call->arguments[1].as.integer; loop && up > 0; up--) {
        loop = loop->outer;
    }
    bool is_set = loop && (variable != PLATEN_HBS_OWN_KEY || loop == given);
    *out =
        is_set ? variable_of(loop, variable) : platen_undefined(platen_bytes(call->arguments[2]));
    return true;
}

const platen_builtin platen_hbs_each_frame = {
    .name = "each", .apply = open_frame, .parameters = {"outer"}, .shape = PLATEN_SHAPE_LENIENT};
const platen_builtin platen_hbs_section_frame = {
    .name = "section", .apply = open_frame, .parameters = {"outer"}, .shape = PLATEN_SHAPE_LENIENT};
const platen_builtin platen_hbs_advance = {.name = "advance", .apply = advance};
const platen_builtin platen_hbs_loop_variable = {
    .name = "data", .apply = read_variable, .parameters = {"variable", "up", "spelling"}};
