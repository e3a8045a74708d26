/* The table of a request's members, and the code that reads them by it. */
#include "api/envelope.h"

#include <string.h>

#include "api/problem.h"

/* clang-format off */
#define MEMBER(name, sets, kind, field)                                                            \
    .key = {name, sizeof(name) - 1}, .set = (sets), .type = MEMBER_##kind,                         \
    .offset = offsetof(envelope, field)
#define WORDS(...)                                                                                 \
    .words = (const char *const[]){__VA_ARGS__},                                                   \
    .word_count = sizeof((const char *const[]){__VA_ARGS__}) / sizeof(char *)

const member member_table[] = {
    {MEMBER("template", MEMBERS_TEMPLATE, NAME, request.name), .expected = "a template's name"},
    {MEMBER("context", MEMBERS_CONTEXT, CONTEXT, request.context), .expected = "an object"},

    {MEMBER("locale", MEMBERS_OPTIONS, TEXT, request.locale), .expected = "a string"},
    {MEMBER("timezone", MEMBERS_OPTIONS, TEXT, request.timezone), .expected = "a string"},
    {MEMBER("now", MEMBERS_OPTIONS, TEXT, request.now), .expected = "a date and time, as a string",
     .is_flag = true},
    {MEMBER("undefined", MEMBERS_OPTIONS, CHOICE, request.undefined),
     WORDS(NULL, "lenient", "strict", "chainable"),
     .expected = "\"lenient\", \"strict\" or \"chainable\""},
    {MEMBER("nulls", MEMBERS_OPTIONS, CHOICE, request.nulls),
     WORDS(NULL, "auto", "python", "missing"),
     .expected = "\"auto\", \"python\" or \"missing\""},
    {MEMBER("warnings", MEMBERS_OPTIONS, BOOLEAN, lists_warnings), .expected = "true or false",
     .is_flag = true},
    {MEMBER("fail_on_warning", MEMBERS_OPTIONS, SWITCH, request.fail_on_warning),
     .expected = "true or false"},

    {MEMBER("format", MEMBERS_EMAIL, CHOICE, format), WORDS("json", "mime"),
     .expected = "\"json\" or \"mime\""},
    {MEMBER("inline_css", MEMBERS_EMAIL, BOOLEAN, inline_css), .expected = "true or false",
     .is_flag = true},
    {MEMBER("headers", MEMBERS_EMAIL, OBJECT, headers), .expected = "an object"},
    {MEMBER("attachments", MEMBERS_EMAIL, ARRAY, request.attachments), .expected = "a list"},
    {MEMBER("images", MEMBERS_EMAIL, CHOICE, request.images),
     WORDS(NULL, "auto", "url", "embed", "keep"),
     .expected = "\"auto\", \"url\", \"embed\" or \"keep\""},
    {MEMBER("minify", MEMBERS_EMAIL, SWITCH, request.minify), .expected = "true or false"},

    {.key = {"id", 2}, .set = MEMBERS_LINE, .type = MEMBER_ANY},
    {MEMBER("kind", MEMBERS_LINE, CHOICE, kind), WORDS("render", "email"),
     .expected = "\"render\" or \"email\""},

    {MEMBER("source", MEMBERS_SOURCE, TEXT, source), .expected = "a string"},
    {MEMBER("name", MEMBERS_SOURCE, NAME, request.name), .expected = "a template's name"},
    {.key = {"", 0}},
};
/* clang-format on */

static bool same_text(platen_text a, platen_text b)
{
    return a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0;
}

static bool is_word(platen_text text, const char *word)
{
    return word && same_text(text, (platen_text){word, strlen(word)});
}

const member *member_find(platen_text key, unsigned allowed)
{
    for (const member *row = member_table; row->key.length > 0; row++) {
        if ((row->set & allowed) && same_text(row->key, key)) {
            return row;
        }
    }
    return NULL;
}

static bool store_choice(const member *row, platen_value value, unsigned *field)
{
    platen_text text;
    for (unsigned i = 0; i < row->word_count && platen_value_as_text(value, &text); i++) {
        if (is_word(text, row->words[i])) {
            *field = i;
            return true;
        }
    }
    return false;
}

static bool store_switch(platen_value value, platen_switch *field)
{
    bool on = false;
    bool is_boolean = platen_value_as_boolean(value, &on);
    *field = on ? PLATEN_SWITCH_ON : PLATEN_SWITCH_OFF;
    return is_boolean;
}

/* False if the value does not suit the row. */
static bool store(const member *row, platen_value value, void *field)
{
    platen_kind kind = platen_value_kind(value);
    switch (row->type) {
    case MEMBER_TEXT:
        return platen_value_as_text(value, field);
    case MEMBER_NAME:
        return platen_value_as_text(value, field) && ((platen_text *)field)->length > 0;
    case MEMBER_BOOLEAN:
        return platen_value_as_boolean(value, field);
    case MEMBER_SWITCH:
        return store_switch(value, field);
    case MEMBER_CHOICE:
        return store_choice(row, value, field);
    case MEMBER_OBJECT:
        if (kind == PLATEN_KIND_ARRAY && platen_value_count(value) == 0) {
            return true; /* PHP's empty object */
        }
        *(platen_value *)field = value;
        return kind == PLATEN_KIND_OBJECT;
    case MEMBER_ARRAY:
        *(platen_value *)field = value;
        return kind == PLATEN_KIND_ARRAY;
    case MEMBER_CONTEXT:
        /* What may be a context depends on the template's syntax, so the engine checks it. */
        *(platen_value *)field = value;
        break;
    case MEMBER_ANY:
        break;
    }
    return true;
}

static platen_status set_member(envelope *self, const member *row, platen_value value,
                                platen_error *error)
{
    if (platen_value_kind(value) == PLATEN_KIND_NULL) {
        return PLATEN_OK;
    }
    self->given |= row->set;
    return store(row, value, (char *)self + row->offset)
               ? PLATEN_OK
               : fail_with(error, PLATEN_ERROR_ARGUMENT, "\"%s\" must be %s", row->key.bytes,
                           row->expected);
}

platen_status envelope_set_from_text(envelope *self, const member *row, platen_renderer *renderer,
                                     platen_text text, platen_error *error)
{
    bool wants_boolean = row->type == MEMBER_BOOLEAN || row->type == MEMBER_SWITCH;
    if (wants_boolean && (is_word(text, "true") || is_word(text, "false"))) {
        return set_member(self, row, platen_value_boolean(is_word(text, "true")), error);
    }
    platen_value value;
    platen_status status = platen_value_text(renderer, text.bytes, text.length, &value);
    if (status != PLATEN_OK) {
        return fail_with(error, status, "\"%s\" cannot be read as UTF-8", row->key.bytes);
    }
    return set_member(self, row, value, error);
}

platen_status fail_for_unknown_member(platen_error *error, const char *noun, platen_text key,
                                      unsigned allowed)
{
    platen_suggestion suggestion = {.wanted = key};
    for (const member *row = member_table; row->key.length > 0; row++) {
        if (row->set & allowed) {
            platen_suggestion_offer(&suggestion, row->key);
        }
    }
    if (suggestion.best.bytes) {
        return fail_with(error, PLATEN_ERROR_ARGUMENT, "unknown %s \"%.*s\"; did you mean \"%s\"?",
                         noun, quoted_length(key), key.bytes, suggestion.best.bytes);
    }
    return fail_with(error, PLATEN_ERROR_ARGUMENT, "unknown %s \"%.*s\"", noun, quoted_length(key),
                     key.bytes);
}

envelope envelope_make(unsigned allowed)
{
    bool only_email = (allowed & MEMBERS_EMAIL) && !(allowed & MEMBERS_LINE);
    return (envelope){.kind = only_email ? KIND_EMAIL : KIND_RENDER, .inline_css = true};
}

platen_status envelope_from_value(platen_value object, unsigned allowed, envelope *out,
                                  platen_error *error)
{
    *out = envelope_make(allowed);
    if (platen_value_kind(object) != PLATEN_KIND_OBJECT) {
        return fail_with(error, PLATEN_ERROR_ARGUMENT, "the request must be a JSON object");
    }
    const member *for_email = NULL; /* the first member that only an e-mail takes */
    size_t count = platen_value_count(object);
    for (size_t i = 0; i < count; i++) {
        platen_text key = {"", 0};
        platen_value_as_text(platen_value_key_at(object, i), &key);
        const member *row = member_find(key, allowed);
        platen_status status = row ? set_member(out, row, platen_value_at(object, i), error)
                                   : fail_for_unknown_member(error, "member", key, allowed);
        if (status != PLATEN_OK) {
            return status;
        }
        if (!for_email && (out->given & MEMBERS_EMAIL)) {
            for_email = row;
        }
    }
    if (allowed & MEMBERS_TEMPLATE & ~out->given) {
        return fail_with(error, PLATEN_ERROR_ARGUMENT, "\"template\" is missing");
    }
    if ((allowed & MEMBERS_SOURCE) && !out->source.bytes) {
        return fail_with(error, PLATEN_ERROR_ARGUMENT, "\"source\" is missing");
    }
    if (for_email && out->kind != KIND_EMAIL) {
        return fail_with(error, PLATEN_ERROR_ARGUMENT, "\"%s\" needs \"kind\": \"email\"",
                         for_email->key.bytes);
    }
    return PLATEN_OK;
}
