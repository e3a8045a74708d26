/* Reads files into memory. */
#include "files/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int fill(int descriptor, size_t capacity, size_t most, platen_output *out)
{
    for (;; capacity *= 2) {
        capacity = capacity < most ? capacity : most;
        char *grown = realloc(out->bytes, capacity + 1);
        if (!grown) {
            return ENOMEM;
        }
        out->bytes = grown;
        ssize_t count = -1;
        while (out->length < capacity && count != 0) {
            count = read(descriptor, out->bytes + out->length, capacity - out->length);
            if (count < 0 && errno != EINTR) {
                return errno;
            }
            out->length += count > 0 ? (size_t)count : 0;
        }
        if (count == 0 || out->length == most) {
            out->bytes[out->length] = '\0';
            return 0;
        }
    }
}

int file_read(int descriptor, size_t expected, size_t most, platen_output *out)
{
    *out = (platen_output){0};
    int failure = fill(descriptor, expected + 1, most, out);
    if (failure) {
        free(out->bytes);
        *out = (platen_output){0};
    }
    return failure;
}

int file_read_text(const char *path, size_t limit, platen_output *out, bool *guessed)
{
    int descriptor = path ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (descriptor < 0) {
        return errno;
    }
    platen_output raw;
    int failure = file_read(descriptor, 4096, limit + 1, &raw);
    if (path) {
        close(descriptor);
    }
    if (!failure && raw.length > limit) {
        failure = EFBIG;
    }
    if (!failure) {
        platen_status status = platen_decode_text(raw.bytes, raw.length, out, guessed);
        if (status != PLATEN_OK) {
            failure = status == PLATEN_ERROR_MEMORY ? ENOMEM : EILSEQ;
        }
    }
    free(raw.bytes);
    return failure;
}

/* In CP932, every kana starts with the byte that Windows-1252 reads as one of these. */
static bool starts_kana(const char *at)
{
    return strncmp(at, "\u201A", strlen("\u201A")) == 0 ||
           strncmp(at, "\u0192", strlen("\u0192")) == 0;
}

static const char *next_character(const char *at)
{
    at += *at != '\0';
    while (((unsigned char)*at & 0xC0) == 0x80) {
        at++;
    }
    return at;
}

bool file_looks_multibyte(platen_output text)
{
    for (const char *at = text.bytes; *at; at = next_character(at)) {
        /* The five bytes that Windows-1252 leaves unassigned became U+0081 to U+009D. */
        bool is_unassigned = (unsigned char)at[0] == 0xC2 && (unsigned char)at[1] < 0xA0;
        if (is_unassigned || (starts_kana(at) && starts_kana(next_character(next_character(at))))) {
            return true;
        }
    }
    return false;
}

const char *file_describe_error(int number)
{
    return number == EILSEQ ? "Not a text file" : strerror(number);
}
