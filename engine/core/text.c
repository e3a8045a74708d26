/* Comparing, searching, trimming and hashing text. */
#include "core/text.h"

#include <stdatomic.h>
#include <sys/random.h>
#include <time.h>

#include "core/simd.h"

bool platen_text_equal_caseless(platen_text a, platen_text b)
{
    return a.length == b.length && platen_text_starts_caseless(a, b);
}

bool platen_text_starts_caseless(platen_text text, platen_text prefix)
{
    if (text.length < prefix.length) {
        return false;
    }
    for (size_t i = 0; i < prefix.length; i++) {
        if (text.bytes[i] != prefix.bytes[i] &&
            platen_lower(text.bytes[i]) != platen_lower(prefix.bytes[i])) {
            return false;
        }
    }
    return true;
}

bool platen_text_ends_caseless(platen_text text, platen_text suffix)
{
    return text.length >= suffix.length &&
           platen_text_starts_caseless(platen_text_from(text, text.length - suffix.length), suffix);
}

int platen_text_compare(platen_text a, platen_text b)
{
    size_t shared = a.length < b.length ? a.length : b.length;
    int order = shared == 0 ? 0 : memcmp(a.bytes, b.bytes, shared);
    return order != 0 ? order : (a.length > b.length) - (a.length < b.length);
}

#ifdef PLATEN_SIMD
/* Comparing a longer needle at every place could take quadratic time. */
enum { SHORT_NEEDLE = 16 };

/* A call of memcmp() would push the search's blocks out of their registers. */
static bool is_needle_at(const char *place, platen_text needle)
{
    size_t same = 0;
    while (same < needle.length && place[same] == needle.bytes[same]) {
        same++;
    }
    return same == needle.length;
}

/* Tries a block of places at once, by the needle's first and last bytes. It must fit at `at`. */
static size_t find_short(platen_text text, platen_text needle, size_t at)
{
    size_t last = needle.length - 1;
    size_t end = text.length - last;
    for (; at + PLATEN_BLOCK_SIZE <= end; at += PLATEN_BLOCK_SIZE) {
        unsigned places = platen_block_bits(
            (platen_block_load(text.bytes + at) == (signed char)needle.bytes[0]) &
            (platen_block_load(text.bytes + at + last) == (signed char)needle.bytes[last]));
        for (; PLATEN_UNLIKELY(places); places &= places - 1) {
            if (is_needle_at(text.bytes + at + platen_first_bit(places), needle)) {
                return at + platen_first_bit(places);
            }
        }
    }
    while (at < end && !is_needle_at(text.bytes + at, needle)) {
        at++;
    }
    return at < end ? at : PLATEN_NOT_FOUND;
}
#endif

size_t platen_text_find(platen_text text, platen_text needle, size_t from)
{
    if (from > text.length || needle.length > text.length - from) {
        return PLATEN_NOT_FOUND;
    }
    if (needle.length == 0) {
        return from;
    }
#ifdef PLATEN_SIMD
    if (needle.length > 1 && needle.length <= SHORT_NEEDLE) {
        return find_short(text, needle, from);
    }
#endif
    const char *match =
        needle.length == 1
            ? memchr(text.bytes + from, needle.bytes[0], text.length - from)
            : memmem(text.bytes + from, text.length - from, needle.bytes, needle.length);
    return match ? (size_t)(match - text.bytes) : PLATEN_NOT_FOUND;
}

size_t platen_text_find_last_byte(platen_text text, char byte)
{
    const char *match = text.length ? memrchr(text.bytes, byte, text.length) : NULL;
    return match ? (size_t)(match - text.bytes) : PLATEN_NOT_FOUND;
}

platen_text platen_text_trim(platen_text text)
{
    while (text.length > 0 && platen_is_space(text.bytes[0])) {
        text = platen_text_from(text, 1);
    }
    while (text.length > 0 && platen_is_space(text.bytes[text.length - 1])) {
        text.length--;
    }
    return text;
}

static _Atomic uint64_t shared_seed;

PLATEN_OUT_OF_LINE uint64_t choose_seed(void)
{
    uint64_t seed = 0;
    uint64_t fresh;
    if (getrandom(&fresh, sizeof fresh, GRND_NONBLOCK) != sizeof fresh) {
        fresh = (uint64_t)time(NULL) * 0x9e3779b97f4a7c15U ^ (uint64_t)(uintptr_t)&fresh;
    }
    fresh |= 1;
    return atomic_compare_exchange_strong(&shared_seed, &seed, fresh) ? fresh : seed;
}

/* Both halves of the product, so that every input bit reaches every output bit. */
static uint64_t fold_product(uint64_t a, uint64_t b)
{
    __extension__ unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* Takes 16 bytes at a time. The last two reads may overlap, which saves a loop over the rest. */
uint64_t platen_text_hash(platen_text text)
{
    const char *bytes = text.bytes;
    size_t length = text.length;
    uint64_t seed = atomic_load_explicit(&shared_seed, memory_order_relaxed);
    seed = seed != 0 ? seed : choose_seed();
    uint64_t second_seed = fold_product(seed, 0x9e3779b97f4a7c15U);
    uint64_t hash = seed * (2 * length + 1);
    uint64_t first = 0;
    uint64_t last = 0;
    if (length >= 8) {
        for (size_t at = 0; at + 16 < length; at += 16) {
            hash = fold_product(platen_load_word(bytes + at, 8) ^ second_seed,
                                platen_load_word(bytes + at + 8, 8) ^ hash);
        }
        first = platen_load_word(bytes + (length > 16 ? length - 16 : 0), 8);
        last = platen_load_word(bytes + length - 8, 8);
    } else if (length >= 4) {
        first = platen_load_word(bytes, 4);
        last = platen_load_word(bytes + length - 4, 4);
    } else if (length > 0) {
        first = platen_load_word(bytes, 1) << 8 | platen_load_word(bytes + length / 2, 1);
        last = platen_load_word(bytes + length - 1, 1);
    }
    return fold_product(fold_product(first ^ second_seed, last ^ hash), 0xd6e8feb86659fd93U);
}
