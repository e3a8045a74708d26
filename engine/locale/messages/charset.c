/* The charset that a catalog declares, and conversion from it with ICU. */
#include <unicode/ucnv.h>

#include "locale/messages/gettext_files.h"

bool platen_po_legacy_charset(platen_text bytes, char out[PLATEN_CHARSET_SIZE])
{
    size_t field = platen_text_find(bytes, PLATEN_TEXT("\"Content-Type:"), 0);
    field = field == PLATEN_NOT_FOUND ? 0 : field;
    size_t at = platen_text_find(bytes, PLATEN_TEXT("charset="), field);
    if (at == PLATEN_NOT_FOUND) {
        return false;
    }
    platen_text name = platen_text_trim(platen_text_from(bytes, at + strlen("charset=")));
    size_t length = 0;
    for (; length < name.length && platen_is_charset_byte(name.bytes[length]); length++) {
        if (length == PLATEN_CHARSET_SIZE - 1) {
            return false;
        }
        out[length] = name.bytes[length];
    }
    out[length] = '\0';
    /* Windows puts its quotes and its euro sign into files that claim to be Latin-1. */
    if (ucnv_compareNames(out, "ISO-8859-1") == 0 || ucnv_compareNames(out, "latin1") == 0) {
        memcpy(out, "windows-1252", sizeof "windows-1252");
    }
    return length > 0 && !platen_text_starts_caseless(name, PLATEN_TEXT("UTF"));
}

static void convert(platen_buffer *out, platen_text bytes, UConverter *from, UErrorCode *status)
{
    /* No charset has a byte that takes more than four in UTF-8. */
    if (bytes.length > INT32_MAX / 4 || !platen_buffer_reserve(out, 4 * bytes.length + 1)) {
        *status = U_MEMORY_ALLOCATION_ERROR;
        return;
    }
    ucnv_setToUCallBack(from, UCNV_TO_U_CALLBACK_STOP, NULL, NULL, NULL, status);
    int32_t length = ucnv_toAlgorithmic(UCNV_UTF8, from, out->bytes + out->length,
                                        (int32_t)(4 * bytes.length + 1), bytes.bytes,
                                        (int32_t)bytes.length, status);
    out->length += U_SUCCESS(*status) ? (size_t)length : 0;
}

bool platen_convert_charset(platen_buffer *out, platen_text bytes, const char *charset)
{
    UErrorCode status = U_ZERO_ERROR;
    UConverter *from = ucnv_open(charset, &status);
    if (U_SUCCESS(status)) {
        convert(out, bytes, from, &status);
    }
    ucnv_close(from);
    out->failed = out->failed || status == U_MEMORY_ALLOCATION_ERROR;
    return U_SUCCESS(status);
}
