/* The context reader, by itself and against jansson. */
#include <criterion/criterion.h>
#include <jansson.h>

#include "random.h"
#include "runtime_fixture.h"
#include "value/json/json.h"
#include "value/list.h"
#include "value/map.h"

TestSuite(json, .init = set_up, .fini = tear_down);

/* Writing keeps order and tells 1 from 1.0, so equal text means equal values. */
static const char *written(platen_value value)
{
    platen_buffer text = platen_buffer_in(&arena);
    cr_assert(platen_json_write(&runtime, &text, value, &(platen_json_style){0}));
    return platen_arena_copy(&arena, platen_buffer_text(&text));
}

static const char *reread(platen_text text)
{
    platen_value value;
    return platen_json_read(&runtime, text, &value) ? written(value) : error.message;
}

#define PICK(seed, choices) (choices)[random_below((seed), PLATEN_COUNT(choices))]

static void add_space(platen_buffer *out, uint64_t *seed)
{
    static const char *const spaces[] = {"", "", "", " ", "\n\t", "\r\n  "};
    platen_buffer_add_string(out, PICK(seed, spaces));
}

static void add_string(platen_buffer *out, uint64_t *seed)
{
    static const char *const pieces[] = {"a",
                                         "b",
                                         "key",
                                         "sixteen bytes ok",
                                         "é",
                                         "€",
                                         "😀",
                                         "\\n",
                                         "\\\"",
                                         "\\\\",
                                         "\\/",
                                         "\\u00e9",
                                         "\\b",
                                         "\x7f",
                                         "\\u20AC",
                                         "\\u0041",
                                         "\\ud83d\\ude00",
                                         "<&>",
                                         "\\t\\r\\f"};
    platen_buffer_add_byte(out, '"');
    for (size_t count = random_below(seed, 4); count > 0; count--) {
        platen_buffer_add_string(out, PICK(seed, pieces));
    }
    platen_buffer_add_byte(out, '"');
}

static void add_number(platen_buffer *out, uint64_t *seed)
{
    platen_buffer_add_string(out, random_below(seed, 3) ? "" : "-");
    platen_buffer_add_format(
        out, "%llu", (unsigned long long)(random_next(seed) >> (1 + random_below(seed, 63))));
    if (random_below(seed, 2)) {
        platen_buffer_add_format(out, ".%0*zu", (int)random_below(seed, 6),
                                 random_below(seed, 1000));
    }
    if (random_below(seed, 4) == 0) {
        platen_buffer_add_format(out, "e%d", (int)random_below(seed, 620) - 340);
    }
}

static void add_document(platen_buffer *out, uint64_t *seed, int depth)
{
    static const char *const words[] = {"true", "false", "null"};
    size_t kind = random_below(seed, depth > 0 ? 6 : 3);
    add_space(out, seed);
    if (kind == 0) {
        add_string(out, seed);
    } else if (kind == 1) {
        add_number(out, seed);
    } else if (kind == 2) {
        platen_buffer_add_string(out, PICK(seed, words));
    } else {
        platen_buffer_add_byte(out, kind == 3 ? '[' : '{');
        for (size_t i = 0, count = random_below(seed, depth == 1 ? 40 : 5); i < count; i++) {
            platen_buffer_add_string(out, i > 0 ? "," : "");
            if (kind != 3) {
                add_string(out, seed);
                add_space(out, seed);
                platen_buffer_add_byte(out, ':');
            }
            add_document(out, seed, depth - 1);
        }
        platen_buffer_add_byte(out, kind == 3 ? ']' : '}');
    }
    add_space(out, seed);
}

/* Rows that mostly repeat the keys of the one before, as the reader expects them to. */
static void add_table(platen_buffer *out, uint64_t *seed, int depth)
{
    static const char *const keys[] = {"id",
                                       "i",
                                       "\\u0069d",
                                       "",
                                       "é",
                                       "\\\\",
                                       "\\\\n",
                                       "\\n",
                                       "fourteen_bytes",
                                       "fifteen___bytes",
                                       "fifteen___byte2",
                                       "a_key_of_more_than_sixteen_bytes"};
    size_t columns[24];
    size_t count = random_below(seed, random_below(seed, 4) ? 6 : PLATEN_COUNT(columns));
    for (size_t i = 0; i < PLATEN_COUNT(columns); i++) {
        columns[i] = random_below(seed, count > 6 ? 400 : 20);
    }
    for (size_t row = 0, rows = 1 + random_below(seed, 6); row < rows; row++) {
        platen_buffer_add_string(out, row > 0 ? ",{" : "[{");
        for (size_t i = 0; i < count; i++) {
            platen_buffer_add_string(out, i > 0 ? "," : "");
            add_space(out, seed);
            if (columns[i] < PLATEN_COUNT(keys)) {
                platen_buffer_add_format(out, "\"%s\"", keys[columns[i]]);
            } else {
                platen_buffer_add_format(out, "\"k%zu\"", columns[i]);
            }
            add_space(out, seed);
            platen_buffer_add_byte(out, ':');
            (depth > 0 && i == 1 ? add_table : add_document)(out, seed,
                                                             depth > 0 && i == 1 ? depth - 1 : 0);
        }
        platen_buffer_add_byte(out, '}');
        size_t change = random_below(seed, 8);
        if (change == 0) {
            columns[random_below(seed, count + 1)] = random_below(seed, 20);
        }
        count += (change == 1 && count + 1 < PLATEN_COUNT(columns)) - (change == 2 && count > 0);
    }
    platen_buffer_add_byte(out, ']');
}

static void damage(platen_buffer *text, uint64_t *seed)
{
    static const char bytes[] = "\"\\,:[]{}0-+.eEu \n\x01\x80\xC0\xED\xFFtx";
    size_t at = random_below(seed, text->length);
    size_t how = random_below(seed, 4);
    if (how == 0) {
        text->length = at;
    } else if (how == 1) {
        memmove(text->bytes + at, text->bytes + at + 1, --text->length - at);
    } else {
        text->bytes[at] = bytes[random_below(seed, sizeof bytes - 1)];
    }
}

/* What only platen accepts has its own tests below. */
static bool is_known_extension(const json_error_t *problem)
{
    return strstr(problem->text, "too big") || strstr(problem->text, "invalid Unicode") ||
           json_error_code(problem) == json_error_null_byte_in_key;
}

/* Whether every map, at any depth, finds each of its own keys. */
static bool finds_all_keys(platen_value value)
{
    bool found = true;
    for (size_t i = 0; value.type == PLATEN_LIST && i < value.as.list->count; i++) {
        found &= finds_all_keys(value.as.list->items[i]);
    }
    for (size_t i = 0; value.type == PLATEN_MAP && i < value.as.map->count; i++) {
        const platen_member *member = &value.as.map->members[i];
        found &= platen_map_find(value.as.map, platen_bytes(member->key)) == &member->value &&
                 finds_all_keys(member->value);
    }
    return found;
}

static void compare_with_jansson(void (*add)(platen_buffer *, uint64_t *, int), size_t depths)
{
    uint64_t seed = 1;
    size_t valid = 0;
    size_t invalid = 0;
    for (int round = 0; round < 6000; round++) {
        platen_arena_reset(&arena);
        platen_buffer text = platen_buffer_in(&arena);
        add(&text, &seed, (int)random_below(&seed, depths));
        if (round % 2) {
            damage(&text, &seed);
        }
        json_error_t problem;
        json_t *reference =
            json_loadb(text.bytes, text.length, JSON_DECODE_ANY | JSON_ALLOW_NUL, &problem);
        platen_value value;
        platen_value wanted;
        bool accepted = platen_json_read(&runtime, platen_buffer_text(&text), &value);
        bool agrees = !accepted || (!reference && is_known_extension(&problem));
        if (reference) {
            agrees = accepted && finds_all_keys(value) &&
                     platen_json_from_jansson(&runtime, reference, &wanted) &&
                     strcmp(written(value), written(wanted)) == 0;
        }
        if (!agrees) {
            cr_assert_fail("round %d: %.*s", round, (int)text.length, text.bytes);
        }
        valid += reference != NULL;
        invalid += !accepted;
        json_decref(reference);
    }
    cr_expect(valid > 3000 && invalid > 1500, "%zu valid, %zu invalid", valid, invalid);
}

Test(json, agrees_with_jansson)
{
    compare_with_jansson(add_document, 4);
}

Test(json, agrees_with_jansson_on_tables)
{
    compare_with_jansson(add_table, 2);
}

Test(json, a_row_of_duplicates_does_not_make_later_rows_large)
{
    platen_buffer text = platen_buffer_in(&arena);
    platen_buffer_add_string(&text, "[{");
    platen_buffer_add_repeated(&text, PLATEN_TEXT("\"a\":1,"), 2000);
    platen_buffer_add_string(&text, "\"a\":2}");
    platen_buffer_add_repeated(&text, PLATEN_TEXT(",{\"a\":3}"), 2000);
    platen_buffer_add_string(&text, "]");
    platen_value rows;
    cr_assert(platen_json_read(&runtime, platen_buffer_text(&text), &rows));
    cr_expect(rows.as.list->count == 2001 && finds_all_keys(rows));
    cr_expect_lt(arena.size, 2 << 20);
}

static platen_text with_double_quotes(const char *json)
{
    char *copy = platen_arena_copy(&arena, platen_text_of(json));
    for (char *quote = copy; (quote = strchr(quote, '\''));) {
        *quote = '"';
    }
    return platen_text_of(copy);
}

Test(json, rows_may_depart_from_their_model)
{
    static const char *const tables[][2] = {
        {"[{'a':1,'b':2},{'a':3},{'a':4,'b':5},{},{'b':6}]", NULL},
        {"[{'a':1},{'a':2,'a':3},{'a':4,'b':5,'a':6}]", "[{'a':1},{'a':3},{'a':6,'b':5}]"},
        {"[{'a':1,'b':2},{'a':3 ,'b':4},{'a':5,'b' :6}]",
         "[{'a':1,'b':2},{'a':3,'b':4},{'a':5,'b':6}]"},
        {"[{'\\u0061':1},{'a':2},{'\\u0061':3,'a':4}]", "[{'a':1},{'a':2},{'a':4}]"},
        {"[{'fourteen_bytes':1,'':2},{'fourteen_bytes':3,'':4},{'fourteen_bytes_':5}]", NULL},
        {"[{'more_than_sixteen_a':1},{'more_than_sixteen_b':2},{'more_than_sixteen_b':3}]", NULL}};
    for (size_t i = 0; i < PLATEN_COUNT(tables); i++) {
        const char *wanted = tables[i][1] ? tables[i][1] : tables[i][0];
        platen_value rows;
        cr_assert(platen_json_read(&runtime, with_double_quotes(tables[i][0]), &rows), "%s",
                  wanted);
        cr_expect_str_eq(written(rows), with_double_quotes(wanted).bytes);
    }
}

Test(json, reads_what_real_clients_send)
{
    cr_expect_str_eq(reread(PLATEN_TEXT("\xEF\xBB\xBF{\"a\":1}")), "{\"a\":1}");
    cr_expect_str_eq(reread(PLATEN_TEXT("\xFF\xFE\"\0\xE9\0=\xD8\0\xDE\"\0")), "\"é😀\"");
    cr_expect_str_eq(reread(PLATEN_TEXT("\0[\0\"\0\xE9\0\"\0]")), "[\"é\"]");
    cr_expect_str_eq(reread(PLATEN_TEXT("{\"a\\u0000\":\"\\u0000\"}")),
                     "{\"a\\u0000\":\"\\u0000\"}");
    cr_expect_str_eq(reread(PLATEN_TEXT("\"\\ud83d \\ude00\\ud83d\\u0041\"")),
                     "\"\uFFFD \uFFFD\uFFFDA\"");
    cr_expect_str_eq(reread(PLATEN_TEXT("[9223372036854775808,-9223372036854775808]")),
                     "[9223372036854775808,-9223372036854775808]");
    cr_expect_str_eq(reread(PLATEN_TEXT("{\"a\":1,\"b\":2,\"a\":3}")), "{\"a\":3,\"b\":2}");
}

Test(json, names_the_cause_and_the_place)
{
    static const struct {
        const char *text;
        const char *cause;
        unsigned line;
        unsigned column;
    } faults[] = {
        {"", "empty", 1, 1},
        {"{\"é\": [1,\n 2,]}", "trailing comma", 2, 3},
        {"{\"é\": NaN}", "NaN", 1, 7},
        {"[-Infinity]", "Infinity", 1, 3},
        {"{\"a\": \"b", "cut off", 1, 9},
        {"[tru", "cut off", 1, 5},
        {"[\"\xE9\"]", "invalid UTF-8", 1, 3},
        {"[\"a\nb\"]", "must be escaped", 1, 4},
        {"{'a': 1}", "double quotes", 1, 2},
        {"{} // note", "no comments", 1, 4},
        {"[01]", "zero", 1, 2},
        {"[1e999]", "too large", 1, 2},
        {"{} {}", "after the JSON value", 1, 4},
    };
    for (size_t i = 0; i < PLATEN_COUNT(faults); i++) {
        const char *message = reread(platen_text_of(faults[i].text));
        cr_expect(strstr(message, faults[i].cause) && error.status == PLATEN_ERROR_JSON &&
                      error.line == faults[i].line && error.column == faults[i].column,
                  "%s gave %u:%u: %s", faults[i].text, error.line, error.column, message);
    }
}

Test(json, nests_exactly_to_the_limit)
{
    for (size_t depth = PLATEN_MAX_JSON_DEPTH; depth <= PLATEN_MAX_JSON_DEPTH + 1; depth++) {
        platen_buffer text = platen_buffer_in(&arena);
        platen_value value;
        platen_buffer_add_repeated(&text, PLATEN_TEXT("["), depth);
        platen_buffer_add_repeated(&text, PLATEN_TEXT("]"), depth);
        cr_expect_eq(platen_json_read(&runtime, platen_buffer_text(&text), &value),
                     depth == PLATEN_MAX_JSON_DEPTH);
    }
}

Test(json, writes_escapes_at_every_place_in_a_block)
{
    static const char *const pieces[] = {
        "\"",   "\\", "\n", "\t", "\x01",       "\x1F",
        "\x7F", "é",  " ",  "a",  "plain text", "a run that is longer than a block"};
    uint64_t seed = 1;
    for (int round = 0; round < 2000; round++) {
        platen_buffer text = platen_buffer_in(&arena);
        size_t kinds = 1 + random_below(&seed, PLATEN_COUNT(pieces));
        for (size_t count = random_below(&seed, 70); count > 0; count--) {
            platen_buffer_add_string(&text, pieces[random_below(&seed, kinds)]);
        }
        const char *quoted = written(platen_string(platen_buffer_text(&text)));
        json_t *read = json_loads(quoted, JSON_DECODE_ANY, NULL);
        cr_assert(read && platen_text_is(platen_buffer_text(&text), json_string_value(read)), "%s",
                  quoted);
        json_decref(read);
    }
}
