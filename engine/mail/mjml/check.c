/* Warns about unknown and misplaced components and wrong attributes, and sanitizes every value.
 * As in mjml, such a mail is still written: what is unknown is left out, and the rest is used. */
#include "mail/mjml/compiler.h"
#include "mail/mjml/sanitize.h"

/* The arguments for "%s%.*s%s": "; did you mean 'x'?", or nothing. */
#define SUGGEST(suggestion)                                                                        \
    (suggestion).best.length > 0 ? "; did you mean '" : "", (int)(suggestion).best.length,         \
        (suggestion).best.length > 0 ? (suggestion).best.bytes : "",                               \
        (suggestion).best.length > 0 ? "'?" : ""

static bool takes_any_attribute(const platen_mjml_node *node)
{
    return node->component == PLATEN_MJML_ALL || node->component == PLATEN_MJML_CLASS;
}

/* The type that the attribute has on this node; USUAL if it does not belong there. */
static platen_mjml_type type_on(const platen_mjml_node *node, size_t id)
{
    const platen_mjml_component_row *row = &platen_mjml_components[node->component];
    for (const platen_mjml_rule *rule = row->rules; rule && rule < row->rules + row->rule_count;
         rule++) {
        if (rule->id == id) {
            return rule->type ? rule->type : platen_mjml_attributes[id].type;
        }
    }
    bool is_taken = id == PLATEN_MJML_ID(css_class) || id == PLATEN_MJML_ID(mj_class) ||
                    (takes_any_attribute(node) && id < PLATEN_MJML_ATTRIBUTE_COUNT);
    return is_taken ? PLATEN_MJML_TYPE_TEXT : PLATEN_MJML_TYPE_USUAL;
}

static bool warn_unknown_attribute(platen_mjml_compiler *compiler, const platen_mjml_node *node,
                                   platen_text name)
{
    platen_suggestion suggestion = {.wanted = name};
    for (size_t id = 0; id < PLATEN_MJML_ATTRIBUTE_COUNT; id++) {
        if (type_on(node, id) != PLATEN_MJML_TYPE_USUAL) {
            platen_suggestion_offer(&suggestion, platen_mjml_attributes[id].name);
        }
    }
    return platen_charge(compiler->runtime, PLATEN_MJML_ATTRIBUTE_COUNT * name.length) &&
           platen_mjml_warn(compiler, node->file, name.bytes,
                            "<%.*s> has no attribute '%.*s'%s%.*s%s", PLATEN_SHOW(node->name),
                            PLATEN_SHOW(name), SUGGEST(suggestion));
}

/* The messages do not quote the value, which may be data and must stay out of logs. */
static bool check_attribute(platen_mjml_compiler *compiler, const platen_mjml_node *node,
                            platen_mjml_attribute *attribute)
{
    platen_text name = attribute->name;
    const char *loss = NULL;
    if (attribute->id == PLATEN_MJML_ATTRIBUTE_COUNT) {
        attribute->value = (platen_text){0};
    } else if (!platen_mjml_sanitize(compiler->runtime, platen_mjml_attributes[attribute->id].type,
                                     &attribute->value, &loss)) {
        return false;
    }
    platen_mjml_type type = type_on(node, attribute->id);
    if (type == PLATEN_MJML_TYPE_USUAL) {
        return warn_unknown_attribute(compiler, node, name);
    }
    if (loss) {
        return platen_mjml_warn(compiler, node->file, name.bytes, "'%.*s' of <%.*s> %s",
                                PLATEN_SHOW(name), PLATEN_SHOW(node->name), loss);
    }
    const char *expected = platen_mjml_expectation(type, attribute->value);
    return !expected ||
           platen_mjml_warn(compiler, node->file, name.bytes, "'%.*s' of <%.*s> must be %s",
                            PLATEN_SHOW(name), PLATEN_SHOW(node->name), expected);
}

bool platen_mjml_check_attributes(platen_mjml_compiler *compiler, platen_mjml_node *node)
{
    bool seen[PLATEN_MJML_ATTRIBUTE_COUNT + 1] = {0};
    for (platen_mjml_attribute *attribute = node->attributes; attribute;
         attribute = attribute->next) {
        if (!check_attribute(compiler, node, attribute)) {
            return false;
        }
        /* As in HTML, the first of two counts. */
        attribute->value = seen[attribute->id] ? (platen_text){0} : attribute->value;
        seen[attribute->id] = true;
    }
    return true;
}

static bool report_unknown_component(platen_mjml_compiler *compiler, const platen_mjml_node *node)
{
    /* It holds the whole mail, so leaving it out would send an empty one. */
    if (platen_text_is(node->name, "mj-container")) {
        platen_fail(compiler->runtime,
                    "<mj-container> is MJML 3; convert the file to MJML 4 with 'mjml --migrate'");
        return platen_mjml_locate_error(compiler, node->file, node->start);
    }
    platen_suggestion suggestion = {.wanted = node->name};
    for (size_t i = 0; i < PLATEN_MJML_UNKNOWN; i++) {
        platen_suggestion_offer(&suggestion, platen_mjml_components[i].name);
    }
    return platen_charge(compiler->runtime, PLATEN_MJML_UNKNOWN * node->name.length) &&
           platen_mjml_warn(compiler, node->file, node->start,
                            "<%.*s> is no MJML component, and was left out%s%.*s%s",
                            PLATEN_SHOW(node->name), SUGGEST(suggestion));
}

static bool may_stand_in(platen_mjml_component component, platen_mjml_component parent)
{
    bool sets_defaults = component <= PLATEN_MJML_BODY &&
                         (parent == PLATEN_MJML_DEFAULTS || parent == PLATEN_MJML_CLASS);
    return sets_defaults || (platen_mjml_components[component].parents >> parent & 1);
}

static bool warn_misplaced(platen_mjml_compiler *compiler, const platen_mjml_node *node,
                           const platen_mjml_node *parent)
{
    platen_buffer places = platen_buffer_in(compiler->runtime->arena);
    for (size_t i = 0; i < PLATEN_MJML_UNKNOWN; i++) {
        if (platen_mjml_components[node->component].parents >> i & 1) {
            platen_buffer_add_format(&places, "%s<%s>",
                                     places.length > 0 ? " or " : "; it belongs in ",
                                     platen_mjml_components[i].name.bytes);
        }
    }
    return platen_mail_check(compiler->runtime, &places) &&
           platen_mjml_warn(compiler, node->file, node->start, "<%.*s> cannot stand in <%.*s>%.*s",
                            PLATEN_SHOW(node->name), PLATEN_SHOW(parent->name), (int)places.length,
                            platen_buffer_text(&places).bytes);
}

static bool check_child(platen_mjml_compiler *compiler, platen_mjml_node *node,
                        const platen_mjml_node *parent)
{
    switch (node->component) {
    case PLATEN_MJML_COMMENT:
        return true;
    case PLATEN_MJML_UNKNOWN:
        return report_unknown_component(compiler, node);
    case PLATEN_MJML_STRAY_TEXT:
        return platen_mjml_warn(compiler, node->file, node->start,
                                "text straight inside <%.*s> is left out; put it in <mj-text>",
                                PLATEN_SHOW(parent->name));
    default:
        return (may_stand_in(node->component, parent->component) ||
                warn_misplaced(compiler, node, parent)) &&
               platen_mjml_check(compiler, node);
    }
}

static bool is_second_head_or_body(const platen_mjml_node *node, uint64_t earlier_components)
{
    return (node->component == PLATEN_MJML_HEAD || node->component == PLATEN_MJML_BODY) &&
           (earlier_components >> node->component & 1);
}

/* The parser has bounded the depth. */
bool platen_mjml_check(platen_mjml_compiler *compiler, platen_mjml_node *root)
{
    if (root->attributes && !platen_mjml_check_attributes(compiler, root)) {
        return false;
    }
    uint64_t earlier = 0;
    for (platen_mjml_node *child = root->children; child; child = child->next) {
        if (root->component == PLATEN_MJML_ROOT && is_second_head_or_body(child, earlier) &&
            !platen_mjml_warn(compiler, child->file, child->start, "a second <%.*s> is left out",
                              PLATEN_SHOW(child->name))) {
            return false;
        }
        earlier |= UINT64_C(1) << child->component;
        if (!platen_charge(compiler->runtime, 1) || !check_child(compiler, child, root)) {
            return false;
        }
    }
    return true;
}
