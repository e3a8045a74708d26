/* Works out each element's attributes, and calls its writer.
 *
 * A value may come from seven places. Each overrides those before it:
 *
 *     the component's default
 *     <mj-all color="...">
 *     the parent, for the few that hand values down, as <mj-social> does
 *     <mj-attributes><mj-text color="...">
 *     the classes in the element's own mj-class, in their order
 *     <mj-class name="a"><mj-text color="..."></mj-class>, where "a" is a class around it
 *     the element's own attribute */
#include "mail/mjml/element.h"

#include <math.h>

#define ID PLATEN_MJML_ID

static const uint8_t from_social[] = {ID(border_radius), ID(color),       ID(font_family),
                                      ID(font_size),     ID(font_weight), ID(font_style),
                                      ID(icon_size),     ID(icon_height), ID(icon_padding),
                                      ID(text_padding),  ID(line_height), ID(text_decoration)};
static const uint8_t from_accordion[] = {
    ID(border),           ID(icon_align),         ID(icon_width),
    ID(icon_height),      ID(icon_position),      ID(icon_wrapped_url),
    ID(icon_wrapped_alt), ID(icon_unwrapped_url), ID(icon_unwrapped_alt)};
static const uint8_t from_carousel[] = {ID(border_radius), ID(tb_border), ID(tb_border_radius)};

static void hand_down(platen_mjml_element *child, const uint8_t *ids, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        platen_text value = child->parent->values.by_id[ids[i]];
        child->values.by_id[ids[i]] = value.bytes ? value : child->values.by_id[ids[i]];
    }
}

static void apply_parent(platen_mjml_element *child)
{
    switch (child->parent->node->component) {
    case PLATEN_MJML_SOCIAL:
        hand_down(child, from_social, PLATEN_COUNT(from_social));
        child->values.padding =
            platen_mjml_either(child->parent->values.inner_padding, child->values.padding);
        break;
    case PLATEN_MJML_ACCORDION:
    case PLATEN_MJML_ACCORDION_ELEMENT:
        hand_down(child, from_accordion, PLATEN_COUNT(from_accordion));
        break;
    case PLATEN_MJML_CAROUSEL:
        hand_down(child, from_carousel, PLATEN_COUNT(from_carousel));
        break;
    default:
        break;
    }
}

static void apply_node(platen_mjml_compiler *compiler, const platen_mjml_node *node,
                       platen_mjml_values *values)
{
    size_t work = 1;
    for (const platen_mjml_attribute *each = node->attributes; each; each = each->next, work++) {
        bool names_class = node->component == PLATEN_MJML_CLASS && each->id == ID(name);
        if (each->value.bytes && !names_class) {
            values->by_id[each->id] = each->value;
        }
    }
    compiler->failed = compiler->failed || !platen_charge(compiler->runtime, work);
}

static void apply_list(platen_mjml_compiler *compiler, const platen_mjml_list *list,
                       platen_mjml_values *values)
{
    for (const platen_mjml_link *link = list->first; link && !compiler->failed; link = link->next) {
        apply_node(compiler, link->node, values);
    }
}

/* Takes names off `*names` up to one that is defined; NULL if none is left. */
static const platen_mjml_list *next_class(const platen_mjml_compiler *compiler, platen_text *names)
{
    const platen_mjml_list *definitions = NULL;
    while (!definitions && names->length > 0 && !compiler->failed) {
        definitions = platen_mail_table_get(&compiler->head.classes, platen_mail_next_word(names));
    }
    return definitions;
}

/* The css-class of several classes adds up. */
static void apply_classes(platen_mjml_compiler *compiler, platen_text names,
                          platen_mjml_values *values)
{
    platen_text earlier = values->css_class;
    platen_buffer joined = platen_buffer_in(compiler->runtime->arena);
    for (const platen_mjml_list *definitions; (definitions = next_class(compiler, &names));) {
        values->css_class = (platen_text){0};
        apply_list(compiler, definitions, values);
        put(&joined, joined.length > 0 && values->css_class.length > 0 ? " " : "");
        platen_buffer_add(&joined, values->css_class);
    }
    values->css_class = platen_mjml_either(platen_buffer_text(&joined), earlier);
    compiler->failed = compiler->failed || !platen_mail_check(compiler->runtime, &joined);
}

static void apply_class_scope(platen_mjml_compiler *compiler, platen_text names,
                              platen_mjml_element *element)
{
    compiler->failed = compiler->failed || !platen_charge(compiler->runtime, names.length);
    for (const platen_mjml_list *definitions; (definitions = next_class(compiler, &names));) {
        const platen_mjml_node *latest = NULL;
        for (const platen_mjml_link *link = definitions->first; link; link = link->next) {
            for (const platen_mjml_node *node = link->node->children; node; node = node->next) {
                compiler->failed = compiler->failed || !platen_charge(compiler->runtime, 1);
                latest = node->component == element->node->component ? node : latest;
            }
        }
        if (latest) {
            apply_node(compiler, latest, &element->values);
        }
    }
}

static void apply_own_defaults(platen_mjml_component component, platen_mjml_values *values)
{
    const platen_mjml_component_row *row = &platen_mjml_components[component];
    for (size_t i = 0; i < row->rule_count; i++) {
        values->by_id[row->rules[i].id] = row->rules[i].default_value;
    }
}

void platen_mjml_resolve_implied(platen_mjml_element *element)
{
    apply_own_defaults(element->node->component, &element->values);
    apply_parent(element);
}

static const platen_mjml_values *base_values(platen_mjml_compiler *compiler,
                                             platen_mjml_component component)
{
    platen_mjml_values **base = &compiler->base_values[component];
    if (!*base && (*base = platen_mail_zeroed(compiler->runtime, 1, sizeof **base))) {
        apply_own_defaults(component, *base);
        apply_list(compiler, &compiler->head.defaults_for_all, *base);
    }
    return *base;
}

static bool resolve(platen_mjml_compiler *compiler, platen_mjml_element *element)
{
    const platen_mjml_node *node = element->node;
    const platen_mjml_values *base = base_values(compiler, node->component);
    if (!base) {
        compiler->failed = true;
        return false;
    }
    element->values = *base;
    apply_parent(element);
    apply_list(compiler, &compiler->head.defaults[node->component], &element->values);
    platen_text classes = platen_mjml_own_value(node, ID(mj_class));
    if (classes.length > 0) {
        apply_classes(compiler, classes, &element->values);
    }
    if (element->parent->class_scope.length > 0) {
        apply_class_scope(compiler, element->parent->class_scope, element);
    }
    element->class_scope = classes.bytes ? classes : element->parent->class_scope;
    apply_node(compiler, node, &element->values);
    return !compiler->failed;
}

void platen_mjml_begin_children(const platen_mjml_element *parent, double room,
                                platen_mjml_element *child)
{
    child->node = NULL;
    child->parent = parent;
    child->room = room;
    child->position = child->sibling_count = 0;
    for (const platen_mjml_node *node = parent->node->children; node; node = node->next) {
        child->sibling_count +=
            !platen_mjml_is_raw(node) && node->component != PLATEN_MJML_STRAY_TEXT;
    }
}

bool platen_mjml_next_child(platen_mjml_compiler *compiler, platen_mjml_element *child)
{
    const platen_mjml_node *node = child->node ? child->node->next : child->parent->node->children;
    for (; node && !compiler->failed && !compiler->body.failed; node = node->next) {
        child->node = node;
        child->position += node->component != PLATEN_MJML_STRAY_TEXT;
        if (platen_mjml_is_raw(node)) {
            return true;
        }
        if (node->component <= PLATEN_MJML_BODY) {
            return resolve(compiler, child);
        }
    }
    return false;
}

void platen_mjml_write_children(platen_mjml_compiler *compiler, const platen_mjml_element *parent,
                                double room)
{
    platen_mjml_element child;
    platen_mjml_begin_children(parent, room, &child);
    while (platen_mjml_next_child(compiler, &child)) {
        platen_mjml_write(compiler, &child);
    }
}

/* Leaves the start tag of the body's outer block to the page, which knows the title and language.
 */
static void write_body(platen_mjml_compiler *compiler, const platen_mjml_element *body)
{
    platen_mjml_write_children(compiler, body, platen_mjml_whole(body->values.width));
}

/* The parser has bounded the depth of this recursion. */
void platen_mjml_write(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    static platen_mjml_writer *const writers[PLATEN_MJML_BODY_COMPONENTS] = {
        [PLATEN_MJML_BODY] = write_body,
        [PLATEN_MJML_WRAPPER] = platen_mjml_write_section,
        [PLATEN_MJML_SECTION] = platen_mjml_write_section,
        [PLATEN_MJML_GROUP] = platen_mjml_write_group,
        [PLATEN_MJML_COLUMN] = platen_mjml_write_column,
        [PLATEN_MJML_HERO] = platen_mjml_write_hero,
        [PLATEN_MJML_TEXT] = platen_mjml_write_text,
        [PLATEN_MJML_BUTTON] = platen_mjml_write_button,
        [PLATEN_MJML_IMAGE] = platen_mjml_write_image,
        [PLATEN_MJML_DIVIDER] = platen_mjml_write_divider,
        [PLATEN_MJML_SPACER] = platen_mjml_write_spacer,
        [PLATEN_MJML_TABLE] = platen_mjml_write_table,
        [PLATEN_MJML_SOCIAL] = platen_mjml_write_social,
        [PLATEN_MJML_SOCIAL_ELEMENT] = platen_mjml_write_social_element,
        [PLATEN_MJML_NAVBAR] = platen_mjml_write_navbar,
        [PLATEN_MJML_NAVBAR_LINK] = platen_mjml_write_navbar_link,
        [PLATEN_MJML_ACCORDION] = platen_mjml_write_accordion,
        [PLATEN_MJML_ACCORDION_ELEMENT] = platen_mjml_write_accordion_element,
        [PLATEN_MJML_ACCORDION_TITLE] = platen_mjml_write_accordion_title,
        [PLATEN_MJML_ACCORDION_TEXT] = platen_mjml_write_accordion_text,
        [PLATEN_MJML_CAROUSEL] = platen_mjml_write_carousel,
        [PLATEN_MJML_CAROUSEL_IMAGE] = platen_mjml_write_carousel_image,
    };
    if (platen_mjml_is_raw(element->node)) {
        platen_buffer_add(&compiler->body, element->node->content);
    } else {
        writers[element->node->component](compiler, element);
    }
}

bool platen_mjml_write_body(platen_mjml_compiler *compiler, const platen_mjml_node *root,
                            const platen_mjml_node *body_node)
{
    platen_mjml_element outermost = {.node = root};
    platen_mjml_element body = {.node = body_node, .parent = &outermost};
    if (resolve(compiler, &body)) {
        compiler->background_color = body.values.background_color;
        compiler->body_classes = body.values.css_class;
        platen_mjml_write(compiler, &body);
    }
    return !compiler->failed && platen_mail_check(compiler->runtime, &compiler->column_rules) &&
           platen_mail_check(compiler->runtime, &compiler->carousel_rules);
}

double platen_mjml_paddings(const platen_mjml_values *values)
{
    return platen_mjml_padding(values->padding, values->padding_left, PLATEN_MJML_LEFT) +
           platen_mjml_padding(values->padding, values->padding_right, PLATEN_MJML_RIGHT);
}

double platen_mjml_borders(const platen_mjml_values *values)
{
    return platen_mjml_border(values->border, values->border_left) +
           platen_mjml_border(values->border, values->border_right);
}

double platen_mjml_content_width(const platen_mjml_element *element)
{
    return trunc(element->room) - platen_mjml_paddings(&element->values) -
           platen_mjml_borders(&element->values);
}
