/* Recognising web and e-mail addresses, for `urlize`. */
#include "builtins/filters/addresses.h"

#include "core/unicode.h"
#include "core/utf8.h"

typedef bool (*character_class)(uint32_t c);

/* Beside ASCII, the four letters whose upper or lower case is ASCII. */
static bool is_latin(uint32_t c)
{
    return c < 0x80 ? platen_is_letter((char)c)
                    : c == 0x130 || c == 0x131 || c == 0x17F || c == 0x212A;
}

static bool is_hexadecimal(uint32_t c)
{
    return c < 0x80 ? platen_hex_digit((char)c) >= 0 : platen_unicode_is_decimal(c);
}

static bool in_punycode(uint32_t c)
{
    return platen_unicode_is_word(c) || c == '%';
}

static bool in_label(uint32_t c)
{
    return in_punycode(c) || c == '-';
}

static bool in_mail_domain(uint32_t c)
{
    return platen_unicode_is_word(c) || c == '.' || c == '-';
}

static bool in_scheme(uint32_t c)
{
    return in_mail_domain(c) || c == '+';
}

/* Drops the leading characters of a class from `text` and counts them. */
static size_t skip_run(platen_text *text, character_class belongs)
{
    size_t count = 0;
    for (size_t at = 0; text->length > 0 && belongs(platen_utf8_next(*text, &at)); at = 0) {
        *text = platen_text_from(*text, at);
        count++;
    }
    return count;
}

static bool skip_between(platen_text *text, character_class belongs, size_t least, size_t most)
{
    size_t count = skip_run(text, belongs);
    return count >= least && count <= most;
}

static bool skip(platen_text *text, const char *prefix)
{
    bool found = platen_text_starts_caseless(*text, platen_text_of(prefix));
    *text = platen_text_from(*text, found ? strlen(prefix) : 0);
    return found;
}

static bool is_run(platen_text text, character_class belongs, size_t least, size_t most)
{
    return skip_between(&text, belongs, least, most) && text.length == 0;
}

/* What follows a host: perhaps a port, then perhaps a path, query or fragment. */
static bool ends_host(platen_text text)
{
    if (skip(&text, ":") && !skip_between(&text, platen_unicode_is_decimal, 1, 5)) {
        return false;
    }
    return text.length == 0 || skip(&text, "/") || skip(&text, "?") || skip(&text, "#");
}

/* Reads a host name whose leading labels have lengths within bounds, and gives its last one. */
static bool read_host_name(platen_text text, size_t least, size_t most, platen_text *last)
{
    for (;;) {
        *last = text;
        bool fits = skip_between(&text, in_label, least, most);
        last->length -= text.length;
        if (!skip(&text, ".")) {
            return ends_host(text);
        }
        if (!fits) {
            return false;
        }
    }
}

static bool is_any_domain(platen_text text)
{
    platen_text last;
    if (!read_host_name(text, 1, SIZE_MAX, &last)) {
        return false;
    }
    return skip(&last, "xn--") ? is_run(last, in_punycode, 2, 59) : is_run(last, is_latin, 2, 63);
}

/* With nothing before it, only a well-known ending makes a word a domain. */
static bool is_familiar_domain(platen_text text)
{
    static const char endings[][5] = {"com", "net", "int", "edu", "gov", "org", "info", "mil"};
    platen_text last;
    if (!read_host_name(text, 2, 63, &last) || last.bytes == text.bytes) {
        return false;
    }
    for (size_t i = 0; i < PLATEN_COUNT(endings); i++) {
        if (platen_text_equal_caseless(last, platen_text_of(endings[i]))) {
            return true;
        }
    }
    return false;
}

static bool is_ipv4(platen_text text)
{
    for (int i = 0; i < 4; i++) {
        if ((i > 0 && !skip(&text, ".")) || !skip_between(&text, platen_unicode_is_decimal, 1, 3)) {
            return false;
        }
    }
    return ends_host(text);
}

/* At most eight groups of up to four digits; only the first two need their colons. */
static bool is_ipv6(platen_text text)
{
    if (!skip(&text, "[")) {
        return false;
    }
    for (int i = 0; i < 2; i++) {
        if (!skip_between(&text, is_hexadecimal, 0, 4) || !skip(&text, ":")) {
            return false;
        }
    }
    for (size_t groups = 2; groups <= 8;) {
        if (skip(&text, "]")) {
            return ends_host(text);
        }
        size_t digits = skip_run(&text, is_hexadecimal);
        if (!skip(&text, ":") && digits == 0) {
            return false;
        }
        groups += digits == 0 ? 1 : (digits + 3) / 4;
    }
    return false;
}

bool platen_is_web_address(platen_text word)
{
    if (skip(&word, "https://") || skip(&word, "http://")) {
        return is_any_domain(word) || is_ipv4(word) || is_ipv6(word);
    }
    return skip(&word, "www.") ? is_any_domain(word) : is_familiar_domain(word);
}

bool platen_is_mail_address(platen_text word)
{
    size_t at_sign = platen_text_find_last_byte(word, '@');
    if (at_sign == PLATEN_NOT_FOUND || at_sign == 0) {
        return false;
    }
    platen_text domain = platen_text_from(word, at_sign + 1);
    size_t dot = platen_text_find_last_byte(domain, '.');
    return dot != PLATEN_NOT_FOUND && domain.bytes[0] != '.' && domain.bytes[0] != '-' &&
           is_run(domain, in_mail_domain, 1, SIZE_MAX) &&
           is_run(platen_text_from(domain, dot + 1), platen_unicode_is_word, 1, SIZE_MAX);
}

bool platen_is_scheme_prefix(platen_text word)
{
    return skip_run(&word, in_scheme) >= 2 &&
           (platen_text_is(word, ":") || platen_text_is(word, ":/") || platen_text_is(word, "://"));
}
