/* Reads an upload line by line, holding one line at a time. The upload may start with a
 * byte order mark and may be UTF-16; the lines are UTF-8. */
#ifndef SERVER_API_LINES_H
#define SERVER_API_LINES_H

#include "transport/upload.h"

typedef enum lines_encoding { LINES_UTF8, LINES_UTF16_LITTLE, LINES_UTF16_BIG } lines_encoding;

typedef struct lines {
    const upload *source;
    size_t max_length;
    lines_encoding encoding;

    size_t offset; /* in the source, of the first byte not yet in the window */
    char *window;
    size_t capacity;
    size_t start; /* the window's unread part */
    size_t end;
    bool is_skipping; /* the rest of a line that is too long */
} lines;

typedef enum line_result {
    LINE_READ,
    LINE_TOO_LONG,
    LINE_SKIPPED, /* a further piece of the line that was too long */
    LINE_NONE_LEFT,
    LINE_FAILED
} line_result;

/* End with lines_free(). */
lines lines_open(const upload *source, size_t max_length);
/* The line comes without its line break, and is valid until the next call. No call reads
 * much more than `max_length` bytes, so a line that is too long may come in several pieces. */
line_result lines_next(lines *self, platen_text *line);
void lines_free(lines *self);

#endif
