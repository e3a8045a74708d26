/* Hashes eight bytes at a time, with the finalizer of SplitMix64 between them. */
#include "snapshot/digest.h"

#include <endian.h>

uint64_t platen_digest_number(uint64_t digest, uint64_t number)
{
    uint64_t mixed = (digest ^ number) + 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBU;
    return mixed ^ mixed >> 31;
}

uint64_t platen_digest_text(uint64_t digest, platen_text text)
{
    uint64_t word;
    size_t at = 0;
    for (; text.length - at >= sizeof word; at += sizeof word) {
        memcpy(&word, text.bytes + at, sizeof word);
        digest = platen_digest_number(digest, le64toh(word));
    }
    word = 0;
    memcpy(&word, text.bytes + at, text.length - at);
    return platen_digest_number(platen_digest_number(digest, le64toh(word)), text.length);
}
