/* Finding the known name nearest to a misspelt one, for "did you mean". */
#include "core/text.h"

enum { LONGEST_COMPARED = 128 };

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours, ignoring case. */
static size_t edit_distance(platen_text a, platen_text b)
{
    size_t rows[3][LONGEST_COMPARED + 1];
    for (size_t j = 0; j <= b.length; j++) {
        rows[0][j] = j;
    }
    for (size_t i = 1; i <= a.length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b.length; j++) {
            bool same = platen_lower(a.bytes[i - 1]) == platen_lower(b.bytes[j - 1]);
            row[j] = smaller(smaller(row[j - 1], above[j]) + 1, above[j - 1] + !same);
            if (i > 1 && j > 1 && a.bytes[i - 1] == b.bytes[j - 2] &&
                a.bytes[i - 2] == b.bytes[j - 1]) {
                row[j] = smaller(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return rows[a.length % 3][b.length];
}

void platen_suggestion_offer(platen_suggestion *suggestion, platen_text candidate)
{
    platen_text wanted = suggestion->wanted;
    if (wanted.length > LONGEST_COMPARED || candidate.length > LONGEST_COMPARED) {
        return;
    }
    size_t tolerance = wanted.length / 3 + 1;
    size_t gap = wanted.length > candidate.length ? wanted.length - candidate.length
                                                  : candidate.length - wanted.length;
    size_t distance = gap > tolerance ? gap : edit_distance(wanted, candidate);
    /* A name that lacks its ending is near too, and one that lacks just an extension,
     * as "receipt" for "receipt.html", is as near as can be. */
    bool is_longer =
        candidate.length > wanted.length && platen_text_starts_caseless(candidate, wanted);
    if (is_longer && wanted.length > 0 && candidate.bytes[wanted.length] == '.') {
        distance = 0;
    } else if (is_longer && wanted.length >= 3 && distance > tolerance) {
        distance = tolerance;
    }
    if (distance <= tolerance && (!suggestion->best.bytes || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
