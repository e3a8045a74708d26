/* /v1/validate: checks unsaved source as `platen check` would if it were saved. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "api/routes.h"

#define DEFAULT_NAME "unsaved"
#define MAX_ERRORS 100

typedef struct validation {
    platen_renderer *renderer;
    platen_snapshot *snapshot; /* the served files, and the source among them */
    json_t *errors;
    json_t *variables;
    json_t *output;
    json_t *warnings;   /* of the render that gave `output` */
    const char *sample; /* the name of the one being rendered, or NULL */
    bool out_of_memory;
} validation;

static bool same_member(const json_t *a, const json_t *b, const char *key)
{
    const json_t *first = json_object_get(a, key);
    const json_t *second = json_object_get(b, key);
    return first == second || json_equal(first, second);
}

/* A render often stops at a fault that is listed already. */
static bool is_listed(const json_t *errors, const json_t *problem)
{
    for (size_t i = 0; i < json_array_size(errors); i++) {
        const json_t *other = json_array_get(errors, i);
        if (same_member(problem, other, "template") && same_member(problem, other, "line") &&
            same_member(problem, other, "column")) {
            return true;
        }
    }
    return false;
}

static void add_error(void *state, const platen_error *fault)
{
    validation *self = state;
    if (json_array_size(self->errors) >= MAX_ERRORS) {
        return;
    }
    json_t *problem = fault->status == PLATEN_ERROR_MEMORY ? NULL : problem_of_error(fault);
    if (problem && self->sample) {
        self->out_of_memory |=
            json_object_set_new(problem, "sample", json_string(self->sample)) != 0;
    }
    if (!problem || !is_listed(self->errors, problem)) {
        self->out_of_memory |= json_array_append(self->errors, problem) != 0;
    }
    json_decref(problem);
}

static platen_status build_snapshot(const request *in, const envelope *order, platen_snapshot **out,
                                    platen_error *error)
{
    platen_text given = order->request.name;
    char name[PATH_MAX] = "";
    if (given.length < sizeof name) {
        memcpy(name, given.bytes, given.length);
    }
    if (strlen(name) != given.length || platen_file_kind_of(name) != PLATEN_FILE_TEMPLATE) {
        return fail_with(error, PLATEN_ERROR_ARGUMENT, "\"%.*s\" cannot be a template's name",
                         quoted_length(given), given.bytes);
    }
    platen_builder *builder = NULL;
    platen_status status = platen_builder_new(in->service->engine, in->snapshot, &builder);
    if (status != PLATEN_OK) {
        return fail_for_memory(error);
    }
    status = platen_builder_keep_all(builder);
    if (status == PLATEN_OK) {
        status = platen_builder_add(builder, name, order->source.bytes, order->source.length);
    }
    if (status != PLATEN_OK) {
        platen_builder_free(builder);
        return fail_with(error, status, "the source cannot be added as \"%.*s\"",
                         quoted_length(given), given.bytes);
    }
    return platen_builder_finish(builder, out) == PLATEN_OK ? PLATEN_OK : fail_for_memory(error);
}

/* Keeps the first output. */
static platen_status try_render(validation *self, const platen_request *wanted, platen_error *error)
{
    platen_output output;
    platen_status status = platen_render(self->renderer, self->snapshot, wanted, &output, error);
    if (status != PLATEN_OK) {
        return status;
    }
    if (!self->output) {
        self->output = json_stringn(output.bytes, output.length);
        self->warnings = warnings_to_json(platen_renderer_report(self->renderer));
        self->out_of_memory |= !self->output || !self->warnings;
    }
    free(output.bytes);
    return PLATEN_OK;
}

/* Fails only if the request itself is wrong. */
static platen_status check_render(validation *self, platen_request wanted, platen_error *error)
{
    if (wanted.undefined == PLATEN_UNDEFINED_DEFAULT) {
        wanted.undefined = PLATEN_UNDEFINED_STRICT;
    }
    platen_status status = try_render(self, &wanted, error);
    if (status != PLATEN_OK && status != PLATEN_ERROR_ARGUMENT) {
        add_error(self, error);
        return PLATEN_OK;
    }
    return status;
}

static const platen_file *find_file(const validation *self, const json_t *name)
{
    return platen_snapshot_find(self->snapshot,
                                (platen_text){json_string_value(name), json_string_length(name)});
}

static void check_dependencies(validation *self, const json_t *names)
{
    for (size_t i = 0; i < json_array_size(names); i++) {
        const platen_file *file = find_file(self, json_array_get(names, i));
        if (file && file->status == PLATEN_FILE_BROKEN) {
            add_error(self, file->error);
        }
    }
}

static platen_status check_sample(validation *self, platen_request wanted, const json_t *name,
                                  platen_error *error)
{
    const platen_file *sample = find_file(self, name);
    if (!sample || sample->error) {
        return PLATEN_OK;
    }
    self->sample = sample->name;
    platen_status status = platen_value_from_json(self->renderer, sample->source.bytes,
                                                  sample->source.length, &wanted.context, error);
    return status == PLATEN_OK ? check_render(self, wanted, error) : status;
}

static platen_status check_renders(validation *self, const envelope *order, const json_t *samples,
                                   platen_error *error)
{
    bool needs_no_data = json_array_size(self->variables) == 0 && json_array_size(samples) == 0;
    if ((order->given & MEMBERS_CONTEXT) || needs_no_data) {
        return check_render(self, order->request, error);
    }
    if (json_array_size(samples) == 0) {
        /* Failing with no data at all is no fault of the source. */
        platen_status status = try_render(self, &order->request, error);
        return status == PLATEN_ERROR_ARGUMENT ? status : PLATEN_OK;
    }
    platen_status status = PLATEN_OK;
    for (size_t i = 0; status == PLATEN_OK && i < json_array_size(samples); i++) {
        status = check_sample(self, order->request, json_array_get(samples, i), error);
    }
    return status;
}

static platen_status check_source(validation *self, const envelope *order, platen_error *error)
{
    platen_text name = order->request.name;
    const platen_file *file = platen_snapshot_find(self->snapshot, name);
    if (!file) {
        return fail_with(error, PLATEN_ERROR_ARGUMENT, "\"source\" is not text");
    }
    if (file->error) {
        add_error(self, file->error);
    }
    if (platen_snapshot_lint(self->snapshot, name, add_error, self) == PLATEN_ERROR_MEMORY) {
        return fail_for_memory(error);
    }
    if (file->error) {
        return PLATEN_OK;
    }
    json_t *needs = NULL;
    if (platen_snapshot_describe(self->snapshot, name, &needs, error) != PLATEN_OK) {
        add_error(self, error);
        return PLATEN_OK;
    }
    check_dependencies(self, json_object_get(needs, "dependencies"));
    self->out_of_memory |=
        json_array_extend(self->variables, json_object_get(needs, "variables")) != 0;
    platen_status status = check_renders(self, order, json_object_get(needs, "samples"), error);
    json_decref(needs);
    return status;
}

/* NULL if memory ran out, now or earlier. */
static json_t *make_verdict(const validation *self, bool lists_warnings)
{
    json_t *verdict = self->out_of_memory
                          ? NULL
                          : json_pack("{s:b, s:O, s:O, s:O?}", "valid",
                                      json_array_size(self->errors) == 0, "errors", self->errors,
                                      "variables", self->variables, "output", self->output);
    if (lists_warnings &&
        json_object_set_new(verdict, "warnings",
                            self->warnings ? json_incref(self->warnings) : json_array()) != 0) {
        json_decref(verdict);
        return NULL;
    }
    return verdict;
}

platen_status handle_validate(request *in, reply *out, platen_error *error)
{
    envelope order;
    platen_status status = request_read_envelope(
        in, MEMBERS_SOURCE | MEMBERS_CONTEXT | MEMBERS_OPTIONS, &order, error);
    if (status != PLATEN_OK) {
        return status;
    }
    if (!order.request.name.bytes) {
        order.request.name = (platen_text){DEFAULT_NAME, strlen(DEFAULT_NAME)};
    }
    validation self = {
        .renderer = in->thread->renderer, .errors = json_array(), .variables = json_array()};
    status = build_snapshot(in, &order, &self.snapshot, error);
    if (status == PLATEN_OK) {
        status = check_source(&self, &order, error);
        platen_renderer_reset(self.renderer);
        platen_snapshot_release(self.snapshot);
    }
    if (status == PLATEN_OK) {
        status = reply_with_json(out, make_verdict(&self, order.lists_warnings), error);
    }
    json_decref(self.warnings);
    json_decref(self.errors);
    json_decref(self.variables);
    json_decref(self.output);
    return status;
}
