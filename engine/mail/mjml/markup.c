/* Writing attributes, declarations, numbers and conditional comments. */
#include "mail/mjml/markup.h"

#include <math.h>

#include "core/number.h"

static char *copy(char *to, platen_text text)
{
    memcpy(to, text.bytes, text.length);
    return to + text.length;
}

void platen_mjml_put_attribute(platen_buffer *out, platen_text name, platen_text value)
{
    size_t length = name.length + value.length + strlen(" =\"\"");
    if (platen_buffer_reserve(out, length)) {
        char *to = copy(out->bytes + out->length, PLATEN_TEXT(" "));
        to = copy(copy(to, name), PLATEN_TEXT("=\""));
        *copy(to, value) = '"';
        out->length += length;
    }
}

void platen_mjml_put_declaration(platen_buffer *out, platen_text property, platen_text value)
{
    size_t length = property.length + value.length + strlen(":;");
    if (platen_buffer_reserve(out, length)) {
        char *to = copy(copy(out->bytes + out->length, property), PLATEN_TEXT(":"));
        *copy(to, value) = ';';
        out->length += length;
    }
}

platen_text platen_mjml_print(platen_mjml_digits *room, double number, platen_text unit)
{
    /* Percentages of percentages can grow without bound. */
    if (!(fabs(number) < 1e15)) {
        return (platen_text){0};
    }
    int64_t whole = (int64_t)number;
    size_t length = (double)whole == number ? platen_print_integer(whole, room->bytes)
                                            : platen_print_real(number, room->bytes);
    for (size_t i = 0; i < unit.length; i++) {
        room->bytes[length++] = unit.bytes[i];
    }
    return (platen_text){room->bytes, length};
}

void platen_mjml_put_typography(platen_buffer *out, const platen_mjml_values *values)
{
    put_style(out, "font-family", values->font_family);
    put_style(out, "font-size", values->font_size);
    put_style(out, "font-style", values->font_style);
    put_style(out, "font-weight", values->font_weight);
    put_style(out, "letter-spacing", values->letter_spacing);
    put_style(out, "line-height", values->line_height);
    put_style(out, "text-decoration", values->text_decoration);
    put_style(out, "text-transform", values->text_transform);
    put_style(out, "color", values->color);
}

void platen_mjml_put_classes(platen_buffer *out, const char *own, platen_text classes)
{
    put(out, " class=\"");
    put(out, own);
    put(out, classes.length > 0 ? " " : "");
    platen_buffer_add(out, classes);
    put(out, "\"");
}

void platen_mjml_put_outlook_classes(platen_buffer *out, platen_text classes)
{
    bool is_first = true;
    for (platen_text word;
         classes.length > 0 && (word = platen_mail_next_word(&classes)).length > 0;
         is_first = false) {
        put(out, is_first ? " class=\"" : " ");
        platen_buffer_add(out, word);
        put(out, "-outlook");
    }
    put(out, is_first ? "" : "\"");
}

void platen_mjml_put_color_attribute(platen_buffer *out, const char *name, platen_text color)
{
    if (color.length == strlen("#abc") && color.bytes[0] == '#') {
        const char *digits = color.bytes + 1;
        char doubled[] = {'#', digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]};
        put_attribute(out, name, (platen_text){doubled, sizeof doubled});
    } else if (color.length > 0 && !platen_text_is(color, "none")) {
        put_attribute(out, name, color);
    }
}

#define END_OUTLOOK "<![endif]-->\n"

void platen_mjml_begin_outlook(platen_mjml_compiler *compiler)
{
    platen_buffer *out = &compiler->body;
    if (out->length == compiler->outlook_end && out->length > 0 && !out->failed) {
        out->length -= strlen(END_OUTLOOK);
        compiler->outlook_end = 0;
    } else {
        put(out, "<!--[if mso | IE]>");
    }
}

void platen_mjml_end_outlook(platen_mjml_compiler *compiler)
{
    put(&compiler->body, END_OUTLOOK);
    compiler->outlook_end = compiler->body.length;
}
