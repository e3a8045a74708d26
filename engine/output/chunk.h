/* A run of a template's literal text, and what it remembers to make following HTML cheap. */
#ifndef PLATEN_OUTPUT_CHUNK_H
#define PLATEN_OUTPUT_CHUNK_H

#include <stdatomic.h>

#include "core/text.h"

/* Starts from no state that exists, not even the unknown one. */
#define PLATEN_NO_TRANSITION UINT64_MAX

typedef struct platen_chunk {
    platen_text text;
    /* The first HTML states it was met in (low half) and where it led from them (high half).
     * Each is written once, by whichever render gets there first. From any other state the
     * text is scanned each time. */
    _Atomic uint64_t transitions[2];
    char head[32]; /* the first bytes again, so that short text is copied in one fixed move */
} platen_chunk;

#endif
