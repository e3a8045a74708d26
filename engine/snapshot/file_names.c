/* What a file's name says: its kind, its media type and escaper, and its locale. */
#include "snapshot/file_names.h"

#include "core/path.h"
#include "output/escaper.h"
#include "syntax/syntax.h"

#define UTF8(type) type "; charset=utf-8"
#define CATALOG_DIRECTORY "locales/"

/* The first row also serves every other name. */
static const platen_media media_types[] = {
    {".txt", UTF8("text/plain"), PLATEN_MEDIA_TEXT, NULL},
    {".html", UTF8("text/html"), PLATEN_MEDIA_HTML, &platen_html_escaper},
    {".htm", UTF8("text/html"), PLATEN_MEDIA_HTML, &platen_html_escaper},
    {".xml", UTF8("application/xml"), PLATEN_MEDIA_XML, &platen_xml_escaper},
    {".xhtml", UTF8("application/xhtml+xml"), PLATEN_MEDIA_XML, &platen_xhtml_escaper},
    {".svg", UTF8("image/svg+xml"), PLATEN_MEDIA_XML, &platen_xhtml_escaper},
    {".mjml", UTF8("text/mjml"), PLATEN_MEDIA_XML, &platen_mjml_escaper},
    {".json", UTF8("application/json"), PLATEN_MEDIA_TEXT, &platen_json_escaper},
    {".css", UTF8("text/css"), PLATEN_MEDIA_TEXT, NULL},
    {".js", UTF8("text/javascript"), PLATEN_MEDIA_TEXT, NULL},
    {".csv", UTF8("text/csv"), PLATEN_MEDIA_TEXT, &platen_csv_escaper},
    {".tsv", UTF8("text/tab-separated-values"), PLATEN_MEDIA_TEXT, &platen_tsv_escaper},
    {".ics", UTF8("text/calendar"), PLATEN_MEDIA_TEXT, &platen_icalendar_escaper},
    {".md", UTF8("text/markdown"), PLATEN_MEDIA_TEXT, NULL},
    {".yaml", UTF8("application/yaml"), PLATEN_MEDIA_TEXT, NULL},
    {".yml", UTF8("application/yaml"), PLATEN_MEDIA_TEXT, NULL},
};

static const char *const ignored_endings[] = {
    /* What editors and merges leave behind. */
    "~", "#", ".swp", ".swo", ".swx", ".bak", ".tmp", ".orig", ".rej", "___jb_tmp___",
    "___jb_old___",
    /* Images, fonts and other binary files. */
    ".png", ".jpg", ".jpeg", ".gif", ".webp", ".avif", ".ico", ".bmp", ".tif", ".tiff", ".psd",
    ".woff", ".woff2", ".ttf", ".otf", ".eot", ".pdf", ".zip", ".gz", ".mp3", ".mp4", ".webm",
    ".wav", ".heic", ".docx", ".xlsx", ".pptx", ".odt", ".ods", ".epub", ".pkpass",
    /* The blank form of a gettext catalog. */
    ".pot"};

/* Vim makes a file named 4913 to see whether it may write to a directory. */
static const char *const ignored_names[] = {"4913", "Thumbs.db", "desktop.ini"};

static bool is_ignored(platen_text name)
{
    if (name.length == 0 || name.bytes[0] == '.' ||
        platen_text_find(name, PLATEN_TEXT("/."), 0) != PLATEN_NOT_FOUND) {
        return true;
    }
    for (size_t i = 0; i < PLATEN_COUNT(ignored_endings); i++) {
        if (platen_text_ends_caseless(name, platen_text_of(ignored_endings[i]))) {
            return true;
        }
    }
    platen_text base = platen_path_base(name);
    for (size_t i = 0; i < PLATEN_COUNT(ignored_names); i++) {
        if (platen_text_equal_caseless(base, platen_text_of(ignored_names[i]))) {
            return true;
        }
    }
    return false;
}

platen_file_kind platen_file_kind_of(const char *name)
{
    platen_text text = platen_text_of(name);
    if (is_ignored(text)) {
        return PLATEN_FILE_IGNORED;
    }
    if (platen_text_equal_caseless(text, PLATEN_TEXT(PLATEN_GLOBALS_FILE))) {
        return PLATEN_FILE_GLOBALS;
    }
    if (platen_text_ends_caseless(text, PLATEN_TEXT(".sample.json"))) {
        return PLATEN_FILE_SAMPLE;
    }
    /* Other catalogs are told by their content: see catalogs.c. */
    bool is_catalog = platen_text_ends_caseless(text, PLATEN_TEXT(".mo")) ||
                      (platen_text_starts_caseless(text, PLATEN_TEXT(CATALOG_DIRECTORY)) &&
                       platen_text_ends_caseless(text, PLATEN_TEXT(".po")));
    return is_catalog ? PLATEN_FILE_CATALOG : PLATEN_FILE_TEMPLATE;
}

static bool take_subject_mark(platen_text *stem)
{
    bool present = platen_text_ends_caseless(*stem, PLATEN_TEXT(".subject"));
    if (present) {
        platen_path_take_extension(stem);
    }
    return present;
}

static bool take_locale(platen_text *stem, platen_locale_tag *tag)
{
    platen_text rest = *stem;
    platen_text extension = platen_path_take_extension(&rest);
    bool present =
        extension.length > 0 && platen_locale_tag_parse(platen_text_from(extension, 1), tag);
    *stem = present ? rest : *stem;
    return present;
}

static const platen_media *find_media(platen_text extension)
{
    for (size_t i = 0; i < PLATEN_COUNT(media_types); i++) {
        if (platen_text_equal_caseless(extension, platen_text_of(media_types[i].extension))) {
            return &media_types[i];
        }
    }
    return NULL;
}

/* Any other ending is taken for a part of the name, as in order.shipped.hbs. Such a file is
 * HTML, which errs on the side of escaping. */
static bool names_a_format(platen_text extension)
{
    static const char *const other_formats[] = {
        ".sql", ".toml", ".ini", ".conf", ".cfg", ".env", ".properties", ".sh",
        ".py",  ".rb",   ".tex", ".rst",  ".vcf", ".log", ".markdown",   ".scss"};
    for (size_t i = 0; i < PLATEN_COUNT(other_formats); i++) {
        if (platen_text_equal_caseless(extension, platen_text_of(other_formats[i]))) {
            return true;
        }
    }
    return find_media(extension) != NULL;
}

/* Removes the syntax's extension and the one before it, and returns the latter. Where the
 * syntax lets that be left out, it returns the one that is implied. */
static platen_text take_extensions(platen_text *name)
{
    const platen_syntax *syntax = platen_syntax_of_file(*name, name);
    platen_text whole = *name;
    platen_text extension = platen_path_take_extension(name);
    if (!syntax || !syntax->defaults_to_html || names_a_format(extension)) {
        return extension;
    }
    if (platen_text_equal_caseless(extension, PLATEN_TEXT(".text"))) {
        return PLATEN_TEXT(".txt");
    }
    *name = whole;
    platen_locale_tag tag;
    bool is_subject =
        take_subject_mark(&whole) || (take_locale(&whole, &tag) && take_subject_mark(&whole));
    return is_subject ? PLATEN_TEXT(".txt") : PLATEN_TEXT(".html");
}

platen_text platen_extensions_of(platen_text name)
{
    platen_text stem = name;
    take_extensions(&stem);
    return platen_text_from(name, stem.length);
}

const platen_media *platen_media_of(platen_text name)
{
    const platen_media *media = find_media(take_extensions(&name));
    return media ? media : &media_types[0];
}

bool platen_is_implied_html(platen_text name)
{
    platen_text stem;
    return platen_syntax_of_file(name, &stem) && platen_media_of(name)->kind == PLATEN_MEDIA_HTML &&
           platen_extensions_of(name).length == name.length - stem.length;
}

bool platen_is_text_name(platen_text name)
{
    return platen_syntax_of_file(name, &name) || find_media(take_extensions(&name));
}

bool platen_is_subject_name(platen_text name)
{
    platen_locale_tag tag;
    bool is_text = platen_text_equal_caseless(take_extensions(&name), PLATEN_TEXT(".txt"));
    take_locale(&name, &tag);
    return is_text && take_subject_mark(&name);
}

static void add_name(platen_buffer *out, platen_text stem, bool is_subject, platen_text extension)
{
    platen_buffer_add(out, stem);
    platen_buffer_add_string(out, is_subject ? ".subject" : "");
    for (size_t i = 0; i < extension.length; i++) {
        platen_buffer_add_byte(out, platen_lower(extension.bytes[i]));
    }
}

void platen_add_family_name(platen_buffer *out, platen_text name)
{
    platen_text extension = take_extensions(&name);
    bool is_subject = take_subject_mark(&name);
    add_name(out, name, is_subject, extension);
}

/* A subject's locale may stand on either side: receipt.de.subject.txt, receipt.subject.de.txt. */
bool platen_add_variant_family_name(platen_buffer *out, platen_text name, platen_locale_tag *tag)
{
    platen_text extension = take_extensions(&name);
    bool is_subject = take_subject_mark(&name);
    if (!take_locale(&name, tag)) {
        return false;
    }
    is_subject = is_subject || take_subject_mark(&name);
    add_name(out, name, is_subject, extension);
    return true;
}
