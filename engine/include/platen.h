/* platen: templates and JSON in, text or a finished e-mail out.
 *
 * An engine holds options and registered callbacks. A builder turns files into
 * an immutable snapshot. A renderer holds one thread's working memory and
 * renders from any snapshot of its engine.
 *
 * Threads: once callbacks are registered, engines and snapshots may be shared
 * freely. A builder or renderer belongs to one thread at a time.
 *
 * Errors: every `error` parameter may be NULL. It is written only on failure,
 * and then no other result needs releasing. */
#ifndef PLATEN_H
#define PLATEN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PLATEN_VERSION "0.1.0"

#define PLATEN_MAX_JSON_DEPTH 256
#define PLATEN_MAX_TEMPLATE_SIZE ((size_t)4 << 20)

typedef struct platen_engine platen_engine;
typedef struct platen_builder platen_builder;
typedef struct platen_snapshot platen_snapshot;
typedef struct platen_renderer platen_renderer;
typedef struct platen_call platen_call;
struct json_t;

/* Borrowed bytes. They may hold NUL and have no terminator. */
typedef struct platen_text {
    const char *bytes;
    size_t length;
} platen_text;

/* Bytes that the caller owns and releases with free(). `bytes` is never NULL
 * after a successful call, and a NUL follows the last byte. */
typedef struct platen_output {
    char *bytes;
    size_t length;
} platen_output;

/* ---- Errors ---- */

typedef enum platen_status {
    PLATEN_OK,
    PLATEN_ERROR_MEMORY,    /* the system refused an allocation */
    PLATEN_ERROR_ARGUMENT,  /* a bad option, locale, zone, header or kind of context */
    PLATEN_ERROR_JSON,      /* malformed JSON text */
    PLATEN_ERROR_NOT_FOUND, /* the requested template or e-mail does not exist */
    PLATEN_ERROR_SYNTAX,    /* a file cannot be read or does not compile */
    PLATEN_ERROR_UNDEFINED, /* an undefined value was used */
    PLATEN_ERROR_RENDER,    /* any other fault of a template with its data */
    PLATEN_ERROR_LIMIT,     /* too much memory, output or depth */
    PLATEN_ERROR_TIMEOUT,   /* too much time */
    PLATEN_ERROR_WARNING    /* a warning, under fail_on_warning */
} platen_status;

/* Why a render that succeeds is probably wrong. */
typedef enum platen_warning_code {
    PLATEN_WARNING_MISSING_VALUE,
    PLATEN_WARNING_NULL_VALUE,
    PLATEN_WARNING_NOT_A_NUMBER,
    PLATEN_WARNING_MISSING_TRANSLATION,
    PLATEN_WARNING_MISSING_ASSET,
    PLATEN_WARNING_TOO_LARGE,
    PLATEN_WARNING_UNKNOWN_FILTER,
    PLATEN_WARNING_INVALID_MJML,
    PLATEN_WARNING_CODE_COUNT
} platen_warning_code;

/* The code as replies spell it: "missing_value", ... */
const char *platen_warning_name(platen_warning_code code);

#define PLATEN_MAX_TRACE 8

/* An include, layout or macro call that led to an error. */
typedef struct platen_caller {
    char template_name[256];
    unsigned line;
    unsigned column;
} platen_caller;

/* Holds no pointers, so it can be copied and kept. All strings are valid UTF-8.
 * `message` may quote context values; the other members never do. */
typedef struct platen_error {
    platen_status status;
    char message[512];
    char template_name[256]; /* empty if unknown */
    unsigned line;           /* from 1; 0 if unknown */
    unsigned column;         /* in characters, from 1; 0 if unknown */
    char excerpt[256];       /* the source line, or the part of it near the fault */
    unsigned excerpt_column; /* where the fault lies within `excerpt`, from 1 */
    unsigned trace_length;
    platen_caller trace[PLATEN_MAX_TRACE]; /* innermost first */
    platen_warning_code warning;           /* for PLATEN_ERROR_WARNING: which one */
} platen_error;

/* ---- Engine ---- */

typedef enum platen_undefined_mode {
    PLATEN_UNDEFINED_DEFAULT, /* in a request, the engine's; in options, lenient */
    PLATEN_UNDEFINED_LENIENT,
    PLATEN_UNDEFINED_STRICT,
    PLATEN_UNDEFINED_CHAINABLE
} platen_undefined_mode;

/* What a printed null does. */
typedef enum platen_nulls {
    PLATEN_NULLS_DEFAULT, /* in a request, the option; in options, auto */
    PLATEN_NULLS_AUTO,    /* as missing in an e-mail, as python elsewhere */
    PLATEN_NULLS_PYTHON,  /* it prints as "None" */
    PLATEN_NULLS_MISSING  /* it prints as nothing, and `default` replaces it */
} platen_nulls;

typedef enum platen_autoescape {
    PLATEN_AUTOESCAPE_AUTO, /* by file name */
    PLATEN_AUTOESCAPE_ON,
    PLATEN_AUTOESCAPE_OFF
} platen_autoescape;

typedef enum platen_escape { PLATEN_ESCAPE_CONTEXTUAL, PLATEN_ESCAPE_PLAIN } platen_escape;

/* What becomes of an e-mail's relative images; see docs/attachments.md. */
typedef enum platen_images {
    PLATEN_IMAGES_DEFAULT, /* in a request, the folder's; in options, auto */
    PLATEN_IMAGES_AUTO,
    PLATEN_IMAGES_URL,
    PLATEN_IMAGES_EMBED,
    PLATEN_IMAGES_KEEP
} platen_images;

typedef struct platen_setting platen_setting;

/* Each member is the setting of the same name in docs/settings.md. Start from
 * platen_default_options(). */
typedef struct platen_options {
    const char *syntax;
    platen_undefined_mode undefined;
    platen_autoescape autoescape;
    platen_escape escape;

    bool trim_blocks;
    bool lstrip_blocks;
    bool keep_trailing_newline;
    const char *newline_sequence;
    const char *block_start_string;
    const char *block_end_string;
    const char *variable_start_string;
    const char *variable_end_string;
    const char *comment_start_string;
    const char *comment_end_string;
    const char *line_statement_prefix; /* NULL for none */
    const char *line_comment_prefix;   /* NULL for none */

    bool tlite_errors;
    const char *tlite_default; /* NULL for unset */
    bool tlite_remove_indentation;
    const char *moo_begin;
    const char *moo_end;

    const char *locale;
    const char *timezone;

    size_t max_output;
    size_t max_memory;
    double render_timeout; /* seconds */

    /* Render a file's last good version while its newest text is broken. */
    bool serve_stale;

    bool fail_on_warning;

    /* The settings of the program around the engine, up to a row whose name is NULL, so that
     * a _settings.json which names one is told why it may not. NULL for none; not copied. */
    const platen_setting *host_settings;

    bool trans_trimmed; /* every {% trans %} is `trimmed` unless it says `notrimmed` */

    platen_images images;
    const char *asset_url; /* NULL for none */
    bool minify;

    const char *layout; /* NULL for none */

    platen_nulls nulls;

    const char *check_ignore; /* codes separated by commas; NULL for none */
} platen_options;

platen_options platen_default_options(void);

/* `options` and its strings are copied; NULL means the defaults. Free the engine
 * after all of its builders, snapshots and renderers. */
platen_status platen_engine_new(const platen_options *options, platen_engine **out,
                                platen_error *error);
void platen_engine_free(platen_engine *engine);

/* The name of a syntax, counting from 0; NULL past the last one. */
const char *platen_syntax_name(size_t index);

/* ---- Settings: options as users write them ---- */

typedef enum platen_setting_type {
    PLATEN_SETTING_BOOLEAN,
    PLATEN_SETTING_CHOICE,        /* an enum; `argument` lists its words in order: "a|b" */
    PLATEN_SETTING_SYNTAX,        /* a string that platen_syntax_name() gives */
    PLATEN_SETTING_NEWLINE,       /* a string: LF, CRLF or CR */
    PLATEN_SETTING_TEXT,          /* a string that is never empty */
    PLATEN_SETTING_NAME,          /* the same, without the white space around it */
    PLATEN_SETTING_OPTIONAL_TEXT, /* a string; an empty one is stored as NULL */
    PLATEN_SETTING_ANY_TEXT,      /* a string that may be empty */
    PLATEN_SETTING_LIST,          /* optional text whose items are separated by commas */
    PLATEN_SETTING_COUNT,         /* unsigned */
    PLATEN_SETTING_SIZE,          /* size_t */
    PLATEN_SETTING_SECONDS        /* double */
} platen_setting_type;

typedef enum platen_setting_scope {
    PLATEN_SCOPE_HOST,   /* not the engine's: a member of a program's own struct */
    PLATEN_SCOPE_ENGINE, /* one value for the whole directory */
    PLATEN_SCOPE_FILE,   /* a folder may set it, for compiling each of its files */
    PLATEN_SCOPE_RENDER  /* a folder may set it, for renders that ask for one of its files */
} platen_setting_scope;

struct platen_setting {
    const char *name;
    platen_setting_type type;
    platen_setting_scope scope;
    size_t offset;        /* of its member in platen_options, or in the program's struct */
    const char *argument; /* what a help text shows for the value */
    const char *fallback; /* the default, as a user would write it; NULL for none */
    const char *help;
    const char *heading; /* set on the first row of a group */
    double least;        /* of a number, or the enum value of a choice's first word */
    double most;
};

/* Describes the members of platen_options, counting from 0; NULL past the last one. */
const platen_setting *platen_setting_at(size_t index);

/* Reads `text`, such as "16MiB", into the setting's member of `target`. A string member
 * points into `text`, which may be trimmed in place. `source` tells the message where
 * the value was written, such as "--max-output". Fails with PLATEN_ERROR_ARGUMENT. */
platen_status platen_setting_parse(const platen_setting *setting, char *text, const char *source,
                                   void *target, platen_error *error);
void platen_setting_set_default(const platen_setting *setting, void *target);

/* ---- Values ---- */

/* Passed by value and never freed: its contents belong to a renderer until that
 * is reset. Use the functions below; the members may change between releases. */
typedef struct platen_value {
    uint8_t type;
    uint8_t flags;
    uint16_t span_key;
    uint32_t length;
    union {
        int64_t integer;
        double real;
        const char *bytes;
        struct platen_list *list;
        struct platen_map *map;
        struct platen_range *range;
        struct platen_object *object;
        const struct platen_builtin *builtin;
    } as;
} platen_value;

typedef enum platen_kind {
    PLATEN_KIND_UNDEFINED,
    PLATEN_KIND_NULL,
    PLATEN_KIND_BOOLEAN,
    PLATEN_KIND_INTEGER,
    PLATEN_KIND_REAL,
    PLATEN_KIND_TEXT,
    PLATEN_KIND_ARRAY,
    PLATEN_KIND_OBJECT,
    PLATEN_KIND_OTHER /* a macro, a range, an integer beyond 64 bits, ... */
} platen_kind;

platen_value platen_value_null(void);
platen_value platen_value_boolean(bool boolean);
platen_value platen_value_integer(int64_t integer);
platen_value platen_value_real(double real);

/* These fail with PLATEN_ERROR_MEMORY or PLATEN_ERROR_LIMIT, or with
 * PLATEN_ERROR_ARGUMENT for invalid UTF-8 or a container of the wrong kind.
 * Text and keys are copied. Markup is text that is printed without escaping. */
platen_status platen_value_text(platen_renderer *renderer, const char *bytes, size_t length,
                                platen_value *out);
/* Like platen_value_text(), but `bytes` must stay unchanged for as long as the value is used. */
platen_status platen_value_borrowed_text(platen_renderer *renderer, const char *bytes,
                                         size_t length, platen_value *out);
platen_status platen_value_markup(platen_renderer *renderer, const char *bytes, size_t length,
                                  platen_value *out);
/* Text that holds any bytes in base64, as the "content" of an attachment. */
platen_status platen_value_base64(platen_renderer *renderer, const void *bytes, size_t length,
                                  platen_value *out);
platen_status platen_value_array(platen_renderer *renderer, platen_value *out);
platen_status platen_value_object(platen_renderer *renderer, platen_value *out);
platen_status platen_value_append(platen_renderer *renderer, platen_value array, platen_value item);
platen_status platen_value_set(platen_renderer *renderer, platen_value object, const char *key,
                               platen_value member);

platen_kind platen_value_kind(platen_value value);
/* The name that messages use: "string", "integer", "list", ... */
const char *platen_value_type_name(platen_value value);

/* Each returns false if the value is of another kind. Integers count as reals. */
bool platen_value_as_boolean(platen_value value, bool *out);
bool platen_value_as_integer(platen_value value, int64_t *out);
bool platen_value_as_real(platen_value value, double *out);
bool platen_value_as_text(platen_value value, platen_text *out);

/* Elements of an array or members of an object; 0 for anything else. */
size_t platen_value_count(platen_value container);
/* These give an undefined value where there is nothing. Members keep their order. */
platen_value platen_value_at(platen_value container, size_t index);
platen_value platen_value_key_at(platen_value object, size_t index);
platen_value platen_value_get(platen_value object, const char *key);

/* Reads JSON text, in UTF-8 or UTF-16. The result borrows from `bytes`, which
 * must stay unchanged until the renderer is reset. */
platen_status platen_value_from_json(platen_renderer *renderer, const char *bytes, size_t length,
                                     platen_value *out, platen_error *error);
/* The result borrows the strings of `json` likewise. */
platen_status platen_value_from_jansson(platen_renderer *renderer, const struct json_t *json,
                                        platen_value *out, platen_error *error);
/* Writes compact UTF-8 JSON, members in their order. */
platen_status platen_value_to_json(platen_renderer *renderer, platen_value value,
                                   platen_output *out, platen_error *error);

/* ---- Callbacks ---- */

/* A filter, test or function. `input` is what stands left of the filter or test,
 * and undefined for a function. `*out` starts as null. A callback runs on every
 * rendering thread, so it must guard what it changes. */
typedef platen_status (*platen_callback)(platen_call *call, platen_value input, platen_value *out);

/* Register before the first builder is made. `name` is copied, and hides a
 * built-in of the same name. */
platen_status platen_engine_add_filter(platen_engine *engine, const char *name,
                                       platen_callback filter, void *user_data);
platen_status platen_engine_add_test(platen_engine *engine, const char *name, platen_callback test,
                                     void *user_data);
platen_status platen_engine_add_function(platen_engine *engine, const char *name,
                                         platen_callback function, void *user_data);
/* Handles MooTools sections of unknown kinds. The input is the current context;
 * the arguments are the kind, the path, the body's source and an array of the
 * filter names. Text is inserted as it is, and null inserts nothing. */
platen_status platen_engine_set_unknown_tag(platen_engine *engine, platen_callback callback,
                                            void *user_data);

void *platen_call_user_data(const platen_call *call);
/* For making values. A callback must not reset it or render with it. */
platen_renderer *platen_call_renderer(const platen_call *call);
size_t platen_call_argument_count(const platen_call *call);
/* These give an undefined value for an argument that was not passed. */
platen_value platen_call_argument(const platen_call *call, size_t index);
platen_value platen_call_keyword(const platen_call *call, const char *name);
/* Sets the message of the render's error and returns the status to pass on. */
platen_status platen_call_fail(platen_call *call, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* ---- Files and snapshots ---- */

typedef enum platen_file_kind {
    PLATEN_FILE_IGNORED, /* hidden, an editor's backup, an image, a font, ... */
    PLATEN_FILE_TEMPLATE,
    PLATEN_FILE_SAMPLE,
    PLATEN_FILE_CATALOG, /* also a file such as locales/de.json, whose name alone says template */
    PLATEN_FILE_GLOBALS,
    PLATEN_FILE_SETTINGS /* a _settings.json, unless its content shows it to be a template */
} platen_file_kind;

/* What a file is, going by its name alone; so never PLATEN_FILE_SETTINGS. */
platen_file_kind platen_file_kind_of(const char *name);

/* Whether the name is that of an image, a font or another binary file. Its kind is
 * PLATEN_FILE_IGNORED, yet a builder takes it: see platen_snapshot_asset(). */
bool platen_is_asset_name(const char *name);

/* Starts the next snapshot. Files that are the same as in `previous` (which may
 * be NULL) are not compiled again, and broken ones keep their last good version. */
platen_status platen_builder_new(platen_engine *engine, platen_snapshot *previous,
                                 platen_builder **out);
/* Adds or replaces a file. `name` is its path below the directory. The bytes are
 * copied and may be UTF-8, UTF-16 or Windows-1252; binary content becomes an asset.
 * A fault in the file is no failure here: see platen_snapshot_file(). */
platen_status platen_builder_add(platen_builder *builder, const char *name, const char *bytes,
                                 size_t length);
/* Adds a file as it is in `previous`; PLATEN_ERROR_NOT_FOUND if it is not there. */
platen_status platen_builder_keep(platen_builder *builder, const char *name);
platen_status platen_builder_keep_all(platen_builder *builder);
/* Adds a file that could not be read; it counts as broken, with `reason` as message. */
platen_status platen_builder_add_unreadable(platen_builder *builder, const char *name,
                                            const char *reason);

/* Points `source` at the named file's bytes, which must last until the next call.
 * Returns false if there is no such file. */
typedef bool (*platen_loader)(void *user_data, const char *name, platen_text *source);
/* Adds `name` and every file it names with a literal, directly or not. Also asks for
 * _filters.j2, _globals.json and the _settings.json of each folder on the way. */
platen_status platen_builder_load(platen_builder *builder, const char *name, platen_loader loader,
                                  void *user_data);

/* Compiles what was added. Frees the builder, also on failure. */
platen_status platen_builder_finish(platen_builder *builder, platen_snapshot **out);
/* Abandons a builder. */
void platen_builder_free(platen_builder *builder);

platen_snapshot *platen_snapshot_retain(platen_snapshot *snapshot);
void platen_snapshot_release(platen_snapshot *snapshot);

/* 1 for a snapshot with no predecessor, then one more each time. */
uint64_t platen_snapshot_generation(const platen_snapshot *snapshot);
/* False if every file is the same as in the predecessor. */
bool platen_snapshot_changed(const platen_snapshot *snapshot);
/* Sixteen hexadecimal digits that stand for the names and versions being served, stale ones
 * included. Equal wherever the same are served; not proof against forgery. Lives as long as
 * the snapshot. */
const char *platen_snapshot_digest(const platen_snapshot *snapshot);

typedef enum platen_file_status {
    PLATEN_FILE_OK,
    PLATEN_FILE_STALE, /* the newest text is broken; an older one serves */
    PLATEN_FILE_BROKEN
} platen_file_status;

/* Lives as long as its snapshot. */
typedef struct platen_file {
    const char *name; /* in Unicode's composed form (NFC) */
    platen_file_kind kind;
    platen_file_status status;
    const platen_error *error; /* NULL if the status is PLATEN_FILE_OK */
    const char *warning;       /* NULL, or a note such as an encoding that was guessed */
    bool changed;              /* new, or read or compiled again since the predecessor */
    platen_text source;        /* the newest text, as UTF-8 */
    const char *syntax;        /* templates only */
    const char *content_type;  /* templates only; with "; charset=utf-8" */
    const char *locale;        /* catalogs that are in use only: "de-AT" */
} platen_file;

/* Files are sorted by name. */
size_t platen_snapshot_count(const platen_snapshot *snapshot);
const platen_file *platen_snapshot_file(const platen_snapshot *snapshot, size_t index);
/* NULL if there is no such file. */
const platen_file *platen_snapshot_find(const platen_snapshot *snapshot, platen_text name);

/* A file that e-mails can show or attach, byte for byte. Assets are not among the files that
 * the functions above count and find. Lives as long as its snapshot. */
typedef struct platen_asset {
    const char *name;
    const char *content_type; /* by its extension; application/octet-stream if that is unknown */
    platen_text bytes;
    const char *problem; /* NULL, or why it has no bytes: see platen_builder_add_unreadable() */
} platen_asset;

/* Finds an image (an SVG too), a font or another binary file. NULL if there is none. */
const platen_asset *platen_snapshot_asset(const platen_snapshot *snapshot, platen_text name);

/* Gives {"variables", "schema", "dependencies", "samples"} for a template. The
 * caller releases `*out` with json_decref(). */
platen_status platen_snapshot_describe(const platen_snapshot *snapshot, platen_text name,
                                       struct json_t **out, platen_error *error);

/* Writes a template's tree and bytecode as text, whose form may change between releases. */
platen_status platen_snapshot_dump(const platen_snapshot *snapshot, platen_text name,
                                   platen_output *out, platen_error *error);

/* `fault` lasts for this call only. */
typedef void (*platen_fault_handler)(void *user_data, const platen_error *fault);

/* Reports what is wrong in any branch of a template's newest text: includes, imports
 * and parents that do not exist, layouts that lead in a circle, and unknown filters,
 * tests and macros. Finding faults is no failure; text that does not parse is. */
platen_status platen_snapshot_lint(const platen_snapshot *snapshot, platen_text name,
                                   platen_fault_handler handler, void *user_data);

/* ---- Rendering ---- */

platen_status platen_renderer_new(platen_engine *engine, platen_renderer **out);
/* Drops every value made since the last reset. Call it between requests. */
void platen_renderer_reset(platen_renderer *renderer);
void platen_renderer_free(platen_renderer *renderer);

/* A request's choice in place of a boolean option. */
typedef enum platen_switch {
    PLATEN_SWITCH_DEFAULT,
    PLATEN_SWITCH_ON,
    PLATEN_SWITCH_OFF
} platen_switch;

/* Members left zero take the options of the template's folder, which are the engine's unless
 * a _settings.json changes them. A zero context is an empty one. */
typedef struct platen_request {
    platen_text name;
    platen_value context; /* a template may change it, as in Jinja2 */
    platen_text locale;
    platen_text timezone;
    platen_undefined_mode undefined;
    double timeout; /* seconds, in place of render_timeout */
    platen_switch fail_on_warning;
    platen_text now; /* the instant that now() and relative times use, such as 2025-03-09T13:30Z */

    /* For e-mails. */
    platen_value attachments; /* an array of objects, as in docs/attachments.md */
    platen_images images;
    platen_switch minify;
    bool for_mime; /* it will become a whole message, so PLATEN_IMAGES_AUTO may embed */
    platen_nulls nulls;
} platen_request;

platen_status platen_render(platen_renderer *renderer, const platen_snapshot *snapshot,
                            const platen_request *request, platen_output *out, platen_error *error);

#define PLATEN_MAX_UNDEFINED_NAMES 32
#define PLATEN_MAX_WARNINGS 20

/* `detail` may quote context values; the other members never do. */
typedef struct platen_warning {
    platen_warning_code code;
    char detail[256];
    platen_caller place; /* an empty name, line 0 or column 0 where that is unknown */
} platen_warning;

/* About the latest render or e-mail, failed or not. Valid until the renderer is
 * used or reset, and while the snapshot lives. */
typedef struct platen_report {
    const platen_file *file; /* the variant chosen (an e-mail's first body); NULL if none */
    size_t undefined_count;  /* undefined values printed */
    size_t undefined_name_count;
    platen_text undefined_names[PLATEN_MAX_UNDEFINED_NAMES]; /* distinct, as in the source */
    size_t warnings_by_code[PLATEN_WARNING_CODE_COUNT];      /* all of them, repeats included */
    size_t warning_count;
    platen_warning warnings[PLATEN_MAX_WARNINGS]; /* the first distinct ones */
} platen_report;

const platen_report *platen_renderer_report(const platen_renderer *renderer);

/* Lets a host set limits of its own, such as one on the memory of all threads together. */
typedef struct platen_supervisor {
    /* Called many times a millisecond while a long render runs. False ends the render with
     * PLATEN_ERROR_TIMEOUT. */
    bool (*may_go_on)(void *user_data);
    /* Called before working memory or an output grows by `change` bytes. False fails the work
     * with PLATEN_ERROR_MEMORY. A negative `change` tells of memory that the engine has freed. */
    bool (*may_allocate)(void *user_data, ptrdiff_t change);
    void *user_data;
} platen_supervisor;

/* Applies to all that the calling thread does with the engine, until it is called again.
 * `supervisor` is borrowed and needs both functions; NULL removes it. */
void platen_supervise_thread(const platen_supervisor *supervisor);

/* ---- E-mail ---- */

/* An attachment, or with a `cid` an image that the HTML shows. */
typedef struct platen_attachment {
    platen_text filename;
    platen_text content_type;
    platen_text content; /* base64, with no line breaks */
    platen_text cid;     /* without angle brackets; empty if there is none */
    size_t size;         /* of the content when decoded */
} platen_attachment;

/* `html.bytes` is NULL for an e-mail with no HTML part. */
typedef struct platen_email {
    platen_output subject;
    platen_output html;
    platen_output text;

    /* A "content" that the request gave is borrowed from it. All else is the e-mail's. */
    platen_attachment *attachments;
    size_t attachment_count;
    size_t max_output; /* the most that platen_email_to_mime() may write; 0 for no limit */
    struct platen_email_storage *storage;
    bool has_date; /* the request gave `now`, which platen_email_to_mime() writes as the Date */
    int64_t date;  /* in seconds since 1970 */
} platen_email;

/* `request->name` has no extension: "receipt". Release `*out` with platen_email_free(). */
platen_status platen_render_email(platen_renderer *renderer, const platen_snapshot *snapshot,
                                  const platen_request *request, bool inline_css, platen_email *out,
                                  platen_error *error);
void platen_email_free(platen_email *email);

/* Writes a whole message. `headers` is an object of name to text, or null or
 * undefined for none; a bad header is PLATEN_ERROR_ARGUMENT. */
platen_status platen_email_to_mime(const platen_email *email, platen_value headers,
                                   platen_output *out, platen_error *error);
/* Refuses the same headers, without a message to write. */
platen_status platen_email_check_headers(platen_value headers, platen_error *error);

/* ---- Finding likely mistakes ---- */

/* Says what a snapshot's files add up to. The caller releases `*out` with json_decref().
 *
 *     {"emails": [{"name", "files", "samples", "locales"}],
 *      "templates": {NAME: {"stem", "is_part", "samples", "locales"}},
 *      "catalog_locales": ["de"]}
 *
 * Layouts and partials are not among the e-mails. "locales" are those of variants, and "is_part"
 * tells that the template is a body or the subject of one of the e-mails. */
platen_status platen_snapshot_outline(const platen_snapshot *snapshot, struct json_t **out,
                                      platen_error *error);

typedef enum platen_review_scope {
    PLATEN_REVIEW_FILE,   /* the text of one template or catalog; nothing is rendered */
    PLATEN_REVIEW_RENDER, /* a template, the files that it uses, and its render */
    PLATEN_REVIEW_EMAIL   /* the same for an e-mail, and its finished parts */
} platen_review_scope;

typedef struct platen_mistake {
    const char *code; /* such as "missing_alt", or what platen_warning_name() gives; static */
    char detail[512];
    platen_caller place;  /* line 0 for a file as a whole */
    uint64_t fingerprint; /* within one process, equal wherever the same mistake is met again */
    bool needs_render;    /* it showed in the output, so it may depend on the context */
    bool fails_render;    /* fail_on_warning is set for it */
} platen_mistake;

/* `mistake` lasts for this call only. A handler must not use the renderer. */
typedef void (*platen_mistake_handler)(void *user_data, const platen_mistake *mistake);

/* Reports the warnings of docs/warnings.md, each once, but for those that check_ignore names.
 * With a zero context it leaves out those that the lack of data could cause. The context stays
 * unchanged. Finding mistakes is no failure; a render that fails is. */
platen_status platen_review(platen_renderer *renderer, const platen_snapshot *snapshot,
                            const platen_request *request, platen_review_scope scope,
                            platen_mistake_handler handler, void *user_data, platen_error *error);

/* Whether check_ignore has `code` in the folder of the file `name`. */
bool platen_snapshot_ignores(const platen_snapshot *snapshot, platen_text name, const char *code);

/* ---- Text helpers ---- */

/* Turns a file's bytes into UTF-8 with no byte order mark. `*guessed` tells that
 * they were neither UTF-8 nor UTF-16 and were read as Windows-1252. Fails with
 * PLATEN_ERROR_ARGUMENT if they are not text. */
platen_status platen_decode_text(const char *bytes, size_t length, platen_output *out,
                                 bool *guessed);

/* Finds the likeliest meaning of a misspelt name. Set `wanted`, leave the rest
 * zero and offer every candidate; `best.bytes` stays NULL if none is near. */
typedef struct platen_suggestion {
    platen_text wanted;
    platen_text best;
    size_t distance;
} platen_suggestion;

void platen_suggestion_offer(platen_suggestion *suggestion, platen_text candidate);

#ifdef __cplusplus
}
#endif

#endif
