/* Percent-encoding, for URLs and for file names in headers. */
#include "mail/percent.h"

void platen_add_percent_encoded(platen_buffer *out, platen_text text, bool (*is_plain)(char))
{
    static const char hex[] = "0123456789ABCDEF";
    for (size_t i = 0; i < text.length; i++) {
        char c = text.bytes[i];
        if (is_plain(c)) {
            platen_buffer_add_byte(out, c);
        } else {
            char escape[] = {'%', hex[(unsigned char)c >> 4], hex[c & 15]};
            platen_buffer_add(out, (platen_text){escape, sizeof escape});
        }
    }
}

void platen_add_percent_decoded(platen_buffer *out, platen_text text)
{
    for (size_t i = 0; i < text.length; i++) {
        int high =
            text.bytes[i] == '%' && i + 2 < text.length ? platen_hex_digit(text.bytes[i + 1]) : -1;
        int low = high >= 0 ? platen_hex_digit(text.bytes[i + 2]) : -1;
        platen_buffer_add_byte(out, (char)(low >= 0 ? high * 16 + low : text.bytes[i]));
        i += low >= 0 ? 2 : 0;
    }
}
