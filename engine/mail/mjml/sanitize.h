/* Making an attribute's value safe to write, so that one value stays one value.
 *
 * The template has escaped data for HTML, but color="{{ c }}" ends up in a style attribute, where
 * "red;position:fixed" would be two declarations. So each value is rewritten once for the places
 * that its type goes to, and the writers copy it without further thought. No result contains
 * '"', '<' or '>', so none can end an attribute, a <style> or a conditional comment. */
#ifndef PLATEN_MAIL_MJML_SANITIZE_H
#define PLATEN_MAIL_MJML_SANITIZE_H

#include "mail/mjml/types.h"
#include "value/runtime.h"

/* Rewrites `*value`, copying it only if need be. If some of it had to go, `*loss` completes the
 * sentence "the value ...", and is otherwise NULL. */
bool platen_mjml_sanitize(platen_runtime *runtime, platen_mjml_type type, platen_text *value,
                          const char **loss);

#endif
