/* Compiling one file. */
#include <stdlib.h>

#include "core/utf8.h"
#include "snapshot/catalogs.h"
#include "syntax/recognition.h"
#include "value/json/json.h"

/* What a front end's requests for other files are answered from. */
typedef struct file_reader {
    const platen_snapshot *snapshot;
    const platen_unit *earlier; /* if set, answers as they were when it was compiled */
    platen_unit *recording;     /* if set, keeps the answers */
    size_t capacity;
    platen_map recorded;
    bool failed;
} file_reader;

static const platen_folder *folder_of(const platen_snapshot *snapshot,
                                      const platen_content *content)
{
    const platen_entry *entry =
        platen_snapshot_entry(snapshot, platen_text_of(content->source.name));
    return entry ? entry->folder : &snapshot->outermost;
}

static bool record(file_reader *reader, platen_runtime *scratch, platen_text name,
                   platen_content *content)
{
    platen_unit *unit = reader->recording;
    if (!unit || platen_map_find(&reader->recorded, name)) {
        return true;
    }
    platen_joined_file *joined = platen_arena_grow(&unit->arena, unit->joined, unit->joined_count,
                                                   &reader->capacity, sizeof *joined);
    name.bytes = joined ? platen_arena_copy(&unit->arena, name) : NULL;
    if (!name.bytes) {
        return false;
    }
    unit->joined = joined;
    joined[unit->joined_count++] = (platen_joined_file){name, platen_content_retain(content)};
    return platen_map_set(scratch, &reader->recorded, platen_string(name), platen_none());
}

static const platen_source *read_file(platen_parse *parse, platen_text name)
{
    file_reader *reader = parse->reader;
    const platen_entry *entry = platen_snapshot_template(reader->snapshot, name);
    platen_content *content = entry ? entry->content : NULL;
    for (size_t i = 0; reader->earlier && i < reader->earlier->joined_count; i++) {
        if (platen_text_equal(reader->earlier->joined[i].name, name)) {
            content = reader->earlier->joined[i].content;
        }
    }
    reader->failed = reader->failed || !record(reader, parse->runtime, name, content);
    return content && !content->problem && !reader->failed ? &content->source : NULL;
}

static bool escapes(const platen_options *options, platen_text name, const platen_syntax *syntax)
{
    platen_text stem;
    const platen_syntax *named = platen_syntax_of_file(name, &stem);
    if (named && named != syntax) {
        /* It keeps its released reading, in which the name meant plain text. */
        return options->autoescape == PLATEN_AUTOESCAPE_ON;
    }
    if (options->autoescape == PLATEN_AUTOESCAPE_AUTO) {
        return platen_media_of(name)->kind != PLATEN_MEDIA_TEXT;
    }
    return options->autoescape == PLATEN_AUTOESCAPE_ON && !platen_is_subject_name(name);
}

static platen_parse begin_parse(file_reader *reader, const platen_content *content,
                                const platen_syntax *syntax, platen_runtime *runtime)
{
    const platen_options *options =
        reader->earlier ? reader->earlier->options : folder_of(reader->snapshot, content)->options;
    runtime->registry = &reader->snapshot->registry;
    return (platen_parse){.runtime = runtime,
                          .options = options,
                          .source = &content->source,
                          .autoescape =
                              escapes(options, platen_text_of(content->source.name), syntax),
                          .read = read_file,
                          .reader = reader};
}

bool platen_content_parse(const platen_snapshot *snapshot, const platen_content *content,
                          const platen_syntax *syntax, platen_runtime *runtime, platen_node **out)
{
    file_reader reader = {.snapshot = snapshot};
    platen_parse parse = begin_parse(&reader, content, syntax, runtime);
    return platen_syntax_parse(syntax, &parse, out);
}

bool platen_unit_parse(const platen_snapshot *snapshot, const platen_unit *unit,
                       platen_runtime *runtime, platen_node **out)
{
    file_reader reader = {.snapshot = snapshot, .earlier = unit};
    platen_parse parse = begin_parse(&reader, unit->content, unit->as.program->syntax, runtime);
    return platen_syntax_parse(unit->as.program->syntax, &parse, out);
}

static platen_compile_options escaping_options(const platen_parse *parse)
{
    const platen_escaper *escaper = platen_media_of(platen_text_of(parse->source->name))->escaper;
    if (parse->options->escape != PLATEN_ESCAPE_CONTEXTUAL) {
        return (platen_compile_options){.escaping = PLATEN_ESCAPING_PLAIN};
    }
    bool inherits = parse->options->autoescape != PLATEN_AUTOESCAPE_OFF;
    platen_escaping escaping =
        escaper == &platen_xml_escaper ? PLATEN_ESCAPING_PLAIN : PLATEN_ESCAPING_CONTEXTUAL;
    bool is_markup = escaper && escaper->is_markup;
    if (parse->autoescape) {
        escaper = is_markup ? escaper : &platen_html_escaper;
    } else if (is_markup || !inherits) {
        escaper = NULL;
    }
    return (platen_compile_options){
        .escaping = escaping, .escaper = escaper, .inherits_escaping = inherits};
}

static bool compile_template(const platen_snapshot *snapshot, platen_unit *unit,
                             const platen_syntax *syntax, platen_runtime *scratch)
{
    const platen_source *source = &unit->content->source;
    if (source->text.length > PLATEN_MAX_TEMPLATE_SIZE) {
        return platen_fail(scratch, "the template is larger than 4 MiB");
    }
    file_reader reader = {.snapshot = snapshot, .recording = unit};
    platen_parse parse = begin_parse(&reader, unit->content, syntax, scratch);
    platen_compile_options options = escaping_options(&parse);
    options.escapes_as_caller = snapshot->filters && unit->content == snapshot->filters->content;
    options.escapes_as_includer = parse.autoescape && syntax->shares_partials_with_text &&
                                  parse.options->autoescape == PLATEN_AUTOESCAPE_AUTO &&
                                  platen_is_implied_html(platen_text_of(source->name));
    bool compiled = platen_compile(syntax, &parse, options, &unit->arena, &unit->as.program);
    if (!compiled && scratch->error->status == PLATEN_ERROR_SYNTAX) {
        platen_suggest_language(scratch->error, syntax, source);
    }
    return reader.failed ? platen_error_out_of_memory(scratch->error) : compiled;
}

static bool read_globals(platen_unit *unit, platen_runtime *kept)
{
    platen_value globals;
    if (!platen_json_read(kept, unit->content->source.text, &globals)) {
        return false;
    }
    unit->as.globals = globals.as.map;
    return globals.type == PLATEN_MAP || platen_fail(kept, "the globals must be a JSON object");
}

static bool check_sample(const platen_unit *unit, platen_runtime *scratch)
{
    platen_value sample;
    return platen_json_read(scratch, unit->content->source.text, &sample) &&
           (sample.type == PLATEN_MAP || sample.type == PLATEN_LIST ||
            platen_fail(scratch, "a sample must be a JSON object"));
}

/* A unit may outlive the snapshot that holds its folder's options. */
static bool keep_options(const platen_snapshot *snapshot, platen_unit *unit, platen_runtime *kept)
{
    const platen_folder *folder = folder_of(snapshot, unit->content);
    unit->folder_digest = folder->digest;
    unit->options = folder->options;
    if (folder->options == &snapshot->engine->options) {
        return true;
    }
    platen_options *copy = platen_allocate(kept, sizeof *copy);
    if (!copy) {
        return false;
    }
    *copy = *folder->options;
    unit->options = copy;
    return platen_options_copy_strings(kept, copy);
}

static bool compile_content(const platen_snapshot *snapshot, platen_unit *unit,
                            const platen_syntax *syntax, platen_runtime *scratch)
{
    platen_runtime kept = platen_runtime_make(&unit->arena, scratch->error);
    if (!keep_options(snapshot, unit, &kept)) {
        return false;
    }
    const platen_error *settings_error = folder_of(snapshot, unit->content)->error;
    if (syntax && settings_error) {
        *scratch->error = *settings_error;
        return false;
    }
    if (unit->content->problem) {
        return platen_fail(scratch, "%s", unit->content->problem);
    }
    if (!syntax && platen_is_settings_name(platen_text_of(unit->content->source.name))) {
        return platen_folder_file_read(&kept, &unit->content->source, unit->options,
                                       &unit->as.settings);
    }
    if (syntax) {
        return compile_template(snapshot, unit, syntax, scratch);
    }
    switch (unit->content->kind) {
    case PLATEN_FILE_GLOBALS:
        return read_globals(unit, &kept);
    case PLATEN_FILE_SAMPLE:
        return check_sample(unit, scratch);
    default:
        return platen_read_catalog(&kept, &unit->content->source, &unit->as.catalog);
    }
}

/* Whatever the cause, to a client the file is broken, and the fault lies in it. */
static bool keep_error(platen_unit *unit, platen_error *error)
{
    const platen_source *source = &unit->content->source;
    if (error->line == 0) {
        platen_error_locate(error, (platen_location){source, 0});
    } else if (error->template_name[0] == '\0') {
        platen_utf8_copy(error->template_name, sizeof error->template_name,
                         platen_text_of(source->name));
    }
    /* In CP932 and the like, a character's second byte may be a backslash. */
    if (error->status == PLATEN_ERROR_JSON && unit->content->encoding_was_guessed) {
        size_t used = strlen(error->message);
        platen_utf8_copy(
            error->message + used, sizeof error->message - used,
            PLATEN_TEXT("; the file's encoding may be the cause, so save it as UTF-8"));
    }
    error->status = PLATEN_ERROR_SYNTAX;
    unit->arena.limit = SIZE_MAX;
    platen_error *kept = platen_arena_alloc(&unit->arena, sizeof *kept);
    if (kept) {
        *kept = *error;
    }
    unit->error = kept;
    return kept != NULL;
}

platen_unit *platen_unit_compile(const platen_snapshot *snapshot, platen_content *content,
                                 const platen_syntax *syntax, platen_arena *scratch)
{
    platen_unit *unit = calloc(1, sizeof *unit);
    if (!unit) {
        return NULL;
    }
    atomic_init(&unit->references, 1);
    unit->arena = platen_arena_make(PLATEN_COMPILE_MEMORY);
    unit->content = platen_content_retain(content);

    platen_error error;
    platen_runtime runtime = platen_runtime_make(scratch, &error);
    bool settled = compile_content(snapshot, unit, syntax, &runtime) ||
                   (error.status != PLATEN_ERROR_MEMORY && keep_error(unit, &error));
    platen_arena_reset(scratch);
    if (!settled) {
        platen_unit_release(unit);
        return NULL;
    }
    return unit;
}

const platen_syntax *platen_entry_syntax(const platen_entry *entry, const platen_syntax *includer)
{
    return includer && !entry->names_its_syntax ? includer : entry->syntax;
}

_Atomic(platen_unit *) *platen_entry_slot(platen_entry *entry, const platen_syntax *syntax)
{
    return syntax ? &entry->units[syntax - platen_syntax_at(0)] : &entry->data;
}

/* Several renders may get here at once; the first to finish wins. */
PLATEN_OUT_OF_LINE const platen_unit *compile_late(const platen_snapshot *snapshot,
                                                   platen_entry *entry, const platen_syntax *syntax)
{
    platen_arena scratch = platen_arena_make(PLATEN_COMPILE_MEMORY);
    platen_unit *unit = platen_unit_compile(snapshot, entry->content, syntax, &scratch);
    platen_unit *present = NULL;
    platen_arena_free(&scratch);
    if (unit && !atomic_compare_exchange_strong(platen_entry_slot(entry, syntax), &present, unit)) {
        platen_unit_release(unit);
        return present;
    }
    return unit;
}

const platen_unit *platen_snapshot_unit(const platen_snapshot *snapshot, platen_entry *entry,
                                        const platen_syntax *syntax)
{
    const platen_unit *unit =
        atomic_load_explicit(platen_entry_slot(entry, syntax), memory_order_acquire);
    return unit ? unit : compile_late(snapshot, entry, syntax);
}

const platen_unit *platen_unit_serving(const platen_snapshot *snapshot, const platen_unit *unit)
{
    if (!unit->error) {
        return unit;
    }
    return snapshot->engine->options.serve_stale ? unit->last_good : NULL;
}

platen_unit *platen_unit_retain(platen_unit *unit)
{
    if (unit) {
        atomic_fetch_add_explicit(&unit->references, 1, memory_order_relaxed);
    }
    return unit;
}

void platen_unit_release(platen_unit *unit)
{
    if (!unit || atomic_fetch_sub_explicit(&unit->references, 1, memory_order_acq_rel) != 1) {
        return;
    }
    for (size_t i = 0; i < unit->joined_count; i++) {
        platen_content_release(unit->joined[i].content);
    }
    platen_unit_release(unit->last_good);
    platen_content_release(unit->content);
    platen_arena_free(&unit->arena);
    free(unit);
}
