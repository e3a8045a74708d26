/* Byte-wise helpers for platen_text. None depends on the process's locale. */
#ifndef PLATEN_CORE_TEXT_H
#define PLATEN_CORE_TEXT_H

#include <string.h>

#include "platen.h"

#define PLATEN_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define PLATEN_TEXT(literal) ((platen_text){"" literal, sizeof(literal) - 1})
#define PLATEN_NOT_FOUND SIZE_MAX

/* For the few hot paths where the compiler's own choice measurably costs. */
#define PLATEN_INLINE static inline __attribute__((always_inline))
#define PLATEN_OUT_OF_LINE static __attribute__((noinline))
#define PLATEN_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define PLATEN_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* The arguments for "%.*s"; long text is cut so that a message keeps its end. */
#define PLATEN_SHOW(text) (int)((text).length < 120 ? (text).length : 120), (text).bytes

static inline platen_text platen_text_of(const char *string)
{
    return (platen_text){string, strlen(string)};
}

/* Empty for an output that was never written. */
static inline platen_text platen_output_text(platen_output output)
{
    return output.bytes ? (platen_text){output.bytes, output.length} : PLATEN_TEXT("");
}

static inline platen_text platen_text_slice(platen_text text, size_t start, size_t end)
{
    return (platen_text){text.bytes + start, end - start};
}

static inline platen_text platen_text_from(platen_text text, size_t start)
{
    return platen_text_slice(text, start, text.length);
}

static inline bool platen_text_equal(platen_text a, platen_text b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.bytes, b.bytes, a.length) == 0);
}

static inline bool platen_text_is(platen_text text, const char *string)
{
    return platen_text_equal(text, platen_text_of(string));
}

static inline bool platen_text_starts_with(platen_text text, platen_text prefix)
{
    return text.length >= prefix.length &&
           platen_text_equal((platen_text){text.bytes, prefix.length}, prefix);
}

static inline bool platen_text_ends_with(platen_text text, platen_text suffix)
{
    return text.length >= suffix.length &&
           platen_text_equal(platen_text_from(text, text.length - suffix.length), suffix);
}

/* Up to eight bytes as one number, for hashing. */
static inline uint64_t platen_load_word(const char *bytes, size_t size)
{
    uint64_t word = 0;
    memcpy(&word, bytes, size);
    return word;
}

static inline void platen_text_prefetch(platen_text text)
{
    enum { CACHE_LINE = 64 };
    for (size_t at = 0; at < text.length; at += CACHE_LINE) {
        __builtin_prefetch(text.bytes + at, 0, 2);
    }
}

static inline bool platen_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool platen_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* Space, tab, LF, FF and CR: white space in HTML and CSS. */
static inline bool platen_is_space(char c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f';
}

static inline char platen_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

static inline char platen_upper(char c)
{
    return (char)(c >= 'a' && c <= 'z' ? c - ('a' - 'A') : c);
}

/* -1 if `c` is no hexadecimal digit. */
static inline int platen_hex_digit(char c)
{
    char lower = platen_lower(c);
    if (platen_is_digit(c)) {
        return c - '0';
    }
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* "Caseless" ignores the case of ASCII letters only. */
bool platen_text_equal_caseless(platen_text a, platen_text b);
bool platen_text_starts_caseless(platen_text text, platen_text prefix);
bool platen_text_ends_caseless(platen_text text, platen_text suffix);

/* Negative, zero or positive. For UTF-8 this is code point order. */
int platen_text_compare(platen_text a, platen_text b);

/* The offset of the first match at or after `from`, or PLATEN_NOT_FOUND. Linear time. */
size_t platen_text_find(platen_text text, platen_text needle, size_t from);
size_t platen_text_find_last_byte(platen_text text, char byte);

/* Strips what platen_is_space() accepts. */
platen_text platen_text_trim(platen_text text);

/* Seeded once per process, so that colliding keys cannot be prepared. */
uint64_t platen_text_hash(platen_text text);

#endif
