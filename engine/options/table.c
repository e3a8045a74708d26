/* The engine's settings.
 *
 * A row describes a member of platen_options. From it come the default, the key in a folder's
 * _settings.json, and the daemon's flag, variable, key and line of help. Its first macro says
 * where a value applies:
 *
 *   ENGINE      everywhere; a folder may not set it
 *   PER_FILE    to compiling a file; read it from `parse->options` or platen_file_options()
 *   PER_RENDER  to a whole render; read it from platen_render_options() */
#include "options/options.h"

#define MEMBER(member, where)                                                                      \
    .name = #member, .offset = offsetof(platen_options, member), .scope = (where)
#define ENGINE(member) MEMBER(member, PLATEN_SCOPE_ENGINE)
#define PER_FILE(member) MEMBER(member, PLATEN_SCOPE_FILE)
#define PER_RENDER(member) MEMBER(member, PLATEN_SCOPE_RENDER)

#define BOOLEAN(initial) .type = PLATEN_SETTING_BOOLEAN, .fallback = #initial
#define TYPED(kind, shown, initial)                                                                \
    .type = PLATEN_SETTING_##kind, .argument = (shown), .fallback = (initial)

/* clang-format off */
static const platen_setting settings[] = {
    {.heading = "Rendering",
     PER_FILE(syntax), TYPED(SYNTAX, "SYNTAX", "jinja"),
     .help = "for files whose extension names no syntax"},
    {PER_RENDER(undefined), TYPED(CHOICE, "lenient|strict|chainable", "lenient"),
     .least = PLATEN_UNDEFINED_LENIENT,
     .help = "what a missing value does"},
    {PER_RENDER(nulls), TYPED(CHOICE, "auto|python|missing", "auto"),
     .least = PLATEN_NULLS_AUTO,
     .help = "python prints a null as None; auto does so outside e-mails"},
    {PER_RENDER(fail_on_warning), BOOLEAN(false),
     .help = "a render that would warn fails instead, and so does a check"},
    {PER_RENDER(check_ignore), TYPED(LIST, "CODE,...", NULL),
     .help = "warnings that check and the preview leave out"},
    {PER_FILE(autoescape), TYPED(CHOICE, "auto|on|off", "auto"),
     .help = "auto escapes each file for the format that its extension names"},
    {PER_FILE(escape), TYPED(CHOICE, "contextual|plain", "contextual"),
     .help = "plain is Jinja2's escaping, the same everywhere"},
    {PER_RENDER(layout), TYPED(ANY_TEXT, "NAME", NULL),
     .help = "wraps each HTML template in Handlebars, Mustache or Liquid"},
    {ENGINE(locale), TYPED(NAME, "LOCALE", "en"),
     .help = "for requests that name none"},
    {ENGINE(timezone), TYPED(NAME, "ZONE", "UTC"),
     .help = "for requests that name none"},
    {ENGINE(max_output), TYPED(SIZE, "SIZE", "64MiB"), .least = 1, .most = 0x1p40,
     .help = "the most that one render may print"},
    {ENGINE(max_memory), TYPED(SIZE, "SIZE", "256MiB"), .least = 1, .most = 0x1p40,
     .help = "the most that one render may allocate"},
    {ENGINE(render_timeout), TYPED(SECONDS, "SECONDS", "5"), .least = 0.001, .most = 86400,
     .help = "the longest that one render may take"},

    {.heading = "E-mail",
     PER_RENDER(images), TYPED(CHOICE, "auto|url|embed|keep", "auto"),
     .least = PLATEN_IMAGES_AUTO,
     .help = "what becomes of an image that names a file in the directory"},
    {PER_RENDER(asset_url), TYPED(OPTIONAL_TEXT, "URL", NULL),
     .help = "where the directory's images are published"},
    {PER_RENDER(minify), BOOLEAN(false),
     .help = "drop what no mail client needs from an e-mail's HTML"},

    {.heading = "Jinja",
     PER_FILE(trim_blocks), BOOLEAN(false),
     .help = "drop the line break after a block tag"},
    {PER_FILE(lstrip_blocks), BOOLEAN(false),
     .help = "drop the indentation before a block tag"},
    {PER_FILE(trans_trimmed), BOOLEAN(false),
     .help = "join the lines of every trans block"},
    {PER_FILE(keep_trailing_newline), BOOLEAN(false),
     .help = "keep a template's last line break"},
    {PER_FILE(newline_sequence), TYPED(NEWLINE, "\\n|\\r\\n|\\r", "\\n"),
     .help = "what a template's line breaks become"},
    {PER_FILE(block_start_string), TYPED(TEXT, "TEXT", "{%"),
     .help = "opens a block tag"},
    {PER_FILE(block_end_string), TYPED(TEXT, "TEXT", "%}"),
     .help = "closes a block tag"},
    {PER_FILE(variable_start_string), TYPED(TEXT, "TEXT", "{{"),
     .help = "opens an expression"},
    {PER_FILE(variable_end_string), TYPED(TEXT, "TEXT", "}}"),
     .help = "closes an expression"},
    {PER_FILE(comment_start_string), TYPED(TEXT, "TEXT", "{#"),
     .help = "opens a comment"},
    {PER_FILE(comment_end_string), TYPED(TEXT, "TEXT", "#}"),
     .help = "closes a comment"},
    {PER_FILE(line_statement_prefix), TYPED(OPTIONAL_TEXT, "TEXT", NULL),
     .help = "makes a line a block tag"},
    {PER_FILE(line_comment_prefix), TYPED(OPTIONAL_TEXT, "TEXT", NULL),
     .help = "makes the rest of a line a comment"},

    {.heading = "Other syntaxes",
     PER_FILE(tlite_errors), BOOLEAN(false),
     .help = "TemplateLite: a missing value fails the render"},
    {PER_FILE(tlite_default), TYPED(ANY_TEXT, "TEXT", NULL),
     .help = "TemplateLite: printed in place of a missing value"},
    {PER_FILE(tlite_remove_indentation), BOOLEAN(true),
     .help = "TemplateLite: drop spaces at the start of lines and after tags"},
    {PER_FILE(moo_begin), TYPED(ANY_TEXT, "TEXT", "{"),
     .help = "MooTools: opens a tag"},
    {PER_FILE(moo_end), TYPED(ANY_TEXT, "TEXT", "}"),
     .help = "MooTools: closes a tag"},
};
/* clang-format on */

const platen_setting *platen_setting_at(size_t index)
{
    return index < PLATEN_COUNT(settings) ? &settings[index] : NULL;
}

platen_options platen_default_options(void)
{
    platen_options options = {.serve_stale = true};
    for (size_t i = 0; i < PLATEN_COUNT(settings); i++) {
        platen_setting_set_default(&settings[i], &options);
    }
    return options;
}
