/* Comparing, searching, trimming and hashing text. */
#include "core/text.h"

#include <stdatomic.h>
#include <sys/random.h>
#include <time.h>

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
        if (platen_lower(text.bytes[i]) != platen_lower(prefix.bytes[i])) {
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

size_t platen_text_find(platen_text text, platen_text needle, size_t from)
{
    if (from > text.length || needle.length > text.length - from) {
        return PLATEN_NOT_FOUND;
    }
    if (needle.length == 0) {
        return from;
    }
    const char *match = memmem(text.bytes + from, text.length - from, needle.bytes, needle.length);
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

static uint64_t hash_seed(void)
{
    static _Atomic uint64_t shared;
    uint64_t seed = atomic_load_explicit(&shared, memory_order_relaxed);
    if (seed != 0) {
        return seed;
    }
    uint64_t fresh;
    if (getrandom(&fresh, sizeof fresh, GRND_NONBLOCK) != sizeof fresh) {
        fresh = (uint64_t)time(NULL) * 0x9e3779b97f4a7c15U ^ (uint64_t)(uintptr_t)&fresh;
    }
    fresh |= 1;
    return atomic_compare_exchange_strong(&shared, &seed, fresh) ? fresh : seed;
}

/* Both halves of the product, so that every input bit reaches every output bit. */
static uint64_t fold_product(uint64_t a, uint64_t b)
{
    __extension__ unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

uint64_t platen_text_hash(platen_text text)
{
    uint64_t seed = hash_seed();
    uint64_t multiplier = seed * 0x9e3779b97f4a7c15U | (UINT64_C(1) << 62);
    uint64_t hash = fold_product(seed + text.length, multiplier);
    uint64_t word = 0;
    size_t at = 0;
    for (; at + sizeof word < text.length; at += sizeof word) {
        memcpy(&word, text.bytes + at, sizeof word);
        hash = fold_product(hash ^ word, multiplier);
    }
    if (text.length >= sizeof word) {
        memcpy(&word, text.bytes + text.length - sizeof word, sizeof word);
    } else {
        for (; at < text.length; at++) {
            word = word << 8 | (unsigned char)text.bytes[at];
        }
    }
    return fold_product(fold_product(hash ^ word, multiplier), 0xd6e8feb86659fd93U);
}
