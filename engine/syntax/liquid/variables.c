/* The tags that remember something: `assign`, `capture`, counters, `cycle` and `ifchanged`. */
#include "syntax/liquid/parser.h"

/* ---- assign and capture ---- */

/* What may be part of a name that is assigned to, though no path can spell all of these. */
#define TARGET_PUNCTUATION "-.[]()"

bool platen_liquid_parse_assign(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                platen_liquid_body *out)
{
    for (platen_text rest = tag->content; rest.length > 0;) {
        platen_text name = platen_liquid_take_word(&rest, TARGET_PUNCTUATION);
        if (name.length == 0) {
            platen_liquid_skip_junk(&rest);
        } else if (platen_liquid_take_byte(&rest, '=')) {
            platen_node *value = platen_liquid_parse_pipeline(parser, rest, name);
            return platen_nodes_add(&out->nodes, platen_liquid_assignment(parser, name, value));
        }
    }
    return platen_liquid_fail_form(parser, tag, "assign name = value");
}

platen_node *platen_liquid_capture(platen_liquid_parser *parser, platen_text name,
                                   platen_node *body)
{
    platen_node *set = platen_liquid_assignment(
        parser, name, platen_liquid_node(parser, PLATEN_NODE_CAPTURED, NULL, NULL));
    if (set) {
        set->kind = PLATEN_NODE_SET_BLOCK;
        set->body = body;
    }
    return set;
}

bool platen_liquid_parse_capture(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                 platen_liquid_body *out)
{
    platen_text rest = tag->content;
    if (!platen_liquid_take_byte(&rest, '"')) {
        platen_liquid_take_byte(&rest, '\'');
    }
    platen_text name = platen_liquid_take_word(&rest, TARGET_PUNCTUATION);
    if (name.length == 0) {
        return platen_liquid_fail_form(parser, tag, "capture name");
    }
    platen_liquid_enclosure capture = {.kind = PLATEN_LIQUID_BARRIER};
    platen_liquid_body body = {0};
    return platen_liquid_parse_within(parser, &capture, tag, &body) &&
           platen_nodes_add(&out->nodes, platen_liquid_capture(parser, name, body.nodes.first)) &&
           (!capture.is_interrupted ||
            platen_nodes_add(&out->nodes, platen_liquid_pass_on_interrupt(parser)));
}

/* ---- increment and decrement ----
 *
 * A counter is apart from the variable of its name. It can be read under that name until
 * something is assigned to it. */

static platen_text hiding_mark(platen_liquid_parser *parser, platen_text name)
{
    return platen_own_variable(parser->parse, "$hidden ", name);
}

bool platen_liquid_parse_counter(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                 platen_liquid_body *out)
{
    bool increments = platen_text_is(tag->name, "increment");
    platen_text name = tag->content;
    platen_text counter = platen_own_variable(parser->parse, "$counter ", name);
    platen_node *next =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_count, platen_liquid_state(parser, counter),
                            platen_liquid_constant(parser, platen_integer(increments ? 1 : -1)));
    /* `increment` prints the number that it started from. */
    platen_node *shown =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_count, platen_liquid_state(parser, counter),
                            platen_liquid_constant(parser, platen_integer(increments ? -1 : 0)));
    platen_node *visible =
        platen_liquid_assignment(parser, name, platen_liquid_state(parser, counter));
    platen_node *is_hidden = PLATEN_LIQUID_APPLY(
        parser, &platen_liquid_truth, platen_liquid_state(parser, hiding_mark(parser, name)));
    out->has_output = true;
    return visible &&
           platen_map_set(parser->parse->runtime, &parser->counters, platen_string(name),
                          platen_none()) &&
           platen_nodes_add(
               &out->nodes,
               PLATEN_LIQUID_LIST(platen_liquid_assignment(parser, counter, next),
                                  platen_node_wrap(parser->parse, PLATEN_NODE_PRINT, shown),
                                  platen_node_if_else(parser->parse, is_hidden, NULL, visible)));
}

static bool assigns_to_counter(const platen_liquid_parser *parser, const platen_node *node)
{
    return node->target && (node->target->flags & PLATEN_NAME_SHARED) &&
           !(node->subject->flags & PLATEN_BOOKKEEPING) &&
           platen_map_find(&parser->counters, node->target->name);
}

/* Puts the statement that sets the mark after `assignment`. */
static bool add_hiding_mark(platen_liquid_parser *parser, platen_node *assignment)
{
    platen_node *mark =
        platen_liquid_assignment(parser, hiding_mark(parser, assignment->target->name),
                                 platen_liquid_constant(parser, platen_boolean(true)));
    if (mark) {
        mark->next = assignment->next;
        assignment->next = mark;
    }
    return mark != NULL;
}

bool platen_liquid_hide_counters(platen_liquid_parser *parser, platen_node *statements)
{
    if (!statements || parser->counters.count == 0) {
        return true;
    }
    if (!platen_parse_enter(parser->parse, statements->location.offset)) {
        return false;
    }
    bool ok = true;
    for (platen_node *node = statements, *next; ok && node; node = next) {
        next = node->next;
        ok =
            platen_liquid_hide_counters(parser, node->body) &&
            platen_liquid_hide_counters(parser, node->otherwise) &&
            (node->kind != PLATEN_NODE_IF || platen_liquid_hide_counters(parser, node->operands)) &&
            (!assigns_to_counter(parser, node) || add_hiding_mark(parser, node));
    }
    platen_parse_leave(parser->parse);
    return ok;
}

/* ---- cycle ---- */

/* Cycles without a name go on from each other if they list the same literals. */
static platen_node *implicit_group(platen_liquid_parser *parser, const platen_node *values)
{
    platen_runtime *runtime = parser->parse->runtime;
    platen_buffer key = platen_buffer_in(runtime->arena);
    for (; values; values = values->next) {
        platen_buffer_add_byte(&key, '\0');
        if (values->kind != PLATEN_NODE_CONSTANT) {
            platen_buffer_add_format(&key, "%s:%zu", parser->parse->source->name, parser->offset);
        } else if (!platen_liquid_add_inspected(runtime, &key, values->value)) {
            return NULL;
        }
    }
    platen_value group;
    return platen_finish_string(runtime, &key, 0, &group) ? platen_liquid_constant(parser, group)
                                                          : NULL;
}

bool platen_liquid_parse_cycle(platen_liquid_parser *parser, const platen_liquid_token *tag,
                               platen_liquid_body *out)
{
    const platen_text cycles = PLATEN_TEXT("$cycles");
    platen_text rest = tag->content;
    platen_node *group = NULL;
    platen_nodes values = {0};
    while (rest.length > 0) {
        platen_node *value = platen_liquid_parse_value(parser, &rest);
        if (value && !group && !values.first && platen_liquid_take_byte(&rest, ':')) {
            group = value;
            continue;
        }
        if (!platen_nodes_add(&values, value)) {
            return false;
        }
        while (rest.length > 0 && !platen_liquid_take_byte(&rest, ',')) {
            platen_liquid_skip_junk(&rest);
        }
    }
    if (!values.first) {
        return platen_liquid_fail_form(parser, tag, "cycle 'one', 'two'");
    }
    platen_node *positions =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_cycles, platen_liquid_state(parser, cycles));
    group = group ? group : implicit_group(parser, values.first);
    platen_node *next = PLATEN_LIQUID_APPLY(
        parser, &platen_liquid_cycle, platen_liquid_state(parser, cycles), group, values.first);
    out->has_output = true;
    return platen_nodes_add(&out->nodes,
                            PLATEN_LIQUID_LIST(platen_liquid_assignment(parser, cycles, positions),
                                               platen_liquid_print(parser, next, PLATEN_TEXT(""))));
}

/* ---- ifchanged ---- */

bool platen_liquid_parse_ifchanged(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                   platen_liquid_body *out)
{
    const platen_text latest = PLATEN_TEXT("$latest");
    const platen_text printed = PLATEN_TEXT("$printed");
    platen_liquid_enclosure capture = {.kind = PLATEN_LIQUID_BARRIER};
    platen_liquid_body body = {0};
    if (!platen_liquid_parse_within(parser, &capture, tag, &body)) {
        return false;
    }
    out->has_output = out->has_output || body.has_output;
    platen_node *print = PLATEN_LIQUID_LIST(
        platen_liquid_assignment(parser, printed, platen_liquid_state(parser, latest)),
        platen_node_wrap(parser->parse, PLATEN_NODE_PRINT, platen_liquid_state(parser, latest)));
    platen_node *is_same =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_equals, platen_liquid_state(parser, latest),
                            platen_liquid_state(parser, printed));
    return print &&
           platen_nodes_add(
               &out->nodes,
               PLATEN_LIQUID_LIST(platen_liquid_capture(parser, latest, body.nodes.first),
                                  platen_node_if_else(parser->parse, is_same, NULL, print))) &&
           (!capture.is_interrupted ||
            platen_nodes_add(&out->nodes, platen_liquid_pass_on_interrupt(parser)));
}
