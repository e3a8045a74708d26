/* Reads the few declarations that affect the text part. */
#include "mail/css/appearance.h"

#include "mail/css/scan.h"
#include "mail/table.h"

static const char zero[] = "0 0px 0pt 0em 0rem 0% 0.0";

/* A property's meanings count from 1, in the order of its constants. "*" is any value. */
static const struct {
    char name[24];
    size_t length;
    uint8_t member;
    const char *meanings[6];
} properties[] = {
#define PROPERTY(name, member) name, sizeof(name) - 1, offsetof(platen_appearance, member)
    {PROPERTY("display", display),
     {"none", "block table table-row list-item", "inline", "inline-block inline-table table-cell",
      "flex grid", "inline-flex inline-grid"}},
    {PROPERTY("white-space", white_space),
     {"normal nowrap", "pre-line", "pre pre-wrap break-spaces"}},
    {PROPERTY("visibility", invisible), {"hidden collapse"}},
    {PROPERTY("opacity", transparent), {zero}},
    {PROPERTY("overflow", clipped), {"hidden clip"}},
    {PROPERTY("overflow-y", clipped), {"hidden clip"}},
    {PROPERTY("height", no_height), {zero}},
    {PROPERTY("max-height", no_max_height), {zero}},
    {PROPERTY("float", floats), {"left right"}},
    {PROPERTY("flex-direction", stacks), {"column column-reverse"}},
    {PROPERTY("text-decoration", decoration), {"line-through", "*"}},
    {PROPERTY("text-decoration-line", decoration), {"line-through", "*"}},
    {PROPERTY("vertical-align", script), {"super", "sub"}},
    {PROPERTY("font-size", font_size), {"0 0px 0pt 0em 0rem 0% 1px", "*"}},
    {PROPERTY("margin-left", space_before), {zero, "*"}},
    {PROPERTY("padding-left", space_before), {zero, "*"}},
    {PROPERTY("margin-right", space_after), {zero, "*"}},
    {PROPERTY("padding-right", space_after), {zero, "*"}},
    {PROPERTY("list-style", no_markers), {"none"}},
    {PROPERTY("list-style-type", no_markers), {"none"}},
#undef PROPERTY
};

static uint8_t meaning_of(platen_text value, const char *const *meanings)
{
    for (size_t i = 0; i < PLATEN_COUNT(properties[0].meanings) && meanings[i]; i++) {
        if (meanings[i][0] == '*') {
            return (uint8_t)(i + 1);
        }
        /* A function's arguments say nothing, but any other word may: "line-through red". */
        for (platen_text rest = value; rest.length > 0;) {
            platen_text word = platen_mail_next_word(&rest);
            if (platen_mail_is_among(word, meanings[i])) {
                return (uint8_t)(i + 1);
            }
            rest.length = memchr(word.bytes, '(', word.length) ? 0 : rest.length;
        }
    }
    return 0;
}

platen_effect platen_effect_of(platen_text name, platen_text value)
{
    /* Unrolled, each comparison is with a constant. */
#pragma GCC unroll 32
    for (size_t i = 0; i < PLATEN_COUNT(properties); i++) {
        if (platen_text_equal(name, (platen_text){properties[i].name, properties[i].length})) {
            return (platen_effect){true, properties[i].member,
                                   meaning_of(value, properties[i].meanings)};
        }
    }
    return (platen_effect){0};
}

/* Up to the first of these bytes, a value is plain words. */
static const bool ends_plain_words[256] = {
    [';'] = true, ['&'] = true, ['\\'] = true, ['\''] = true, ['"'] = true,
    ['/'] = true, ['!'] = true, ['('] = true,  [')'] = true,  ['['] = true,
    [']'] = true, ['{'] = true, ['}'] = true,
};

/* Reads the declaration that `*rest` starts with, and takes it off. */
static bool read_effect(platen_text *rest, platen_effect *effect)
{
    platen_text css = *rest;
    size_t colon = 0;
    while (colon < css.length &&
           ((css.bytes[colon] >= 'a' && css.bytes[colon] <= 'z') || css.bytes[colon] == '-')) {
        colon++;
    }
    if (platen_css_peek(css, colon) != ':' || platen_text_starts_with(css, PLATEN_TEXT("--"))) {
        return false;
    }
    size_t end = colon + 1;
    while (end < css.length && !ends_plain_words[(unsigned char)css.bytes[end]]) {
        end++;
    }
    bool is_plain = end == css.length || css.bytes[end] == ';';
    end = is_plain ? end : platen_css_find(css, 0, ";{");
    platen_text value = platen_text_trim(platen_text_slice(css, colon + 1, end));
    *effect = value.length > 0 ? platen_effect_of(platen_text_slice(css, 0, colon), value)
                               : (platen_effect){0};
    *rest = platen_text_from(css, end + (end < css.length));
    return is_plain ||
           !(effect->any || platen_css_peek(css, end) == '{' || platen_may_name_variable(value));
}

bool platen_read_effects(platen_text style, platen_effects *effects)
{
    *effects = (platen_effects){0};
    while ((style = platen_text_trim(style)).length > 0) {
        platen_effect effect;
        if (!read_effect(&style, &effect)) {
            return false;
        }
        if (effect.any) {
            effects->by_member[effect.member] = effect;
        }
    }
    return true;
}

/* A name in capitals, or a custom property that may feed a var(), is given the benefit. */
static bool may_have_effect(platen_text declaration)
{
    declaration = platen_text_trim(declaration);
    platen_text name = {declaration.bytes, 0};
    for (; name.length < declaration.length && name.bytes[name.length] != ':'; name.length++) {
        char c = name.bytes[name.length];
        if ((c < 'a' || c > 'z') && (c != '-' || name.length == 0)) {
            return true;
        }
    }
    return platen_effect_of(name, PLATEN_TEXT("")).any;
}

void platen_add_declarations_with_effect(platen_buffer *out, platen_text style)
{
    /* After any of these, a semicolon need not end a declaration. */
    for (const char *c = "&\\'\"/([{"; *c != '\0' && style.length > 0; c++) {
        if (memchr(style.bytes, *c, style.length)) {
            platen_buffer_add(out, style);
            return;
        }
    }
    while (style.length > 0) {
        const char *end = memchr(style.bytes, ';', style.length);
        platen_text declaration = {style.bytes,
                                   end ? (size_t)(end - style.bytes) + 1 : style.length};
        platen_buffer_add(out, may_have_effect(declaration) ? declaration : PLATEN_TEXT(""));
        style = platen_text_from(style, declaration.length);
    }
}
