/* Reads files into memory. Each function returns 0 or an errno value, and on 0 the
 * caller frees `out->bytes`. */
#ifndef SERVER_FILES_FILE_H
#define SERVER_FILES_FILE_H

#include "platen.h"

/* Reads to the end, or until it has `most` bytes. `expected` is a hint. */
int file_read(int descriptor, size_t expected, size_t most, platen_output *out);

/* Reads a file or pipe, or standard input for NULL, and converts it as
 * platen_decode_text() does. Beyond `limit` bytes it gives EFBIG, and for binary
 * content EILSEQ. */
int file_read_text(const char *path, size_t limit, platen_output *out, bool *guessed);

/* Whether text that was read as Windows-1252 shows signs of an East Asian encoding. */
bool file_looks_multibyte(platen_output text);

/* Like strerror(), with plainer words for EILSEQ. */
const char *file_describe_error(int number);

#define GUESSED_ENCODING_WARNING "this is not UTF-8, so it was read as Windows-1252"

#endif
