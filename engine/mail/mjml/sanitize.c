/* The rules that keep a value within its attribute, declaration or url(). */
#include "mail/mjml/sanitize.h"

#include "mail/html/document.h"

enum { ENDS_ATTRIBUTE = 1, MATTERS_IN_CSS = 2 };

static const uint8_t byte_classes[256] = {
    ['"'] = ENDS_ATTRIBUTE | MATTERS_IN_CSS,
    ['<'] = ENDS_ATTRIBUTE | MATTERS_IN_CSS,
    ['>'] = ENDS_ATTRIBUTE | MATTERS_IN_CSS,
    ['&'] = MATTERS_IN_CSS,
    ['\''] = MATTERS_IN_CSS,
    ['\\'] = MATTERS_IN_CSS,
    [';'] = MATTERS_IN_CSS,
    ['*'] = MATTERS_IN_CSS,
    ['('] = MATTERS_IN_CSS,
    [')'] = MATTERS_IN_CSS,
    ['['] = MATTERS_IN_CSS,
    [']'] = MATTERS_IN_CSS,
    ['{'] = MATTERS_IN_CSS,
    ['}'] = MATTERS_IN_CSS,
};

/* None of these loads or runs anything. */
static const char harmless_functions[] =
    "rgb rgba hsl hsla hwb lab lch oklab oklch color color-mix light-dark calc min max clamp var "
    "linear-gradient radial-gradient conic-gradient repeating-linear-gradient "
    "repeating-radial-gradient -webkit-linear-gradient";

static bool has_class(platen_text text, unsigned class)
{
    unsigned found = 0;
    for (size_t i = 0; i < text.length; i++) {
        found |= byte_classes[(unsigned char)text.bytes[i]];
    }
    return found & class;
}

static bool take_buffer(platen_runtime *runtime, const platen_buffer *buffer, platen_text *value)
{
    *value = platen_buffer_text(buffer);
    return platen_mail_check(runtime, buffer);
}

/* References are left as they are, since the value goes back into HTML. */
static bool sanitize_text(platen_runtime *runtime, platen_text *value)
{
    if (!has_class(*value, ENDS_ATTRIBUTE)) {
        return true;
    }
    platen_buffer out = platen_buffer_in(runtime->arena);
    for (size_t i = 0; i < value->length; i++) {
        char c = value->bytes[i];
        if (byte_classes[(unsigned char)c] & ENDS_ATTRIBUTE) {
            platen_buffer_add_string(&out, c == '"' ? "&quot;" : c == '<' ? "&lt;" : "&gt;");
        } else {
            platen_buffer_add_byte(&out, c);
        }
    }
    return take_buffer(runtime, &out, value);
}

/* Browsers pass over white space and control characters in a scheme. */
static bool has_scheme(platen_text url, const char *scheme)
{
    for (size_t i = 0; i < url.length && *scheme != '\0'; i++) {
        if ((unsigned char)url.bytes[i] > ' ' && platen_lower(url.bytes[i]) != *scheme++) {
            return false;
        }
    }
    return *scheme == '\0';
}

static bool is_dangerous(platen_text url, platen_mjml_type type)
{
    if (has_scheme(url, "data:")) {
        return !has_scheme(url, "data:image/") ||
               (type == PLATEN_MJML_TYPE_LINK && has_scheme(url, "data:image/svg"));
    }
    return has_scheme(url, "javascript:") || has_scheme(url, "vbscript:");
}

/* The result is good between the quotes of url('') and as an attribute. */
static bool encode_background(platen_runtime *runtime, platen_text url, platen_text *value)
{
    platen_buffer out = platen_buffer_in(runtime->arena);
    for (size_t i = 0; i < url.length; i++) {
        unsigned char c = (unsigned char)url.bytes[i];
        if (c < ' ' || c == '\'' || c == '\\' || (byte_classes[c] & ENDS_ATTRIBUTE)) {
            const char *digits = "0123456789ABCDEF";
            char encoded[] = {'%', digits[c >> 4], digits[c & 15]};
            platen_buffer_add(&out, (platen_text){encoded, sizeof encoded});
        } else {
            platen_buffer_add(&out,
                              c == '&' ? PLATEN_TEXT("&amp;") : platen_text_slice(url, i, i + 1));
        }
    }
    return take_buffer(runtime, &out, value);
}

static bool sanitize_url(platen_runtime *runtime, platen_mjml_type type, platen_text *value,
                         const char **loss)
{
    platen_text url = *value;
    bool is_plainly_safe =
        type != PLATEN_MJML_TYPE_BACKGROUND && platen_text_starts_with(url, PLATEN_TEXT("http"));
    if (is_plainly_safe) {
        return sanitize_text(runtime, value);
    }
    if (!platen_html_decode(runtime, &url)) {
        return false;
    }
    if (is_dangerous(url, type)) {
        *loss = "is a dangerous link, and was blocked";
        *value = PLATEN_TEXT("about:invalid#");
        return true;
    }
    return type == PLATEN_MJML_TYPE_BACKGROUND
               ? encode_background(runtime, platen_text_trim(url), value)
               : sanitize_text(runtime, value);
}

static bool is_harmless_call(platen_text before_parenthesis)
{
    size_t start = before_parenthesis.length;
    while (start > 0 && !strchr(" (,", before_parenthesis.bytes[start - 1])) {
        start--;
    }
    platen_text name = platen_text_from(before_parenthesis, start);
    return name.length == 0 || platen_mail_is_among(name, harmless_functions);
}

/* Whether the text leaves nothing open and can mean nothing but a value, in an attribute or a
 * sheet. Even strings are held to this, as mail clients rewrite CSS with simple parsers. */
static bool is_one_css_value(platen_text css)
{
    bool in_string = false;
    size_t depth = 0;
    for (size_t i = 0; i < css.length; i++) {
        char c = css.bytes[i];
        if (strchr("<>&\\{}[]", c) || (c == '*' && i > 0 && css.bytes[i - 1] == '/')) {
            return false;
        }
        in_string ^= c == '\'';
        if (c == '(' && !in_string) {
            depth++;
            if (!is_harmless_call(platen_text_slice(css, 0, i))) {
                return false;
            }
        } else if (c == ')' && !in_string && depth-- == 0) {
            return false;
        }
    }
    return !in_string && depth == 0;
}

static bool sanitize_css(platen_runtime *runtime, platen_text *value, const char **loss)
{
    if (!has_class(*value, MATTERS_IN_CSS)) {
        *value = platen_text_trim(*value);
        return true;
    }
    platen_text css = *value;
    char *copy = NULL;
    if (!platen_html_decode(runtime, &css) || !(copy = platen_allocate(runtime, css.length + 1))) {
        return false;
    }
    size_t length = 0;
    for (; length < css.length && css.bytes[length] != ';'; length++) {
        char c = css.bytes[length];
        copy[length] = (char)(c == '"' ? '\'' : (unsigned char)c < ' ' ? ' ' : c);
    }
    /* A semicolon at the very end is a common slip, and harmless. */
    if (length < css.length && platen_text_trim(platen_text_from(css, length + 1)).length > 0) {
        *loss = "has more than one CSS value, and was cut at the ';'";
    }
    *value = platen_text_trim((platen_text){copy, length});
    if (!is_one_css_value(*value)) {
        *loss = "is not a plain CSS value, and was left out";
        *value = PLATEN_TEXT("");
    }
    return true;
}

bool platen_mjml_sanitize(platen_runtime *runtime, platen_mjml_type type, platen_text *value,
                          const char **loss)
{
    *loss = NULL;
    switch (type) {
    case PLATEN_MJML_TYPE_TEXT:
        return sanitize_text(runtime, value);
    case PLATEN_MJML_TYPE_LINK:
    case PLATEN_MJML_TYPE_IMAGE:
    case PLATEN_MJML_TYPE_BACKGROUND:
        return sanitize_url(runtime, type, value, loss);
    default:
        return sanitize_css(runtime, value, loss);
    }
}
