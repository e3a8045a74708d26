/* A value and its filters: `price | times: 2 | round`.
 *
 * A filter's name is sought among the team's own filters, then Liquid's, then platen's.
 *
 * Liquid's filters take a missing value for an empty one, so nothing would be left of it by the
 * time the result is printed. The values that go into a pipeline are therefore checked at its
 * start, unless a filter in it is there to deal with their absence. */
#include "syntax/liquid/filters/filters.h"
#include "syntax/liquid/parser.h"

typedef struct arguments {
    platen_nodes positional;
    platen_nodes keywords;
} arguments;

static bool is_at_end_of_filter(platen_text *rest)
{
    *rest = platen_liquid_trim(*rest, PLATEN_LEFT);
    return rest->length == 0 || rest->bytes[0] == '|';
}

static bool parse_argument(platen_liquid_parser *parser, platen_text *rest, arguments *out)
{
    platen_text after = *rest;
    platen_text name;
    platen_node *keyword;
    if (!platen_liquid_take_label(&after, &name)) {
        return platen_nodes_add(&out->positional, platen_liquid_parse_value(parser, rest));
    }
    return platen_liquid_parse_option(parser, rest, &keyword) &&
           platen_nodes_add(&out->keywords, keyword);
}

/* An argument follows each colon and comma. Anything else is passed over. */
static bool parse_arguments(platen_liquid_parser *parser, platen_text *rest, arguments *out)
{
    while (!is_at_end_of_filter(rest)) {
        if (!platen_liquid_take_byte(rest, ':') && !platen_liquid_take_byte(rest, ',')) {
            platen_liquid_skip_junk(rest);
        } else if (!is_at_end_of_filter(rest) && rest->bytes[0] != ',' &&
                   !parse_argument(parser, rest, out)) {
            return false;
        }
    }
    return true;
}

/* Liquid's own filters get their keywords as one hash, after the other arguments. */
static platen_node *hash_of(platen_liquid_parser *parser, const platen_node *keywords)
{
    platen_nodes members = {0};
    for (; keywords; keywords = keywords->next) {
        if (!platen_nodes_add(&members,
                              PLATEN_LIQUID_LIST(platen_liquid_string(parser, keywords->name),
                                                 keywords->subject))) {
            return NULL;
        }
    }
    return platen_liquid_node(parser, PLATEN_NODE_MAP, members.first, NULL);
}

static platen_node *wrong_count(platen_liquid_parser *parser, const platen_builtin *row,
                                size_t count)
{
    size_t most = row->required;
    while (platen_accepts_count(row, most + 1)) {
        most++;
    }
    size_t wanted = count < row->required ? row->required : most;
    const char *bound = most == row->required ? "" : count < wanted ? "at least " : "at most ";
    return platen_liquid_mistake(parser, &platen_liquid_fault,
                                 "the filter '%s' takes %s%zu argument%s, got %zu", row->name,
                                 bound, wanted, wanted == 1 ? "" : "s", count);
}

static platen_node *apply_own(platen_liquid_parser *parser, const platen_builtin *row,
                              platen_node *input, arguments *given)
{
    if (given->keywords.first &&
        !platen_nodes_add(&given->positional, hash_of(parser, given->keywords.first))) {
        return NULL;
    }
    size_t count = platen_node_count(given->positional.first);
    if (platen_liquid_filter_needs_shop(row)) {
        platen_node *currency = given->positional.first;
        given->positional.first = platen_liquid_state(parser, PLATEN_TEXT("shop"));
        if (!given->positional.first) {
            return NULL;
        }
        given->positional.first->next = currency;
        return count > 1 ? platen_liquid_mistake(parser, &platen_liquid_fault,
                                                 "the filter '%s' takes only a currency", row->name)
                         : platen_node_apply(parser->parse, row, input, given->positional.first);
    }
    return platen_accepts_count(row, count)
               ? platen_node_apply(parser->parse, row, input, given->positional.first)
               : wrong_count(parser, row, count);
}

/* As in Shopify, the input passes unchanged. The render warns, and `check` reports it. */
static platen_node *apply_unknown(platen_liquid_parser *parser, platen_text name,
                                  platen_node *input)
{
    const platen_map *registered = &parser->parse->runtime->registry->filters;
    platen_suggestion nearest = {.wanted = name};
    platen_liquid_offer_filters(&nearest);
    for (size_t i = 0; i < registered->count; i++) {
        platen_suggestion_offer(&nearest, platen_bytes(registered->members[i].key));
    }
    platen_error error;
    platen_error_set(&error, PLATEN_ERROR_SYNTAX, "unknown filter '%.*s'", PLATEN_SHOW(name));
    platen_error_suggest(&error, &nearest);
    return PLATEN_LIQUID_APPLY(
        parser, &platen_liquid_unchanged, input,
        platen_liquid_mistake(parser, &platen_liquid_unknown_filter, "%s", error.message));
}

static platen_node *apply_named(platen_liquid_parser *parser, platen_text name, platen_node *input,
                                arguments *given)
{
    const platen_builtin *registered =
        platen_registry_find(&parser->parse->runtime->registry->filters, name);
    const platen_builtin *own = platen_liquid_filter(name);
    if (own && !(registered && registered->is_custom)) {
        return apply_own(parser, own, input, given);
    }
    if (!registered) {
        return apply_unknown(parser, name, input);
    }
    platen_nodes_add(&given->positional, given->keywords.first);
    return platen_node_filter_named(parser->parse, name, input, given->positional.first);
}

static platen_node *parse_filter(platen_liquid_parser *parser, platen_text *rest,
                                 platen_node *input)
{
    platen_text name = {0};
    while (!is_at_end_of_filter(rest) && (name = platen_liquid_take_word(rest, "")).length == 0) {
        platen_liquid_skip_junk(rest);
    }
    if (name.length == 0) {
        return input;
    }
    parser->offset = platen_liquid_offset(parser->parse, name);
    if (platen_text_starts_with(*rest, PLATEN_TEXT("(")) &&
        !platen_text_starts_with(*rest, PLATEN_TEXT("()"))) {
        platen_parse_fail(parser->parse, parser->offset,
                          "a filter's arguments follow a colon, as in '%.*s: value'",
                          PLATEN_SHOW(name));
        return NULL;
    }
    arguments given = {0};
    platen_node *filter =
        parse_arguments(parser, rest, &given) ? apply_named(parser, name, input, &given) : NULL;
    if (filter) {
        filter->location.offset = (uint32_t)parser->offset;
    }
    return filter;
}

/* ---- Missing values ---- */

/* Puts `check` around the value at `*place`, unless that is a literal or the variable `exempt`. */
static bool check_value(platen_liquid_parser *parser, const platen_builtin *check,
                        platen_node **place, platen_text exempt)
{
    platen_node *value = *place;
    if (value->kind == PLATEN_NODE_CONSTANT || value->spelling.length == 0 ||
        platen_text_equal(value->spelling, exempt)) {
        return true;
    }
    platen_node *next = value->next;
    value->next = NULL;
    *place =
        PLATEN_LIQUID_APPLY(parser, check, value, platen_liquid_string(parser, value->spelling));
    if (*place) {
        (*place)->next = next;
    }
    return *place != NULL;
}

/* Goes from the last filter back to `head`, or to a filter that expects absent input. */
static bool check_inputs(platen_liquid_parser *parser, const platen_builtin *check,
                         platen_node *filter, const platen_node *head, platen_text exempt)
{
    while (filter != head && filter->kind == PLATEN_NODE_FILTER) {
        const platen_builtin *row = filter->builtin;
        if (!row) {
            /* platen's filters and a team's own see to it themselves, once they know the name. */
            return filter->subject != head ||
                   check_value(parser, &platen_liquid_name_nil, &filter->subject, exempt);
        }
        if (platen_liquid_filter_expects_absence(row)) {
            return true;
        }
        for (platen_node **place = &filter->operands; *place; place = &(*place)->next) {
            if (!check_value(parser, check, place, exempt)) {
                return false;
            }
        }
        if (filter->subject == head) {
            return check_value(parser, check, &filter->subject, exempt);
        }
        filter = filter->subject;
    }
    return true;
}

static platen_node *parse_pipeline(platen_liquid_parser *parser, platen_text rest,
                                   const platen_builtin *check, platen_text exempt)
{
    size_t tag = parser->offset;
    while (platen_liquid_take_byte(&rest, ',') || platen_liquid_take_byte(&rest, '|')) {
    }
    platen_node *head = platen_liquid_parse_value(parser, &rest);
    platen_node *result = head;
    while (result && rest.length > 0) {
        if (platen_liquid_take_byte(&rest, '|')) {
            result = parse_filter(parser, &rest, result);
        } else {
            platen_liquid_skip_junk(&rest);
        }
    }
    parser->offset = tag;
    return result && check_inputs(parser, check, result, head, exempt) ? result : NULL;
}

platen_node *platen_liquid_parse_output(platen_liquid_parser *parser, platen_text source)
{
    platen_node *value = parse_pipeline(parser, source, &platen_liquid_to_print, PLATEN_TEXT(""));
    /* Only a nil from the data is worth a warning. */
    bool is_path = value && value->kind != PLATEN_NODE_CONSTANT && value->spelling.bytes;
    return platen_liquid_print(parser, value, is_path ? value->spelling : PLATEN_TEXT(""));
}

/* `assign total = total | plus: 1` is the usual way to start a sum, so `total` may be missing. */
platen_node *platen_liquid_parse_pipeline(platen_liquid_parser *parser, platen_text source,
                                          platen_text target)
{
    return parse_pipeline(parser, source, &platen_liquid_to_assign, target);
}
