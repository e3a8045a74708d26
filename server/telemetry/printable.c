/* Replaces control characters and invalid UTF-8 with something that can be shown. */
#include "telemetry/printable.h"

#include <string.h>
#include <unicode/utf8.h>

static bool is_control(UChar32 character)
{
    return character < 0x20 || (character >= 0x7F && character <= 0x9F) || character == 0x2028 ||
           character == 0x2029;
}

platen_text printable_next(platen_text *text, char escape[ESCAPE_SIZE])
{
    const char *start = text->bytes;
    int32_t available = text->length < U8_MAX_LENGTH ? (int32_t)text->length : U8_MAX_LENGTH;
    int32_t length = 0;
    UChar32 character;
    U8_NEXT((const uint8_t *)start, length, available, character);
    text->bytes += length;
    text->length -= (size_t)length;

    if (character < 0) {
        return (platen_text){"\xEF\xBF\xBD", 3};
    }
    if (character == '\n') {
        return (platen_text){"\\n", 2};
    }
    if (is_control(character)) {
        snprintf(escape, ESCAPE_SIZE, "\\u%04x", (unsigned)(uint16_t)character);
        return (platen_text){escape, 6};
    }
    return (platen_text){start, (size_t)length};
}

void printable_write(FILE *stream, const char *string)
{
    platen_text text = {string, strlen(string)};
    while (text.length > 0) {
        char escape[ESCAPE_SIZE];
        platen_text next = printable_next(&text, escape);
        fwrite(next.bytes, 1, next.length, stream);
    }
}
