/* A hash that is the same in every process and on every machine, unlike platen_text_hash(). */
#ifndef PLATEN_SNAPSHOT_DIGEST_H
#define PLATEN_SNAPSHOT_DIGEST_H

#include "core/text.h"

/* Each returns `digest` with more mixed in. Start from 0. */
uint64_t platen_digest_number(uint64_t digest, uint64_t number);
uint64_t platen_digest_text(uint64_t digest, platen_text text);

#endif
