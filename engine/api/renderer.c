/* Renderers: setting up a request, choosing its template and locale, and rendering it. */
#include "api/renderer.h"

#include <stdlib.h>

#include "core/encoding.h"
#include "locale/match.h"
#include "snapshot/catalogs.h"
#include "snapshot/layouts.h"

/* A larger output is left to grow, so that one huge render costs later ones nothing. */
enum { LARGEST_RESERVED = 1 << 20 };
enum { MOST_PREFETCHED = 64 << 10 };

/* Of many templates that are used in turn, each has left the processor's caches when it is next
 * wanted. One that this renderer has not run lately is therefore fetched whole. */
static inline void prefetch_unless_recent(platen_renderer *renderer, const platen_entry *entry,
                                          const platen_unit *unit)
{
    size_t number = (size_t)(entry - renderer->snapshot->entries);
    const platen_unit **recent =
        &renderer->recent_units[number % PLATEN_COUNT(renderer->recent_units)];
    if (*recent != unit) {
        *recent = unit;
        platen_arena_prefetch(&unit->arena, MOST_PREFETCHED);
        platen_text source = unit->content->source.text;
        platen_text_prefetch(platen_text_slice(
            source, 0, source.length < MOST_PREFETCHED ? source.length : MOST_PREFETCHED));
    }
}

const platen_program *platen_serving_program(platen_renderer *renderer, platen_entry *entry,
                                             const platen_syntax *syntax)
{
    const platen_unit *unit = platen_snapshot_unit(renderer->snapshot, entry, syntax);
    if (!unit) {
        platen_error_out_of_memory(&renderer->error);
        return NULL;
    }
    const platen_unit *serving = platen_unit_serving(renderer->snapshot, unit);
    if (!serving) {
        renderer->error = *unit->error;
        return NULL;
    }
    prefetch_unless_recent(renderer, entry, serving);
    return serving->as.program;
}

platen_entry *platen_choose_template(const platen_renderer *renderer, platen_text name)
{
    const platen_snapshot *snapshot = renderer->snapshot;
    platen_entry *named = platen_snapshot_template(snapshot, name);
    const platen_variant *family = named ? named->variants : platen_snapshot_family(snapshot, name);
    return family ? platen_choose_variant(snapshot, family, &renderer->locale.tag, named) : named;
}

/* As platen_choose_template(), for a name that stands in a template. */
static platen_entry *choose_referenced(const platen_renderer *renderer,
                                       const platen_reference *reference)
{
    const platen_snapshot *snapshot = renderer->snapshot;
    platen_entry *named = platen_snapshot_referenced(snapshot, reference);
    const platen_variant *family =
        named ? named->variants : platen_snapshot_referenced_family(snapshot, reference);
    if (!family) {
        return named;
    }
    /* receipt.de.html may extend receipt.html. */
    const platen_entry *origin = platen_snapshot_entry(snapshot, reference->referrer);
    return origin && origin->variant_of == family
               ? named
               : platen_choose_variant(snapshot, family, &renderer->locale.tag, named);
}

static bool find_template(platen_vm *vm, const platen_program *referrer, platen_text name,
                          bool required, const platen_program **out)
{
    platen_renderer *renderer = platen_renderer_of(&vm->runtime);
    platen_reference reference = {name, platen_text_of(referrer->source->name), referrer->syntax};
    platen_entry *entry = choose_referenced(renderer, &reference);
    if (!entry) {
        *out = NULL;
        return !required || platen_fail_no_referenced(renderer->snapshot, &reference,
                                                      PLATEN_ERROR_RENDER, &renderer->error);
    }
    *out = platen_serving_program(renderer, entry, platen_entry_syntax(entry, referrer->syntax));
    return *out != NULL;
}

/* Between requests the runtime only makes values, with no time limit. */
static void reset_runtime(platen_renderer *renderer)
{
    renderer->vm.runtime = platen_runtime_make(&renderer->arena, &renderer->error);
}

platen_status platen_renderer_new(platen_engine *engine, platen_renderer **out)
{
    platen_renderer *renderer = calloc(1, sizeof *renderer);
    *out = NULL;
    if (!renderer) {
        return PLATEN_ERROR_MEMORY;
    }
    renderer->engine = engine;
    renderer->arena = platen_arena_make(engine->options.max_memory);
    renderer->locale.cache = platen_locale_cache_new();
    renderer->vm.find_template = find_template;
    renderer->warnings.report = &renderer->report;
    renderer->warnings.locate = platen_vm_locate;
    reset_runtime(renderer);
    if (!renderer->locale.cache) {
        platen_renderer_free(renderer);
        return PLATEN_ERROR_MEMORY;
    }
    *out = renderer;
    return PLATEN_OK;
}

static void clear_report(platen_report *report)
{
    report->file = NULL;
    report->undefined_count = report->undefined_name_count = report->warning_count = 0;
    memset(report->warnings_by_code, 0, sizeof report->warnings_by_code);
}

void platen_renderer_reset(platen_renderer *renderer)
{
    platen_arena_reset(&renderer->arena);
    clear_report(&renderer->report);
}

void platen_renderer_free(platen_renderer *renderer)
{
    if (renderer) {
        platen_locale_cache_free(renderer->locale.cache);
        platen_arena_free(&renderer->arena);
        free(renderer);
    }
}

const platen_report *platen_renderer_report(const platen_renderer *renderer)
{
    return &renderer->report;
}

static bool choose_locale(platen_renderer *renderer, const platen_request *request)
{
    const platen_engine *engine = renderer->engine;
    platen_locale *locale = &renderer->locale;
    const platen_snapshot *snapshot = renderer->snapshot;
    locale->tag = locale->default_tag = snapshot->default_locale;
    if (request->locale.bytes && !platen_locale_tag_parse(request->locale, &locale->tag)) {
        return platen_error_set(&renderer->error, PLATEN_ERROR_ARGUMENT,
                                "the locale '%.*s' is not a language tag such as de or de-AT",
                                PLATEN_SHOW(request->locale));
    }
    if (request->locale.bytes && snapshot->has_locales &&
        !platen_locale_tag_expand_cached(locale->cache, &locale->tag)) {
        return platen_error_out_of_memory(&renderer->error);
    }
    locale->timezone =
        request->timezone.bytes ? request->timezone : platen_text_of(engine->options.timezone);
    locale->catalog_count = locale->own_catalog_count = 0;
    locale->has_json_catalog = snapshot->has_json_catalog;
    locale->knows_now = false;
    return platen_locale_check_zone(locale->cache, locale->timezone, &renderer->error) &&
           (!request->now.bytes || platen_locale_fix_now(&renderer->vm.runtime, request->now)) &&
           (!snapshot->catalogs || platen_choose_catalogs(snapshot, &renderer->vm.runtime));
}

static void choose_globals(platen_renderer *renderer)
{
    const platen_snapshot *snapshot = renderer->snapshot;
    const platen_unit *unit =
        snapshot->globals ? platen_snapshot_unit(snapshot, snapshot->globals, NULL) : NULL;
    const platen_unit *serving = unit ? platen_unit_serving(snapshot, unit) : NULL;
    renderer->vm.globals = serving ? serving->as.globals : NULL;
    renderer->vm.globals_error = unit && !serving ? unit->error : NULL;
}

bool platen_begin_request(platen_renderer *renderer, const platen_snapshot *snapshot,
                          const platen_request *request)
{
    const platen_options *options = &renderer->engine->options;
    platen_runtime *runtime = &renderer->vm.runtime;
    renderer->snapshot = snapshot;
    renderer->options = options;
    clear_report(&renderer->report);
    runtime->registry = &snapshot->registry;
    runtime->timeout = request->timeout > 0 ? request->timeout : options->render_timeout;
    runtime->locale = &renderer->locale;
    runtime->warnings = &renderer->warnings;
    choose_globals(renderer);
    return choose_locale(renderer, request);
}

void platen_set_requested_file(platen_renderer *renderer, const platen_request *request,
                               const platen_entry *entry)
{
    const platen_options *options = platen_file_options(entry);
    platen_runtime *runtime = &renderer->vm.runtime;
    renderer->report.file = &entry->file;
    renderer->options = options;
    runtime->undefined =
        request->undefined == PLATEN_UNDEFINED_DEFAULT ? options->undefined : request->undefined;
    platen_nulls nulls = request->nulls == PLATEN_NULLS_DEFAULT ? options->nulls : request->nulls;
    runtime->nulls = nulls == PLATEN_NULLS_PYTHON    ? PLATEN_NULL_IS_NONE
                     : nulls == PLATEN_NULLS_MISSING ? PLATEN_NULL_IS_MISSING
                                                     : PLATEN_NULL_IN_EMAIL;
    runtime->newline = platen_text_of(options->newline_sequence);
    renderer->warnings.is_fatal = platen_is_on(request->fail_on_warning, options->fail_on_warning);
    renderer->locale.escapes_contextually = options->escape == PLATEN_ESCAPE_CONTEXTUAL;
}

platen_status platen_end_request(platen_renderer *renderer, bool succeeded, platen_error *error)
{
    reset_runtime(renderer);
    return platen_outcome(renderer, succeeded, error);
}

bool platen_take_output(platen_renderer *renderer, platen_buffer *buffer, platen_output *out)
{
    return platen_buffer_take(buffer, out) || platen_fail_output(&renderer->vm.runtime, buffer);
}

static bool check_context(platen_renderer *renderer, const platen_program *program,
                          platen_value *context)
{
    bool is_list = context->type == PLATEN_LIST;
    bool is_scalar = context->type >= PLATEN_BOOLEAN && context->type <= PLATEN_STRING;
    /* Where any value is a context, [] would hide the globals. */
    bool means_object = is_list && context->as.list->count == 0 && renderer->vm.globals;
    if (program->syntax->accepts_any_context ? (is_list || is_scalar) && !means_object
                                             : is_list && program->syntax->accepts_array_context) {
        return true;
    }
    /* PHP writes an empty object as []. */
    if (is_list && platen_value_count(*context) == 0) {
        *context = (platen_value){0};
    }
    return context->type == PLATEN_MAP || platen_value_kind(*context) == PLATEN_KIND_UNDEFINED ||
           platen_error_set(&renderer->error, PLATEN_ERROR_ARGUMENT,
                            "the context must be a JSON object, not %s",
                            platen_value_type_name(*context));
}

static void note_output_size(platen_entry *entry, size_t reserved, size_t length)
{
    /* Written seldom, since every thread reads it. */
    size_t wanted = length < LARGEST_RESERVED ? length + length / 8 : LARGEST_RESERVED;
    if ((length > reserved && wanted > reserved) || wanted < reserved / 4) {
        atomic_store_explicit(&entry->usual_output, wanted, memory_order_relaxed);
    }
}

PLATEN_INLINE bool run_program(platen_renderer *renderer, platen_entry *entry,
                               const platen_program *program, platen_value context,
                               platen_text prefix, platen_output *out)
{
    platen_vm *vm = &renderer->vm;
    platen_vm_prepare(vm, renderer->engine->options.max_output);
    platen_buffer *text = &vm->output.text;
    size_t reserved = atomic_load_explicit(&entry->usual_output, memory_order_relaxed);
    platen_buffer_reserve(text, reserved < text->limit ? reserved : 0);
    platen_buffer_add(text, prefix);

    if (!platen_vm_render(vm, program, context) || !platen_take_output(renderer, text, out)) {
        platen_buffer_free(text);
        return false;
    }
    note_output_size(entry, reserved, out->length);
    return true;
}

/* Replaces the page's output with that of its layout, if it has one. */
PLATEN_OUT_OF_LINE bool wrap_in_layout(platen_renderer *renderer, const platen_entry *page,
                                       const platen_program *program, platen_value context,
                                       platen_output *out)
{
    platen_reference reference;
    if (!platen_layout_reference(page, program, &reference)) {
        return true;
    }
    platen_entry *layout = choose_referenced(renderer, &reference);
    if (layout && !platen_layout_suits(layout, page)) {
        return true;
    }
    platen_output html = *out;
    *out = (platen_output){0};
    if (layout) {
        program =
            platen_serving_program(renderer, layout, platen_entry_syntax(layout, program->syntax));
    }
    bool is_ready = layout ? program && platen_add_page_to_context(
                                            &renderer->vm.runtime,
                                            (platen_text){html.bytes, html.length}, &context)
                           : platen_fail_no_layout(page, PLATEN_ERROR_RENDER, &renderer->error);
    free(html.bytes);
    return is_ready && run_program(renderer, layout, program, context, PLATEN_TEXT(""), out);
}

bool platen_render_entry(platen_renderer *renderer, platen_entry *entry, platen_value context,
                         platen_text prefix, platen_output *out)
{
    const platen_program *program = platen_serving_program(renderer, entry, entry->syntax);
    return program && check_context(renderer, program, &context) &&
           run_program(renderer, entry, program, context, prefix, out) &&
           (!program->syntax->takes_layout ||
            wrap_in_layout(renderer, entry, program, context, out));
}

/* Jinja2 passes a file's byte order mark on, and spreadsheets want it before CSV.
 * In markup, in an e-mail and in the middle of a page it only does harm. */
platen_text platen_output_prefix(const platen_entry *entry)
{
    bool keeps_mark = entry->content->has_byte_order_mark && entry->syntax->keeps_byte_order_mark &&
                      platen_media_of(entry->effective_name)->kind == PLATEN_MEDIA_TEXT;
    return keeps_mark ? PLATEN_TEXT(PLATEN_BYTE_ORDER_MARK) : PLATEN_TEXT("");
}

static bool render_named(platen_renderer *renderer, const platen_request *request,
                         platen_output *out)
{
    platen_entry *entry = platen_choose_template(renderer, request->name);
    if (!entry) {
        return platen_fail_no_template(renderer->snapshot, request->name, PLATEN_ERROR_NOT_FOUND,
                                       &renderer->error);
    }
    platen_set_requested_file(renderer, request, entry);
    /* This is no e-mail, so a null prints as it did in the last release. */
    if (renderer->vm.runtime.nulls == PLATEN_NULL_IN_EMAIL) {
        renderer->vm.runtime.nulls =
            entry->syntax->has_new_extensions ? PLATEN_NULL_IS_BLANK : PLATEN_NULL_IS_NONE;
    }
    return platen_render_entry(renderer, entry, request->context, platen_output_prefix(entry), out);
}

platen_status platen_render(platen_renderer *renderer, const platen_snapshot *snapshot,
                            const platen_request *request, platen_output *out, platen_error *error)
{
    *out = (platen_output){0};
    bool rendered =
        platen_begin_request(renderer, snapshot, request) && render_named(renderer, request, out);
    return platen_end_request(renderer, rendered, error);
}
