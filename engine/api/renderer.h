/* The renderer behind the public handle. */
#ifndef PLATEN_API_RENDERER_H
#define PLATEN_API_RENDERER_H

#include "mail/mail.h"
#include "snapshot/snapshot.h"
#include "value/warning.h"
#include "vm/vm.h"

struct platen_renderer {
    platen_vm vm; /* first, so that a runtime leads back here */
    platen_engine *engine;
    platen_arena arena;

    /* Of the current or latest request. */
    const platen_snapshot *snapshot;
    const platen_options *options;
    platen_locale locale;
    platen_error error;
    platen_warning_log warnings;
    platen_report report;
    const platen_unit *recent_units[64]; /* by their entry's number; only compared */
};

static inline platen_renderer *platen_renderer_of(platen_runtime *runtime)
{
    return (platen_renderer *)runtime;
}

static inline platen_status platen_outcome(const platen_renderer *renderer, bool succeeded,
                                           platen_error *error)
{
    return succeeded ? PLATEN_OK : platen_error_export(&renderer->error, error);
}

/* The options of the whole render: those of the folder of the template that was asked for. */
static inline const platen_options *platen_render_options(const platen_renderer *renderer)
{
    return renderer->options;
}

/* A request's switch, or the option that it leaves alone. */
static inline bool platen_is_on(platen_switch requested, bool option)
{
    return requested == PLATEN_SWITCH_DEFAULT ? option : requested == PLATEN_SWITCH_ON;
}

/* A request may render several templates, within one set of limits. */
bool platen_begin_request(platen_renderer *renderer, const platen_snapshot *snapshot,
                          const platen_request *request);
/* Call it before rendering, with the template or the e-mail's first body. It combines the
 * request's members with the options of that file's folder. */
void platen_set_requested_file(platen_renderer *renderer, const platen_request *request,
                               const platen_entry *entry);
platen_status platen_end_request(platen_renderer *renderer, bool succeeded, platen_error *error);

/* The program that serves `entry` in `syntax`; a broken one is an error. */
const platen_program *platen_serving_program(platen_renderer *renderer, platen_entry *entry,
                                             const platen_syntax *syntax);
/* The template of that name or, if there is one, its variant for the locale. May be NULL. */
platen_entry *platen_choose_template(const platen_renderer *renderer, platen_text name);
/* What a file's output starts with when it stands alone: a byte order mark, or nothing. */
platen_text platen_output_prefix(const platen_entry *entry);
/* The output starts with `prefix`. */
bool platen_render_entry(platen_renderer *renderer, platen_entry *entry, platen_value context,
                         platen_text prefix, platen_output *out);
/* platen_buffer_take() for a heap buffer, with the error set on failure. */
bool platen_take_output(platen_renderer *renderer, platen_buffer *buffer, platen_output *out);

#endif
