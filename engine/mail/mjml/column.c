/* <mj-column> and <mj-group>.
 *
 * A column is an inline block of the full width, so that columns stack on a phone and in clients
 * without media queries. A class such as mj-column-per-50 gives it its real width from the
 * breakpoint on. Inside a group it has that width everywhere. */
#include <math.h>

#include "mail/mjml/element.h"

/* In pixels, as on a wide screen. */
static double outer_width(const platen_mjml_element *element)
{
    platen_text width = element->values.width;
    if (width.length == 0) {
        return element->room / (double)element->sibling_count;
    }
    return platen_mjml_is_percentage(width) ? element->room * platen_mjml_number(width) / 100
                                            : platen_mjml_whole(width);
}

static void add_column_rule(platen_mjml_compiler *compiler, platen_text class, platen_text width)
{
    platen_buffer *rules = &compiler->column_rules;
    platen_mjml_digits *written = platen_mail_table_intern(
        compiler->runtime, &compiler->column_classes, class, sizeof *written);
    compiler->failed |= !written;
    if (written && !platen_text_is(width, written->bytes)) {
        *written = (platen_mjml_digits){0};
        memcpy(written->bytes, width.bytes, width.length);
        put(rules, ".");
        platen_buffer_add(rules, class);
        put(rules, "{width:");
        platen_buffer_add(rules, width);
        put(rules, "!important;max-width:");
        platen_buffer_add(rules, width);
        put(rules, "}\n");
    }
}

/* Authors' sheets aim at these classes, so they are named as in mjml: 33.3% is per-33-3 for a
 * column, and per-33 for a group. */
static void put_width_class(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    platen_text width = element->values.width;
    bool is_pixels = width.length > 0 && !platen_mjml_is_percentage(width);
    double number =
        width.length > 0 ? platen_mjml_number(width) : 100 / (double)element->sibling_count;

    platen_text length = is_pixels ? PIXELS(platen_mjml_whole(width)) : PERCENT(number);
    if (length.length == 0) {
        return;
    }
    size_t start = out->length;
    put(out, is_pixels ? "mj-column-px-" : "mj-column-per-");
    for (size_t i = 0; i < length.length - (is_pixels ? strlen("px") : strlen("%")); i++) {
        if (length.bytes[i] == '.' && element->node->component == PLATEN_MJML_GROUP) {
            break;
        }
        platen_buffer_add_byte(out, (char)(length.bytes[i] == '.' ? '-' : length.bytes[i]));
    }
    if (!out->failed) {
        add_column_rule(compiler, platen_text_from(platen_buffer_text(out), start), length);
    }
}

/* Leaves the style attribute open. */
static void begin_block(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    put(out, "<div class=\"");
    put_width_class(compiler, element);
    put(out, " mj-outlook-group-fix");
    put(out, element->values.css_class.length > 0 ? " " : "");
    platen_buffer_add(out, element->values.css_class);
    put(out, "\" style=\"font-size:0;text-align:left;display:inline-block;");
    put_style(out, "direction", element->values.direction);
    put_style(out, "vertical-align", element->values.vertical_align);
}

void platen_mjml_write_columns(platen_mjml_compiler *compiler, const platen_mjml_element *parent,
                               double room)
{
    platen_buffer *out = &compiler->body;
    platen_mjml_element child;
    platen_mjml_begin_children(parent, room, &child);
    platen_mjml_begin_outlook(compiler);
    put(out, LAYOUT_TABLE);
    if (parent->node->component == PLATEN_MJML_GROUP) {
        platen_mjml_put_color_attribute(out, "bgcolor", parent->values.background_color);
    }
    put(out, "><tr>");
    platen_mjml_end_outlook(compiler);
    while (platen_mjml_next_child(compiler, &child)) {
        if (platen_mjml_is_raw(child.node)) {
            platen_mjml_write(compiler, &child);
            continue;
        }
        platen_mjml_begin_outlook(compiler);
        put(out, "<td");
        put_attribute(out, "align", child.values.align);
        platen_mjml_put_outlook_classes(out, child.values.css_class);
        put(out, " style=\"");
        put_style(out, "vertical-align", child.values.vertical_align);
        put_style(out, "width", PIXELS(trunc(outer_width(&child))));
        put(out, "\">");
        platen_mjml_end_outlook(compiler);
        platen_mjml_write(compiler, &child);
        put_for_outlook(compiler, "</td>");
    }
    put_for_outlook(compiler, "</tr></table>");
}

void platen_mjml_write_group(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    begin_block(compiler, element);
    put_style(out, "background-color", element->values.background_color);
    put(out, "line-height:0;width:100%\">");
    platen_mjml_write_columns(compiler, element,
                              outer_width(element) - platen_mjml_paddings(&element->values));
    put(out, "</div>");
}

void platen_mjml_write_rows(platen_mjml_compiler *compiler, const platen_mjml_element *parent,
                            double room)
{
    platen_buffer *out = &compiler->body;
    platen_mjml_element child;
    platen_mjml_begin_children(parent, room, &child);
    while (platen_mjml_next_child(compiler, &child)) {
        if (platen_mjml_is_raw(child.node)) {
            platen_mjml_write(compiler, &child);
            continue;
        }
        put(out, "<tr><td");
        put_attribute(out, "align", child.values.align);
        put_attribute(out, "class", child.values.css_class);
        put(out, " style=\"");
        put_style(out, "background", child.values.container_background_color);
        put(out, "font-size:0;");
        PUT_SIDES(out, "padding", &child.values, padding);
        put(out, "word-break:break-word\">");
        platen_mjml_write(compiler, &child);
        put(out, "</td></tr>\n");
    }
}

/* The share of its parent that a column has on a phone, in percent. */
static double narrow_share(const platen_mjml_element *column)
{
    platen_text width = column->values.width;
    if (column->parent->node->component != PLATEN_MJML_GROUP) {
        return 100;
    }
    if (width.length == 0) {
        return trunc(100 / (double)column->sibling_count);
    }
    return platen_mjml_is_percentage(width) ? platen_mjml_number(width)
                                            : platen_mjml_whole(width) / trunc(column->room) * 100;
}

/* Collapsed borders cannot be rounded. */
static void put_radius(platen_buffer *out, platen_text radius)
{
    put_style(out, "border-radius", radius);
    put(out, radius.length > 0 ? "border-collapse:separate;" : "");
}

static void put_frame(platen_buffer *out, const platen_mjml_values *values)
{
    put_style(out, "background-color", values->background_color);
    PUT_SIDES(out, "border", values, border);
    put_radius(out, values->border_radius);
    put_style(out, "vertical-align", values->vertical_align);
}

/* A table has no padding, so a column with one gets a cell around its table. */
static void begin_padded_tables(platen_buffer *out, const platen_mjml_values *values)
{
    put(out, LAYOUT_TABLE " width=\"100%\"");
    put(out, values->border_radius.length > 0 ? " style=\"border-collapse:separate\"" : "");
    put(out, "><tbody><tr><td style=\"");
    put_frame(out, values);
    PUT_SIDES(out, "padding", values, padding);
    put(out, "\">" LAYOUT_TABLE " width=\"100%\" style=\"");
    put_style(out, "background-color", values->inner_background_color);
    PUT_SIDES(out, "border", values, inner_border);
    put_radius(out, values->inner_border_radius);
}

void platen_mjml_write_column(platen_mjml_compiler *compiler, const platen_mjml_element *element)
{
    platen_buffer *out = &compiler->body;
    const platen_mjml_values *values = &element->values;
    bool is_padded = values->padding.bytes || values->padding_top.bytes ||
                     values->padding_right.bytes || values->padding_bottom.bytes ||
                     values->padding_left.bytes;
    begin_block(compiler, element);
    put_style(out, "width", PERCENT(narrow_share(element)));
    put(out, "\">");
    if (is_padded) {
        begin_padded_tables(out, values);
    } else {
        put(out, LAYOUT_TABLE " width=\"100%\" style=\"");
        put_frame(out, values);
        put(out, values->inner_border_radius.length > 0 ? "border-collapse:separate" : "");
    }
    put(out, "\"><tbody>");
    double inset = platen_mjml_paddings(values) + platen_mjml_borders(values) +
                   platen_mjml_border(values->inner_border, values->inner_border_left) +
                   platen_mjml_border(values->inner_border, values->inner_border_right);
    platen_mjml_write_rows(compiler, element, outer_width(element) - inset);
    put(out, is_padded ? "</tbody></table>" END_CELL_TABLE "</div>" : "</tbody></table></div>");
}
