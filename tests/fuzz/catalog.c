/* Catalogs, their plural rules and their messages. The input is a .po, .mo or .json file, as
 * the target's name says. A template formats what is found in it under a few short ids. In a
 * .po file each quoted string is looked up as well. */
#include <stdlib.h>

#include "fuzz.h"
#include "locale/messages/catalog.h"

static const uint64_t counts[] = {0, 1, 2, 5, 11, 101, 1000000, UINT64_MAX};

static const char page[] = "{{ _('a') }}{{ pgettext('c', 'a') }}{{ ngettext('b', 'bs', 2) }}"
                           "<a title='{{ _('%(x)s', x='<') }}'>{{ npgettext('c', 'b', 'bs', 5) }}"
                           "{{ _('5%') }}{{ _('m', count=3, x='<', d={'t': '2025-03-09'}) }}";

static void look_up(const platen_catalog *catalog, platen_text key, const uint64_t *count)
{
    platen_translation found;
    if (platen_catalog_find(catalog, key, count, &found)) {
        fuzz_require(found.text.length > 0 && found.line > 0, "a translation has text and a place");
        fuzz_check_utf8(found.text);
    }
}

static void look_up_strings(const platen_catalog *catalog, platen_text rest)
{
    while (rest.length > 0) {
        fuzz_take_until(&rest, "\"");
        platen_text key = fuzz_take_until(&rest, "\"");
        look_up(catalog, key, NULL);
        for (size_t i = 0; i < PLATEN_COUNT(counts); i++) {
            look_up(catalog, key, &counts[i]);
        }
    }
}

static void translate_page(const fuzz_job *job, const char *file_name)
{
    platen_options options = platen_default_options();
    options.locale = "pl";
    options.max_output = job->limits.max_output;
    options.max_memory = job->limits.max_memory;
    platen_engine *engine;
    platen_builder *builder = NULL;
    platen_snapshot *snapshot = NULL;
    platen_renderer *renderer = NULL;
    fuzz_require(platen_engine_new(&options, &engine, NULL) == PLATEN_OK &&
                     platen_builder_new(engine, NULL, &builder) == PLATEN_OK &&
                     platen_builder_add(builder, "page.html", page, strlen(page)) == PLATEN_OK &&
                     platen_builder_add(builder, file_name, job->input.bytes, job->input.length) ==
                         PLATEN_OK &&
                     platen_builder_finish(builder, &snapshot) == PLATEN_OK &&
                     platen_renderer_new(engine, &renderer) == PLATEN_OK,
                 "a catalog loads");
    platen_request request = {.name = PLATEN_TEXT("page.html")};
    platen_output output;
    platen_error error;
    if (platen_render(renderer, snapshot, &request, &output, &error) == PLATEN_OK) {
        fuzz_check_output(output, options.max_output);
        free(output.bytes);
    } else {
        fuzz_check_error(&error);
    }
    platen_renderer_free(renderer);
    platen_snapshot_release(snapshot);
    platen_engine_free(engine);
}

void fuzz_catalog(const fuzz_job *job)
{
    platen_arena arena = platen_arena_make(SIZE_MAX);
    platen_error error = {0};
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    platen_source source = {"locales/pl.po", fuzz_repaired(job->input)};
    const platen_catalog *catalog;
    if (platen_catalog_parse_po(&runtime, &source, &(platen_locale_tag){.text = "pl"}, &catalog)) {
        look_up_strings(catalog, source.text);
    } else {
        fuzz_check_error(&error);
        fuzz_require(error.status == PLATEN_ERROR_SYNTAX && error.line > 0,
                     "a fault in a catalog has a place");
    }
    translate_page(job, source.name);
    fuzz_free_text(source.text);
    platen_arena_free(&arena);
}

void fuzz_mo_catalog(const fuzz_job *job)
{
    translate_page(job, "locales/pl.mo");
}

void fuzz_json_catalog(const fuzz_job *job)
{
    translate_page(job, "locales/pl.json");
}
