/* Reads a mail written for MJML 3 as MJML 4, where little has changed between the two:
 *
 *     <mj-body><mj-container width="500">...</mj-container></mj-body>
 *     <mj-body width="500px">...</mj-body>
 *
 * A component that MJML 4 dropped or redesigned is an error, since its content would be lost. */
#include "mail/mjml/compiler.h"

static bool is_container(const platen_mjml_node *node)
{
    return node->component == PLATEN_MJML_UNKNOWN && platen_text_is(node->name, "mj-container");
}

/* Gives the body its containers' attributes and children. Returns one of them, or NULL. */
static const platen_mjml_node *unwrap_containers(platen_mjml_node *body)
{
    const platen_mjml_node *found = NULL;
    platen_mjml_attribute **last_attribute = &body->attributes;
    for (platen_mjml_node **link = &body->children; *link;) {
        platen_mjml_node *node = *link;
        if (!is_container(node)) {
            link = &node->next;
            continue;
        }
        found = node;
        while (*last_attribute) {
            last_attribute = &(*last_attribute)->next;
        }
        *last_attribute = node->attributes;
        for (*link = node->children; *link;) {
            link = &(*link)->next;
        }
        *link = node->next;
    }
    return found;
}

static bool is_in_pixels(size_t id)
{
    switch (id < PLATEN_MJML_ATTRIBUTE_COUNT ? platen_mjml_attributes[id].type
                                             : PLATEN_MJML_TYPE_TEXT) {
    case PLATEN_MJML_TYPE_PIXELS:
    case PLATEN_MJML_TYPE_PIXELS_OR_AUTO:
    case PLATEN_MJML_TYPE_LENGTH:
    case PLATEN_MJML_TYPE_LENGTH_OR_AUTO:
    case PLATEN_MJML_TYPE_LENGTHS:
    case PLATEN_MJML_TYPE_SPACING:
        return true;
    default:
        return id == PLATEN_MJML_ID(border_radius);
    }
}

static bool add_unit(platen_runtime *runtime, platen_mjml_attribute *attribute)
{
    platen_text value = attribute->value;
    size_t digits = 0;
    while (digits < value.length && platen_is_digit(value.bytes[digits])) {
        digits++;
    }
    if (digits == 0 || digits < value.length || !is_in_pixels(attribute->id)) {
        return true;
    }
    platen_buffer length = platen_buffer_in(runtime->arena);
    platen_buffer_add(&length, value);
    platen_buffer_add_string(&length, "px");
    attribute->value = platen_buffer_text(&length);
    return platen_mail_check(runtime, &length);
}

static bool has_no_counterpart(const platen_mjml_node *node, const platen_mjml_node *parent)
{
    /* MJML 3 listed the networks in attributes. */
    if (node->component == PLATEN_MJML_SOCIAL) {
        return parent->component != PLATEN_MJML_DEFAULTS &&
               !platen_mjml_first_child(node, PLATEN_MJML_SOCIAL_ELEMENT);
    }
    return node->component == PLATEN_MJML_UNKNOWN &&
           platen_mail_is_among(node->name, "mj-hero-content mj-html mj-inline-links mj-invoice "
                                            "mj-link mj-list mj-location");
}

/* The parser has bounded the depth. */
static bool convert_children(platen_mjml_compiler *compiler, platen_mjml_node *parent)
{
    for (platen_mjml_node *node = parent->children; node; node = node->next) {
        if (has_no_counterpart(node, parent)) {
            platen_fail(compiler->runtime,
                        "this <%.*s> is MJML 3; convert the file to MJML 4 with 'mjml --migrate'",
                        PLATEN_SHOW(node->name));
            return platen_mjml_locate_error(compiler, node->file, node->start);
        }
        if (parent->component == PLATEN_MJML_DEFAULTS && is_container(node)) {
            node->component = PLATEN_MJML_BODY;
        }
        for (platen_mjml_attribute *each = node->attributes; each; each = each->next) {
            if (!add_unit(compiler->runtime, each)) {
                return false;
            }
        }
        if (!convert_children(compiler, node)) {
            return false;
        }
    }
    return true;
}

bool platen_mjml_convert_version3(platen_mjml_compiler *compiler, platen_mjml_node *root)
{
    platen_mjml_node *body = platen_mjml_first_child(root, PLATEN_MJML_BODY);
    const platen_mjml_node *container = body ? unwrap_containers(body) : NULL;
    return !container ||
           (convert_children(compiler, root) &&
            platen_mjml_warn(compiler, container->file, container->start,
                             "<mj-container> is MJML 3, and was read as part of <mj-body>; convert "
                             "the file to MJML 4 with 'mjml --migrate'"));
}
