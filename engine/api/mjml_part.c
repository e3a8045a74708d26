/* What the MJML compiler needs from a snapshot: included files, and the places of mistakes. */
#include "api/mjml_part.h"

#include <stdlib.h>

#include "core/path.h"
#include "mail/mjml/mjml.h"
#include "mail/mjml/origin.h"
#include "snapshot/layouts.h"
#include "snapshot/mjml_names.h"
#include "snapshot/partials.h"

typedef struct mjml_host {
    platen_draft *draft;
    platen_renderer *renderer;
    platen_value context;
    bool has_own_context;
} mjml_host;

/* Past this many, a search goes through all files instead. */
enum { MOST_REFERENCED = 64 };

/* A program, and those that it names with literals: its layouts, partials and macros. */
typedef struct program_set {
    const platen_program *programs[MOST_REFERENCED];
    size_t count;
} program_set;

static void add_referenced(const platen_renderer *renderer, program_set *set,
                           const platen_program *referrer, platen_text name)
{
    platen_reference reference = {name, platen_text_of(referrer->source->name), referrer->syntax};
    platen_entry *entry = platen_snapshot_referenced(renderer->snapshot, &reference);
    if (entry && entry->variants) {
        entry = platen_choose_variant(renderer->snapshot, entry->variants, &renderer->locale.tag,
                                      entry);
    }
    const platen_unit *unit =
        entry ? atomic_load(platen_entry_slot(entry, platen_entry_syntax(entry, referrer->syntax)))
              : NULL;
    unit = unit ? platen_unit_serving(renderer->snapshot, unit) : NULL;
    bool is_new = unit && set->count < MOST_REFERENCED;
    for (size_t i = 0; is_new && i < set->count; i++) {
        is_new = set->programs[i] != unit->as.program;
    }
    if (is_new) {
        set->programs[set->count++] = unit->as.program;
    }
}

static void list_programs(const platen_renderer *renderer, const platen_program *first,
                          program_set *set)
{
    *set = (program_set){{first}, 1};
    const platen_entry *page =
        platen_snapshot_entry(renderer->snapshot, platen_text_of(first->source->name));
    platen_reference layout;
    if (page && platen_layout_reference(page, first, &layout)) {
        add_referenced(renderer, set, first, layout.name);
    }
    for (size_t i = 0; i < set->count; i++) {
        const platen_program *program = set->programs[i];
        for (size_t j = 0; j < program->references.count; j++) {
            add_referenced(renderer, set, program,
                           platen_bytes(program->references.members[j].key));
        }
    }
}

/* "header.mjml" also finds header.mjml.hbs, and header.de.mjml for German. */
static platen_entry *find_named(const platen_renderer *renderer, platen_text name)
{
    const platen_snapshot *snapshot = renderer->snapshot;
    platen_entry *named = platen_snapshot_template(snapshot, name);
    const platen_variant *family = named ? named->variants : platen_snapshot_family(snapshot, name);
    for (const platen_variant *each = family; each && !named; each = each->next) {
        named = each->tag.text[0] == '\0' ? each->entry : NULL;
    }
    return family ? platen_choose_variant(snapshot, family, &renderer->locale.tag, named) : named;
}

/* A path is relative to the including file, or else to the directory. */
static platen_entry *find_included(const platen_renderer *renderer, const char *includer,
                                   platen_text path, const char *ending)
{
    const char *origins[] = {platen_text_starts_with(path, PLATEN_TEXT("/")) ? "" : includer, ""};
    platen_entry *entry = NULL;
    for (size_t i = 0; !entry && i < PLATEN_COUNT(origins) && path.length <= PLATEN_LONGEST_NAME;
         i++) {
        platen_name_room room;
        platen_buffer name = platen_buffer_over(&room);
        if (platen_path_resolve(&name, platen_text_of(origins[i]), path)) {
            platen_buffer_add_string(&name, ending);
            entry = name.failed ? NULL : find_named(renderer, platen_buffer_text(&name));
        }
    }
    return entry;
}

static platen_entry *find_from(const platen_renderer *renderer, const platen_program *includer,
                               platen_text path, platen_mjml_include_type type)
{
    platen_entry *entry = find_included(renderer, includer->source->name, path, "");
    return entry || type != PLATEN_MJML_INCLUDE_MJML
               ? entry
               : find_included(renderer, includer->source->name, path, PLATEN_MJML_EXTENSION);
}

/* The tag may have come from a layout or partial in another folder, and mean a file beside that. */
static platen_entry *find_from_referenced(const platen_renderer *renderer,
                                          const platen_program *includer, platen_text path,
                                          platen_mjml_include_type type)
{
    program_set set;
    list_programs(renderer, includer, &set);
    platen_entry *entry = NULL;
    for (size_t i = 1; !entry && i < set.count; i++) {
        if (platen_text_find(set.programs[i]->source->text, path, 0) != PLATEN_NOT_FOUND) {
            entry = find_from(renderer, set.programs[i], path, type);
        }
    }
    return entry;
}

static bool render_included(mjml_host *host, const platen_program *program, platen_mjml_file *out)
{
    platen_vm *vm = &host->renderer->vm;
    if (!host->has_own_context && !platen_copy_deep(&vm->runtime, host->context, &host->context)) {
        return false;
    }
    host->has_own_context = true;
    bool can_read_context =
        host->context.type != PLATEN_LIST || program->syntax->accepts_array_context;
    platen_value context = can_read_context ? host->context : (platen_value){0};
    platen_vm_prepare(vm, host->renderer->engine->options.max_output);
    platen_output output;
    if (!platen_vm_render(vm, program, context) ||
        !platen_take_output(host->renderer, &vm->output.text, &output)) {
        platen_buffer_free(&vm->output.text);
        return false;
    }
    *out = (platen_mjml_file){
        {platen_arena_copy(vm->runtime.arena, platen_output_text(output)), output.length}, program};
    free(output.bytes);
    return out->text.bytes || platen_fail_memory(&vm->runtime);
}

/* A file's origin is the program that rendered it. A sheet is not rendered and has none. */
static bool include(void *state, const platen_mjml_file *from, platen_text path,
                    platen_mjml_include_type type, platen_mjml_file *out)
{
    mjml_host *host = state;
    platen_renderer *renderer = host->renderer;
    const platen_program *includer = from->origin;
    platen_entry *entry = find_from(renderer, includer, path, type);
    entry = entry ? entry : find_from_referenced(renderer, includer, path, type);
    if (!entry) {
        path = platen_text_from(path, platen_text_starts_with(path, PLATEN_TEXT("./")) ? 2 : 0);
        return platen_fail_no_template(renderer->snapshot, path, PLATEN_ERROR_RENDER,
                                       &renderer->error);
    }
    if (!platen_draft_list_once(host->draft, &host->draft->included, entry)) {
        return false;
    }
    if (type == PLATEN_MJML_INCLUDE_CSS) {
        *out = (platen_mjml_file){entry->content->source.text, NULL};
        return !entry->content->problem || platen_fail(&renderer->vm.runtime, "%s: %s",
                                                       entry->file.name, entry->content->problem);
    }
    /* Any other file would put data into the mail unescaped. */
    if (!platen_is_mjml_name(entry->effective_name) &&
        platen_media_of(entry->effective_name)->kind != PLATEN_MEDIA_HTML) {
        return platen_fail(&renderer->vm.runtime,
                           "<mj-include> takes an .mjml or .html file, or a sheet with "
                           "type=\"css\"; '%s' is neither",
                           entry->file.name);
    }
    const platen_program *program =
        platen_serving_program(renderer, entry, platen_entry_syntax(entry, includer->syntax));
    return program && render_included(host, program, out);
}

/* So little agreement may be chance: the text probably comes from a file named by a variable. */
enum { CONVINCING_SCORE = 24 };

static bool locate(void *state, const platen_mjml_file *file, size_t offset, platen_location *out)
{
    const platen_renderer *renderer = ((mjml_host *)state)->renderer;
    program_set set;
    list_programs(renderer, file->origin, &set);
    platen_mjml_origin origin = {.output = file->text, .offset = offset};
    for (size_t i = 0; i < set.count; i++) {
        platen_mjml_origin_offer(&origin, set.programs[i]->source);
    }
    bool searches_all = origin.score < CONVINCING_SCORE || set.count == MOST_REFERENCED;
    for (size_t i = 0; searches_all && i < renderer->snapshot->count; i++) {
        const platen_entry *entry = &renderer->snapshot->entries[i];
        platen_mjml_origin other = origin;
        if (entry->syntax && !entry->content->problem) {
            platen_mjml_origin_offer(&other, &entry->content->source);
        }
        origin = other.score >= CONVINCING_SCORE || !origin.best.source ? other : origin;
    }
    *out = origin.best.source ? origin.best : (platen_location){set.programs[0]->source, 0};
    return origin.best.source != NULL;
}

bool platen_draft_compile_mjml(platen_draft *draft, bool *inline_css)
{
    platen_renderer *renderer = draft->renderer;
    platen_entry *part = draft->page;
    platen_output *output = &draft->email->html;
    if (!part || !(platen_mjml_is_document(platen_output_text(*output)) ||
                   platen_is_mjml_name(part->effective_name))) {
        return true;
    }
    mjml_host host = {draft, renderer, draft->request->context, false};
    platen_mjml_job job = {
        .file = {platen_output_text(*output), platen_serving_program(renderer, part, part->syntax)},
        .inline_css = *inline_css,
        .styles = renderer->engine->styles,
        .host = &host,
        .include = include,
        .locate = locate,
        .document = &draft->document};
    platen_buffer html = platen_buffer_on_heap(renderer->engine->options.max_output);
    platen_output compiled;
    if (!job.file.origin || !platen_mjml_compile(&renderer->vm.runtime, &job, &html) ||
        !platen_take_output(renderer, &html, &compiled)) {
        platen_buffer_free(&html);
        return false;
    }
    free(output->bytes);
    *output = compiled;
    *inline_css = false;
    return true;
}
