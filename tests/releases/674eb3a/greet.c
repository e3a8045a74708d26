/* Renders a template from memory with a filter of its own.
 *
 *     cc greet.c $(pkg-config --cflags --libs platen) -o greet
 *     ./greet '{"name": "Zoë & co", "cents": 1999}'
 */
#include <platen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char name[] = "greeting.html";
static const char source[] = "<p>Hello {{ name }}, you owe {{ cents|money }}.</p>";

static platen_status filter_money(platen_call *call, platen_value input, platen_value *out)
{
    int64_t cents;
    if (!platen_value_as_integer(input, &cents) || cents < 0) {
        return platen_call_fail(call, "money expects a count of cents");
    }
    char text[64];
    int length = snprintf(text, sizeof text, "%lld.%02d %s", (long long)(cents / 100),
                          (int)(cents % 100), (const char *)platen_call_user_data(call));
    return platen_value_text(platen_call_renderer(call), text, (size_t)length, out);
}

static platen_status compile(platen_engine *engine, platen_snapshot **out)
{
    platen_builder *builder;
    platen_status status = platen_builder_new(engine, NULL, &builder);
    if (status == PLATEN_OK) {
        status = platen_builder_add(builder, name, source, strlen(source));
    }
    if (status != PLATEN_OK) {
        platen_builder_free(builder);
        return status;
    }
    return platen_builder_finish(builder, out);
}

int main(int argc, char **argv)
{
    static char currency[] = "EUR";
    const char *json = argc > 1 ? argv[1] : "{}";
    platen_engine *engine = NULL;
    platen_snapshot *snapshot = NULL;
    platen_renderer *renderer = NULL;
    platen_request request = {.name = {name, strlen(name)}};
    platen_output output = {0};
    platen_error error = {.message = "out of memory"};

    bool rendered =
        platen_engine_new(NULL, &engine, &error) == PLATEN_OK &&
        platen_engine_add_filter(engine, "money", filter_money, currency) == PLATEN_OK &&
        compile(engine, &snapshot) == PLATEN_OK &&
        platen_renderer_new(engine, &renderer) == PLATEN_OK &&
        platen_value_from_json(renderer, json, strlen(json), &request.context, &error) ==
            PLATEN_OK &&
        platen_render(renderer, snapshot, &request, &output, &error) == PLATEN_OK;
    if (rendered) {
        puts(output.bytes);
    } else {
        fprintf(stderr, "%s:%u:%u: %s\n", error.template_name, error.line, error.column,
                error.message);
    }

    free(output.bytes);
    platen_renderer_free(renderer);
    platen_snapshot_release(snapshot);
    platen_engine_free(engine);
    return rendered ? 0 : 1;
}
