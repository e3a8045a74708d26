/* Python's format specification: [[fill]align][sign][z][#][0][width][,_][.precision][type] */
#include "value/format/spec.h"

#include "core/utf8.h"
#include "value/print.h"

static bool is_one_of(char c, const char *choices)
{
    return c != 0 && strchr(choices, c);
}

/* Moves past the byte at `*at` and returns it if it is one of `choices`; else returns 0. */
static char accept(platen_text text, size_t *at, const char *choices)
{
    return (char)(*at < text.length && is_one_of(text.bytes[*at], choices) ? text.bytes[(*at)++]
                                                                           : 0);
}

/* False if `text`, which is not empty, is malformed. */
static bool parse(platen_text text, bool for_number, platen_format_spec *spec)
{
    *spec = platen_format_spec_default();
    size_t at = 0;
    platen_utf8_next(text, &at);
    spec->align = accept(text, &at, "<>^=");
    bool has_fill = spec->align != 0;
    if (has_fill) {
        spec->fill = platen_text_slice(text, 0, at - 1);
    } else {
        at = 0;
        spec->align = accept(text, &at, "<>^=");
    }
    spec->sign = accept(text, &at, "+- ");
    spec->unsigned_zero = accept(text, &at, "z");
    spec->alternate = accept(text, &at, "#");
    if (!has_fill && accept(text, &at, "0")) {
        spec->fill = PLATEN_TEXT("0");
        if (!spec->align && for_number) {
            spec->align = '=';
        }
    }
    spec->width = platen_format_read_count(text, &at);
    spec->grouping = accept(text, &at, ",_");
    if (accept(text, &at, ".")) {
        size_t start = at;
        spec->precision = platen_format_read_count(text, &at);
        if (at == start) {
            return false;
        }
    }
    spec->type = accept(text, &at, "sbcdnoxXeEfFgG%");
    return at == text.length;
}

/* Each of these says what in `spec` does not suit its kind of value, or gives NULL. */

static const char *misfit_for_text(const platen_format_spec *spec)
{
    if (spec->type && spec->type != 's') {
        return "its type is for numbers";
    }
    bool numeric = spec->sign || spec->unsigned_zero || spec->alternate || spec->grouping ||
                   spec->align == '=';
    return numeric ? "a sign, 'z', '#', '=' and digit grouping are for numbers" : NULL;
}

static const char *misfit_for_real(const platen_format_spec *spec)
{
    if (is_one_of(spec->type, "sbcdoxX")) {
        return spec->type == 's' ? "'s' is for strings" : "its type is for integers";
    }
    return spec->grouping && spec->type == 'n' ? "'n' takes no digit grouping" : NULL;
}

static const char *misfit_for_whole(const platen_format_spec *spec)
{
    if (spec->type == 's') {
        return "'s' is for strings";
    }
    if (spec->precision >= 0 || spec->unsigned_zero) {
        return "a precision and 'z' need a type such as 'f'";
    }
    if (spec->grouping && is_one_of(spec->type, spec->grouping == ',' ? "bcnoxX" : "cn")) {
        return "its type does not take that digit grouping";
    }
    return spec->type == 'c' && (spec->sign || spec->alternate) ? "'c' takes no sign or '#'" : NULL;
}

static bool refuse(platen_runtime *runtime, platen_text spec, const char *kind, const char *misfit)
{
    return platen_fail(runtime, "the format '%.*s' does not suit %s: %s", PLATEN_SHOW(spec), kind,
                       misfit);
}

bool platen_format_value(platen_runtime *runtime, platen_buffer *out, platen_value value,
                         platen_text spec)
{
    if (spec.length == 0) {
        if (!platen_to_string(runtime, value, &value)) {
            return false;
        }
        platen_buffer_add(out, platen_bytes(value));
        return true;
    }
    double real;
    bool is_number = platen_format_as_real(value, &real);
    if (!is_number && value.type != PLATEN_STRING) {
        return platen_fail_type(runtime, "a field with a format", "a string or a number", value);
    }
    platen_format_spec parsed;
    if (!parse(spec, is_number, &parsed)) {
        return platen_fail(runtime, "'%.*s' is not a valid format", PLATEN_SHOW(spec));
    }
    const char *misfit;
    if (!is_number) {
        misfit = misfit_for_text(&parsed);
        if (misfit) {
            return refuse(runtime, spec, "a string", misfit);
        }
        platen_format_text(out, platen_bytes(value), &parsed);
        return true;
    }
    if (value.type == PLATEN_REAL || is_one_of(parsed.type, "eEfFgG%")) {
        misfit = misfit_for_real(&parsed);
        if (misfit) {
            return refuse(runtime, spec, "a float", misfit);
        }
        platen_format_float(out, real, &parsed);
        return true;
    }
    misfit = misfit_for_whole(&parsed);
    return misfit ? refuse(runtime, spec, "an integer", misfit)
                  : platen_format_whole(runtime, out, value, &parsed);
}
