/* Splits an upload into lines, through a window that moves over it. */
#include "api/lines.h"

#include <stdlib.h>
#include <string.h>

#define READ_SIZE ((size_t)64 << 10)
/* As UTF-8, this much takes three quarters of READ_SIZE at most. */
#define UTF16_READ_SIZE (READ_SIZE / 2)

static const char *const marks[] = {[LINES_UTF8] = "\xEF\xBB\xBF",
                                    [LINES_UTF16_LITTLE] = "\xFF\xFE",
                                    [LINES_UTF16_BIG] = "\xFE\xFF"};

lines lines_open(const upload *source, size_t max_length)
{
    lines self = {.source = source, .max_length = max_length};
    char start[4] = "";
    ssize_t length = upload_read(source, start, sizeof start, 0);
    for (lines_encoding each = LINES_UTF8; each <= LINES_UTF16_BIG; each++) {
        if (strncmp(start, marks[each], strlen(marks[each])) == 0) {
            self.encoding = each;
            self.offset = strlen(marks[each]);
            return self;
        }
    }
    /* JSON starts with ASCII, so in UTF-16 every other byte is NUL at first. */
    if (length == sizeof start && !start[0] == !start[2] && !start[1] == !start[3] &&
        !start[0] != !start[1]) {
        self.encoding = start[0] ? LINES_UTF16_LITTLE : LINES_UTF16_BIG;
    }
    return self;
}

static bool read_utf8(lines *self)
{
    ssize_t length = upload_read(self->source, self->window + self->end, READ_SIZE, self->offset);
    if (length <= 0) {
        return false;
    }
    self->offset += (size_t)length;
    self->end += (size_t)length;
    return true;
}

/* The window's free part holds a mark and the raw bytes, and then their conversion. */
static bool read_utf16(lines *self)
{
    enum { UNIT = 2 };
    char *marked = self->window + self->end;
    char *raw = mempcpy(marked, marks[self->encoding], UNIT);
    ssize_t count = upload_read(self->source, raw, UTF16_READ_SIZE, self->offset);
    if (count <= 0) {
        return false;
    }
    size_t length = (size_t)count;
    size_t high_byte = self->encoding == LINES_UTF16_LITTLE;
    if (length == UTF16_READ_SIZE &&
        ((unsigned char)raw[length - UNIT + high_byte] & 0xFC) == 0xD8) {
        length -= UNIT; /* the first half of a surrogate pair waits for the second */
    }
    /* A NUL would make it all binary. Another control character spoils only its own line. */
    for (size_t at = 0; at + 1 < length; at += UNIT) {
        if (raw[at] == 0 && raw[at + 1] == 0) {
            raw[at + !high_byte] = 1;
        }
    }
    platen_output text;
    if (platen_decode_text(marked, UNIT + length, &text, NULL) != PLATEN_OK) {
        return false;
    }
    memcpy(marked, text.bytes, text.length);
    self->offset += length;
    self->end += text.length;
    free(text.bytes);
    return true;
}

/* Moves the unread part to the front and reads more behind it. */
static bool read_more(lines *self)
{
    if (self->start > 0) {
        memmove(self->window, self->window + self->start, self->end - self->start);
        self->end -= self->start;
        self->start = 0;
    }
    if (self->capacity - self->end < READ_SIZE) {
        size_t capacity = 2 * self->end + READ_SIZE;
        char *window = realloc(self->window, capacity);
        if (!window) {
            return false;
        }
        self->window = window;
        self->capacity = capacity;
    }
    return self->encoding == LINES_UTF8 ? read_utf8(self) : read_utf16(self);
}

/* Takes `length` bytes as the line, and the line break after them if there is one. */
static line_result take_line(lines *self, size_t length, platen_text *line)
{
    *line = (platen_text){self->window + self->start, length};
    self->start += length < self->end - self->start ? length + 1 : length;
    if (length > 0 && line->bytes[length - 1] == '\r') {
        line->length--;
    }
    return line->length > self->max_length ? LINE_TOO_LONG : LINE_READ;
}

line_result lines_next(lines *self, platen_text *line)
{
    if (self->start == self->end && self->offset == self->source->length) {
        return LINE_NONE_LEFT;
    }
    size_t length = 0;
    for (;;) {
        size_t unread = self->end - self->start;
        const char *found = length < unread
                                ? memchr(self->window + self->start + length, '\n', unread - length)
                                : NULL;
        length = found ? (size_t)(found - self->window) - self->start : unread;
        bool is_whole = found || self->offset == self->source->length;
        if (is_whole || length > self->max_length + strlen("\r")) {
            bool was_skipping = self->is_skipping;
            self->is_skipping = !is_whole;
            line_result result = take_line(self, length, line);
            return was_skipping ? LINE_SKIPPED : result;
        }
        if (!read_more(self)) {
            return LINE_FAILED;
        }
    }
}

void lines_free(lines *self)
{
    free(self->window);
}
