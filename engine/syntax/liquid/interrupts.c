/* `break` and `continue`, which Liquid calls interrupts.
 *
 * Directly inside a `for` they are the tree's own BREAK and CONTINUE. But an interrupt also
 * reaches a loop from inside a capture, which must still be assigned, or from an included
 * file. At such a barrier it is noted in a shared variable, and the barrier's body is left:
 *
 *     {% for x in xs %}                for x in xs
 *       {% capture c %}                    set c to: section
 *         a{% break %}b                        "a"; $interrupt = "break"; exit; "b"
 *       {% endcapture %}                   if $interrupt: clear it, and break or continue
 *     {% endfor %}
 */
#include "syntax/liquid/parser.h"

#define INTERRUPT PLATEN_TEXT("$interrupt")

static platen_node *leap(platen_liquid_parser *parser, platen_node_kind kind)
{
    return platen_liquid_node(parser, kind, NULL, NULL);
}

static platen_node *if_interrupted(platen_liquid_parser *parser, platen_node *body)
{
    platen_node *check = platen_liquid_when(parser, platen_liquid_state(parser, INTERRUPT), body);
    return platen_liquid_flagged(check, PLATEN_BOOKKEEPING);
}

static platen_node *clear_and_leap(platen_liquid_parser *parser, platen_node_kind kind)
{
    platen_node *none = platen_liquid_constant(parser, platen_boolean(false));
    return PLATEN_LIQUID_LIST(platen_liquid_assignment(parser, INTERRUPT, none),
                              leap(parser, kind));
}

platen_node *platen_liquid_obey_interrupt(platen_liquid_parser *parser)
{
    platen_node *is_break =
        PLATEN_LIQUID_APPLY(parser, &platen_liquid_equals, platen_liquid_state(parser, INTERRUPT),
                            platen_liquid_string(parser, PLATEN_TEXT("break")));
    return if_interrupted(
        parser, PLATEN_LIQUID_LIST(
                    platen_liquid_when(parser, is_break, clear_and_leap(parser, PLATEN_NODE_BREAK)),
                    clear_and_leap(parser, PLATEN_NODE_CONTINUE)));
}

platen_node *platen_liquid_stop_if_interrupted(platen_liquid_parser *parser)
{
    return if_interrupted(parser, leap(parser, PLATEN_NODE_BREAK));
}

platen_node *platen_liquid_pass_on_interrupt(platen_liquid_parser *parser)
{
    if (parser->enclosure->kind == PLATEN_LIQUID_FOR) {
        return platen_liquid_obey_interrupt(parser);
    }
    parser->enclosure->is_interrupted = true;
    return if_interrupted(
        parser, platen_liquid_flagged(leap(parser, PLATEN_NODE_EXIT), PLATEN_BOOKKEEPING));
}

bool platen_liquid_parse_interrupt(platen_liquid_parser *parser, const platen_liquid_token *tag,
                                   platen_liquid_body *out)
{
    out->has_output = true;
    if (parser->enclosure->kind == PLATEN_LIQUID_FOR) {
        bool breaks = platen_text_is(tag->name, "break");
        return platen_nodes_add(&out->nodes,
                                leap(parser, breaks ? PLATEN_NODE_BREAK : PLATEN_NODE_CONTINUE));
    }
    parser->enclosure->is_interrupted = true;
    platen_node *note =
        platen_liquid_assignment(parser, INTERRUPT, platen_liquid_string(parser, tag->name));
    return platen_nodes_add(&out->nodes, PLATEN_LIQUID_LIST(note, leap(parser, PLATEN_NODE_EXIT)));
}

bool platen_liquid_finish_barrier(platen_liquid_parser *parser,
                                  const platen_liquid_enclosure *barrier, platen_liquid_body *body)
{
    if (!barrier->is_interrupted) {
        return true;
    }
    platen_node *section = platen_liquid_node(parser, PLATEN_NODE_SECTION, NULL, body->nodes.first);
    body->nodes = (platen_nodes){0};
    return platen_nodes_add(&body->nodes, section);
}

bool platen_liquid_parse_within(platen_liquid_parser *parser, platen_liquid_enclosure *barrier,
                                const platen_liquid_token *opener, platen_liquid_body *out)
{
    barrier->outer = parser->enclosure;
    parser->enclosure = barrier;
    bool parsed = platen_liquid_parse_body(parser, opener, out);
    parser->enclosure = barrier->outer;
    return parsed && platen_liquid_finish_barrier(parser, barrier, out);
}
