/* The context reader, against jansson. The input is a request's body. */
#include <jansson.h>

#include "fuzz.h"
#include "value/json/json.h"

/* Writing keeps order and tells 1 from 1.0, so equal text means equal values. */
static platen_text written(platen_runtime *runtime, platen_value value)
{
    platen_buffer text = platen_buffer_in(runtime->arena);
    fuzz_require(platen_json_write(runtime, &text, value, &(platen_json_style){0}) && !text.failed,
                 "what was read can be written");
    return platen_buffer_text(&text);
}

static bool is_utf16_or_marked(platen_text input)
{
    return platen_text_starts_with(input, PLATEN_TEXT("\xEF\xBB\xBF")) ||
           platen_text_starts_with(input, PLATEN_TEXT("\xFF\xFE")) ||
           platen_text_starts_with(input, PLATEN_TEXT("\xFE\xFF")) ||
           (input.length >= 2 && memchr(input.bytes, '\0', 2));
}

/* Huge numbers, NUL in keys and half a surrogate pair are read on purpose. */
static bool is_beyond_jansson(const json_error_t *refusal)
{
    return json_error_code(refusal) == json_error_numeric_overflow ||
           json_error_code(refusal) == json_error_null_byte_in_key ||
           strstr(refusal->text, "invalid Unicode");
}

static void check_accepted(platen_runtime *runtime, platen_value value, const json_t *reference)
{
    platen_text text = written(runtime, value);
    fuzz_check_utf8(text);
    fuzz_require(platen_json_read(runtime, text, &value), "what was written can be read");
    fuzz_check_equal(text, written(runtime, value), "writing and reading change nothing");
    if (reference) {
        fuzz_require(platen_json_from_jansson(runtime, reference, &value),
                     "jansson's values convert");
        fuzz_check_equal(text, written(runtime, value), "jansson reads the same value");
    }
}

static void check_refused(const platen_error *error, platen_text input, const json_t *reference)
{
    fuzz_check_error(error);
    /* jansson overlooks a NUL after a number or a word. */
    if (reference && !strstr(error->message, "nested") &&
        !memchr(input.bytes, '\0', input.length)) {
        fuzz_fail("what jansson reads is read", platen_text_of(error->message));
    }
}

void fuzz_json(const fuzz_job *job)
{
    platen_text input = job->input;
    json_error_t refusal;
    json_t *reference =
        json_loadb(input.bytes, input.length, JSON_DECODE_ANY | JSON_ALLOW_NUL, &refusal);

    platen_arena arena = platen_arena_make(SIZE_MAX);
    platen_error error = {0};
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    platen_value value;
    if (!platen_json_read(&runtime, input, &value)) {
        check_refused(&error, input, reference);
    } else if (reference || is_utf16_or_marked(input) || is_beyond_jansson(&refusal)) {
        check_accepted(&runtime, value, reference);
    } else {
        fuzz_fail("what jansson refuses is refused", platen_text_of(refusal.text));
    }
    platen_arena_free(&arena);
    json_decref(reference);
}
