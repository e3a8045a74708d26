/* The media types of files that are attached or shown rather than rendered. */
#include "core/path.h"
#include "mail/mime/attachment.h"
#include "snapshot/assets.h"

#define OFFICE "application/vnd.openxmlformats-officedocument."

/* Of two extensions for a type, the first is given to an attachment that has no name. */
static const struct {
    const char *extension;
    const char *type;
} types[] = {
    {".png", "image/png"},
    {".jpg", "image/jpeg"},
    {".jpeg", "image/jpeg"},
    {".gif", "image/gif"},
    {".webp", "image/webp"},
    {".avif", "image/avif"},
    {".heic", "image/heic"},
    {".svg", "image/svg+xml"},
    {".ico", "image/vnd.microsoft.icon"},
    {".bmp", "image/bmp"},
    {".tif", "image/tiff"},
    {".tiff", "image/tiff"},
    {".woff", "font/woff"},
    {".woff2", "font/woff2"},
    {".ttf", "font/ttf"},
    {".otf", "font/otf"},
    {".eot", "application/vnd.ms-fontobject"},
    {".pdf", "application/pdf"},
    {".zip", "application/zip"},
    {".gz", "application/gzip"},
    {".mp3", "audio/mpeg"},
    {".wav", "audio/wav"},
    {".mp4", "video/mp4"},
    {".webm", "video/webm"},
    {".doc", "application/msword"},
    {".xls", "application/vnd.ms-excel"},
    {".ppt", "application/vnd.ms-powerpoint"},
    {".docx", OFFICE "wordprocessingml.document"},
    {".xlsx", OFFICE "spreadsheetml.sheet"},
    {".pptx", OFFICE "presentationml.presentation"},
    {".odt", "application/vnd.oasis.opendocument.text"},
    {".ods", "application/vnd.oasis.opendocument.spreadsheet"},
    {".rtf", "application/rtf"},
    {".epub", "application/epub+zip"},
    {".pkpass", "application/vnd.apple.pkpass"},
    {".eml", "message/rfc822"},
    {".vcf", "text/vcard"},
    {".tsv", "text/tab-separated-values"},
    {".txt", "text/plain"},
    {".html", "text/html"},
    {".htm", "text/html"},
    {".css", "text/css"},
    {".csv", "text/csv"},
    {".ics", "text/calendar"},
    {".md", "text/markdown"},
    {".xml", "application/xml"},
    {".json", "application/json"},
};

const char *platen_type_of_name(platen_text name)
{
    platen_text extension = platen_path_take_extension(&name);
    for (size_t i = 0; i < PLATEN_COUNT(types); i++) {
        if (platen_text_equal_caseless(extension, platen_text_of(types[i].extension))) {
            return types[i].type;
        }
    }
    return NULL;
}

const char *platen_extension_of_type(platen_text content_type)
{
    for (size_t i = 0; i < PLATEN_COUNT(types); i++) {
        if (platen_mime_type_is(content_type, types[i].type)) {
            return types[i].extension;
        }
    }
    return "";
}

bool platen_is_asset_name(const char *name)
{
    return name[0] != '.' && !strstr(name, "/.") && platen_type_of_name(platen_text_of(name)) &&
           platen_file_kind_of(name) == PLATEN_FILE_IGNORED;
}
