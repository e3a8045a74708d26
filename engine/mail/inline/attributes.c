/* Turns an element's inlined width, height, background and alignment into attributes. */
#include "mail/inline/attributes.h"

#include "mail/css/scan.h"

enum { LONGEST_SIZE = 5, LONGEST_ATTRIBUTES = 112, LARGEST_CHANNEL = 255 };

/* Empty unless the value is one that every client knows. */
static platen_text value_of(const platen_presentation *self, platen_aspect aspect)
{
    const platen_css_declaration *winner = self->winners[aspect];
    return winner && winner->plain && !platen_text_is(winner->value, "inherit") ? winner->value
                                                                                : PLATEN_TEXT("");
}

static void add_attribute(platen_buffer *out, platen_text opening, platen_text value)
{
    if (value.length > 0) {
        platen_buffer_add(out, opening);
        platen_buffer_add(out, value);
        platen_buffer_add_byte(out, '"');
    }
}

/* "120" for "120px" and "120.5px", and perhaps "50%" for "50%". Otherwise empty. */
static platen_text as_size(platen_text value, bool takes_percentage)
{
    size_t digits = 0;
    while (platen_is_digit(platen_css_peek(value, digits))) {
        digits++;
    }
    if (digits == 0 || digits > LONGEST_SIZE || value.bytes[0] == '0') {
        return PLATEN_TEXT("");
    }
    if (platen_text_ends_caseless(value, PLATEN_TEXT("px"))) {
        return platen_text_slice(value, 0, digits);
    }
    return takes_percentage && platen_text_ends_with(value, PLATEN_TEXT("%")) ? value
                                                                              : PLATEN_TEXT("");
}

/* Outlook ignores max-width too, and takes an image's percentage of the image's own width. */
static platen_text choose_width(const platen_presentation *self, bool is_image)
{
    platen_text width = as_size(value_of(self, PLATEN_ASPECT_WIDTH), !is_image);
    if (!is_image || width.length == 0) {
        return width;
    }
    platen_text most = as_size(value_of(self, PLATEN_ASPECT_MAX_WIDTH), false);
    bool is_capped =
        most.length > 0 && (most.length == width.length ? platen_text_compare(most, width) < 0
                                                        : most.length < width.length);
    return is_capped ? most : width;
}

/* The attribute knows names and six hexadecimal digits, and reads anything else as garbage. */
static void add_bgcolor(platen_buffer *out, platen_text color)
{
    char digits[] = "#rrggbb";
    if (color.length == 0 ||
        (color.bytes[0] != '#' && platen_mail_is_among(color, "none transparent"))) {
        return;
    }
    if (color.bytes[0] == '#' && color.length == strlen("#rgb")) {
        for (size_t i = 0; i < 6; i++) {
            digits[1 + i] = color.bytes[1 + i / 2];
        }
        color = platen_text_of(digits);
    } else if (color.bytes[color.length - 1] == ')') {
        for (size_t i = 0, at = strlen("rgb("); i < 3; i++, at++) {
            unsigned channel = 0;
            for (at = platen_css_skip_blank(color, at); platen_is_digit(color.bytes[at]); at++) {
                channel = channel * 10 + (unsigned)(color.bytes[at] - '0');
                channel = channel < LARGEST_CHANNEL ? channel : LARGEST_CHANNEL;
            }
            digits[1 + 2 * i] = "0123456789abcdef"[channel >> 4];
            digits[2 + 2 * i] = "0123456789abcdef"[channel & 15];
        }
        color = platen_text_of(digits);
    }
    add_attribute(out, PLATEN_TEXT(" bgcolor=\""), color);
}

static bool has_auto_margin(const platen_presentation *self, platen_aspect side)
{
    platen_text rest = value_of(self, side);
    platen_text word = platen_mail_next_word(&rest);
    /* In the shorthand, the second word sets both sides unless a fourth sets the left. */
    for (unsigned i = 2; rest.length > 0; i++) {
        platen_text next = platen_mail_next_word(&rest);
        word = i == 2 || (i == 4 && side == PLATEN_ASPECT_MARGIN_LEFT) ? next : word;
    }
    return platen_text_equal_caseless(word, PLATEN_TEXT("auto"));
}

static platen_text keyword_of(const platen_presentation *self, platen_aspect aspect,
                              const char *words)
{
    platen_text value = value_of(self, aspect);
    return value.length > 0 && platen_mail_is_among(value, words) ? value : PLATEN_TEXT("");
}

/* On a cell `align` is text-align. On a table or an image it is float, or centres the table. */
static platen_text choose_align(const platen_presentation *self, uint32_t tag)
{
    if (tag != PLATEN_TAG_TABLE && tag != PLATEN_TAG_IMG) {
        return keyword_of(self, PLATEN_ASPECT_TEXT_ALIGN, "left right center");
    }
    platen_text side = keyword_of(self, PLATEN_ASPECT_FLOAT, "left right");
    bool is_centered = tag == PLATEN_TAG_TABLE && side.length == 0 &&
                       has_auto_margin(self, PLATEN_ASPECT_MARGIN_LEFT) &&
                       has_auto_margin(self, PLATEN_ASPECT_MARGIN_RIGHT);
    return is_centered ? PLATEN_TEXT("center") : side;
}

/* A cell's `align` also moves the tables and boxes in it, which text-align does not. */
static bool holds_boxes(const platen_html_node *nodes, const platen_html_node *cell)
{
    for (uint32_t child = cell->first_child; child; child = nodes[child].next) {
        if (nodes[child].tag == PLATEN_TAG_TABLE || nodes[child].tag == PLATEN_TAG_DIV) {
            return true;
        }
    }
    return false;
}

/* Those that suit the element, that its style may have a value for, and that it lacks. */
static unsigned allowed_attributes(const platen_html_document *document,
                                   const platen_html_node *element, const platen_presentation *self)
{
    const platen_css_declaration *const *winners = self->winners;
    uint32_t tag = element->tag;
    bool is_cell = tag == PLATEN_TAG_TD || tag == PLATEN_TAG_TH;
    /* On an image, `align` sets vertical-align as well, which the style must then override. */
    bool may_align =
        is_cell ? winners[PLATEN_ASPECT_TEXT_ALIGN] && !holds_boxes(document->nodes, element)
        : tag == PLATEN_TAG_IMG ? winners[PLATEN_ASPECT_VERTICAL_ALIGN] != NULL
                                : tag == PLATEN_TAG_TABLE;
    unsigned allowed = 0;
    if (winners[PLATEN_ASPECT_WIDTH] && tag != PLATEN_TAG_TR &&
        !platen_html_find(document, element, PLATEN_TEXT("width"))) {
        allowed |= PLATEN_ATTRIBUTE_WIDTH;
    }
    if (winners[PLATEN_ASPECT_HEIGHT] && (is_cell || tag == PLATEN_TAG_IMG) &&
        !platen_html_find(document, element, PLATEN_TEXT("height"))) {
        allowed |= PLATEN_ATTRIBUTE_HEIGHT;
    }
    if (winners[PLATEN_ASPECT_BACKGROUND] && tag != PLATEN_TAG_IMG &&
        !platen_html_find(document, element, PLATEN_TEXT("bgcolor"))) {
        allowed |= PLATEN_ATTRIBUTE_BGCOLOR;
    }
    if (may_align && !platen_html_find(document, element, PLATEN_TEXT("align"))) {
        allowed |= PLATEN_ATTRIBUTE_ALIGN;
    }
    if (winners[PLATEN_ASPECT_VERTICAL_ALIGN] && (is_cell || tag == PLATEN_TAG_TR) &&
        !platen_html_find(document, element, PLATEN_TEXT("valign"))) {
        allowed |= PLATEN_ATTRIBUTE_VALIGN;
    }
    return allowed;
}

static void add_attributes(platen_buffer *out, const platen_presentation *self)
{
    if (self->allowed & PLATEN_ATTRIBUTE_WIDTH) {
        add_attribute(out, PLATEN_TEXT(" width=\""),
                      choose_width(self, self->tag == PLATEN_TAG_IMG));
    }
    if (self->allowed & PLATEN_ATTRIBUTE_HEIGHT) {
        add_attribute(out, PLATEN_TEXT(" height=\""),
                      as_size(value_of(self, PLATEN_ASPECT_HEIGHT), false));
    }
    if (self->allowed & PLATEN_ATTRIBUTE_BGCOLOR) {
        add_bgcolor(out, value_of(self, PLATEN_ASPECT_BACKGROUND));
    }
    if (self->allowed & PLATEN_ATTRIBUTE_ALIGN) {
        add_attribute(out, PLATEN_TEXT(" align=\""), choose_align(self, self->tag));
    }
    if (self->allowed & PLATEN_ATTRIBUTE_VALIGN) {
        add_attribute(out, PLATEN_TEXT(" valign=\""),
                      keyword_of(self, PLATEN_ASPECT_VERTICAL_ALIGN, "top middle bottom baseline"));
    }
}

static bool write_text(platen_runtime *runtime, platen_text style, platen_presentation *self)
{
    platen_buffer out = platen_buffer_in(runtime->arena);
    platen_buffer_reserve(&out, style.length + LONGEST_ATTRIBUTES);
    platen_buffer_add(&out, style);
    if (self->knows_added) {
        platen_buffer_add(&out, (platen_text){self->added, self->added_length});
    } else {
        add_attributes(&out, self);
    }
    if (!platen_mail_check(runtime, &out)) {
        return false;
    }
    self->text = platen_buffer_text(&out);
    platen_text added = platen_text_from(self->text, style.length);
    self->knows_added = added.length <= sizeof self->added;
    if (self->knows_added) {
        memcpy(self->added, added.bytes, added.length);
        self->added_length = (uint8_t)added.length;
    }
    return platen_charge(runtime, out.length);
}

bool platen_add_presentation(const platen_styling *styling, const platen_html_node *element,
                             const platen_style *style, platen_text *text)
{
    platen_presentation *self = style->presentation;
    /* A new attribute must not make a selector such as td[align] match. */
    unsigned allowed = allowed_attributes(styling->document, element, self) &
                       ~styling->styles->index.tested_attributes;
    if (allowed == 0 || element->foreign) {
        return true;
    }
    if (self->tag != element->tag || self->allowed != allowed) {
        self->tag = element->tag;
        self->allowed = allowed;
        self->text.length = 0;
        self->knows_added = false;
    }
    if (self->text.length == 0 && !write_text(styling->runtime, style->attribute, self)) {
        return false;
    }
    *text = self->text;
    return true;
}
