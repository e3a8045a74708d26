/* Scanning 16 bytes at a time, with SSE2 on x86-64 and NEON on arm64.
 *
 * A block is one of the compiler's vectors, so C's operators work on all its bytes at once:
 *
 *     platen_block block = platen_block_load(text);
 *     unsigned found = platen_block_bits((block == '<') | (block == '&'));
 *
 * Bit 0 of `found` stands for the first byte. Other processors, and a build with
 * PLATEN_PORTABLE, leave PLATEN_SIMD undefined and go byte by byte. */
#ifndef PLATEN_CORE_SIMD_H
#define PLATEN_CORE_SIMD_H

#include <stdint.h>
#include <string.h>

enum { PLATEN_BLOCK_SIZE = 16 };

#if !defined(PLATEN_PORTABLE) && (defined(__SSE2__) || defined(__AARCH64EL__))
#define PLATEN_SIMD 1

#ifdef __SSE2__
#include <emmintrin.h>
#else
#include <arm_neon.h>
#endif

/* The bytes are signed, so those beyond ASCII are below zero. */
typedef signed char platen_block __attribute__((vector_size(PLATEN_BLOCK_SIZE)));

static inline platen_block platen_block_load(const char *bytes)
{
    platen_block block;
    memcpy(&block, bytes, sizeof block);
    return block;
}

static inline void platen_block_store(char *bytes, platen_block block)
{
    memcpy(bytes, &block, sizeof block);
}

static inline platen_block platen_block_of_words(uint64_t first, uint64_t second)
{
    typedef uint64_t words __attribute__((vector_size(PLATEN_BLOCK_SIZE)));
    return (platen_block)(words){first, second};
}

/* Shifts the range down to the least signed byte, so that one comparison tests both ends. */
static inline platen_block platen_block_within(platen_block block, int first, int last)
{
    typedef unsigned char wrapping __attribute__((vector_size(PLATEN_BLOCK_SIZE)));
    platen_block shifted = (platen_block)((wrapping)block + (unsigned char)(0x80 - first));
    return shifted < (signed char)(last - first - 0x7F);
}

/* A bit for each byte that is below zero: a comparison that held, or a byte beyond ASCII. */
static inline unsigned platen_block_bits(platen_block block)
{
#ifdef __SSE2__
    return (unsigned)_mm_movemask_epi8((__m128i)block);
#else
    const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
    uint8x16_t bits = (uint8x16_t)(block < 0) & weights;
    return vaddv_u8(vget_low_u8(bits)) | (unsigned)vaddv_u8(vget_high_u8(bits)) << 8;
#endif
}
#endif

/* The place of the first byte among `bits`, which is not 0. */
static inline size_t platen_first_bit(unsigned bits)
{
    return (unsigned)__builtin_ctz(bits);
}

#endif
