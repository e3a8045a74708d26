#include <criterion/criterion.h>

#include "locale/messages/catalog.h"
#include "locale/messages/plural_forms.h"

#define RUSSIAN "n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2"
#define ARABIC "n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5"
#define FILES "msgid \"file\"\nmsgid_plural \"files\"\n"

static platen_arena arena;
static platen_error error;

static void set_up(void)
{
    arena = platen_arena_make(SIZE_MAX);
}

static void tear_down(void)
{
    platen_arena_free(&arena);
}

TestSuite(catalogs, .init = set_up, .fini = tear_down);

static const platen_catalog *parse(const char *text)
{
    platen_runtime runtime = platen_runtime_make(&arena, &error);
    platen_source source = {"locales/xx.po", platen_text_of(text)};
    const platen_catalog *catalog = NULL;
    return platen_catalog_parse_po(&runtime, &source, &(platen_locale_tag){.text = "xx"}, &catalog)
               ? catalog
               : NULL;
}

static const char *find(const platen_catalog *catalog, const char *key, const uint64_t *count)
{
    cr_assert_not_null(catalog, "%s", error.message);
    platen_translation found;
    return platen_catalog_find(catalog, platen_text_of(key), count, &found)
               ? platen_arena_copy(&arena, found.text)
               : "(none)";
}

Test(catalogs, join_strings_and_read_escapes)
{
    const platen_catalog *catalog =
        parse("# note\r\nmsgid \"\"\r\n\"one \"\r\n  \"two\"\r\n"
              "msgstr \"\\\"a\\\"\\t\\\\\\n\" \"\\303\\244\\xc3\"\r\n\"\\xb6\"");
    cr_expect_str_eq(find(catalog, "one two", NULL), "\"a\"\t\\\näö");
}

Test(catalogs, keep_contexts_apart)
{
    const platen_catalog *catalog = parse("msgctxt \"month\"\nmsgid \"May\"\nmsgstr \"Mai\"\n"
                                          "msgctxt \"\"\nmsgid \"May\"\nmsgstr \"leer\"\n"
                                          "msgid \"May\"\nmsgstr \"Darf\"\n");
    cr_expect_str_eq(find(catalog, "month\4May", NULL), "Mai");
    cr_expect_str_eq(find(catalog, "\4May", NULL), "leer");
    cr_expect_str_eq(find(catalog, "May", NULL), "Darf");
    cr_expect_str_eq(find(catalog, "verb\4May", NULL), "(none)");
}

Test(catalogs, skip_fuzzy_obsolete_and_empty_entries_and_the_header)
{
    const platen_catalog *catalog =
        parse("msgid \"\"\nmsgstr \"Language: xx\\n\"\n"
              "#, python-format, fuzzy\n#| msgid \"z\"\nmsgid \"a\"\nmsgstr \"A\"\n\n"
              "#, fuzzy\n#~ msgid \"b\"\n#~ msgstr \"B\"\n\n"
              "# not fuzzy\nmsgid \"c\"\nmsgstr \"C\"\n\nmsgid \"d\"\nmsgstr \"\"\n");
    cr_expect_str_eq(find(catalog, "", NULL), "(none)");
    cr_expect_str_eq(find(catalog, "a", NULL), "(none)");
    cr_expect_str_eq(find(catalog, "b", NULL), "(none)");
    cr_expect_str_eq(find(catalog, "c", NULL), "C");
    cr_expect_str_eq(find(catalog, "d", NULL), "(none)");
}

Test(catalogs, take_the_plural_rule_even_from_a_fuzzy_header)
{
    const platen_catalog *catalog =
        parse("#, fuzzy\nmsgid \"\"\nmsgstr \"Plural-Forms: nplurals=3; plural=\"\n"
              "\"" RUSSIAN "\\n\"\n" FILES "msgstr[0] \"файл\"\nmsgstr[1] \"файла\"\n");
    cr_expect_str_eq(find(catalog, "file", &(uint64_t){21}), "файл");
    cr_expect_str_eq(find(catalog, "file", &(uint64_t){3}), "файла");
    cr_expect_str_eq(find(catalog, "file", &(uint64_t){11}), "(none)");
    cr_expect_str_eq(find(catalog, "file", NULL), "файл");
}

Test(catalogs, have_two_forms_unless_they_say_otherwise)
{
    const platen_catalog *catalog =
        parse("msgid \"\"\nmsgstr \"Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;\\n\"\n" FILES
              "msgstr[0] \"Datei\"\nmsgstr[1] \"Dateien\"\nmsgid \"day\"\nmsgstr \"Tag\"");
    cr_expect_str_eq(find(catalog, "file", &(uint64_t){1}), "Datei");
    cr_expect_str_eq(find(catalog, "file", &(uint64_t){0}), "Dateien");
    cr_expect_str_eq(find(catalog, "day", &(uint64_t){2}), "(none)");
}

Test(catalogs, faults_have_a_place_and_a_cause)
{
    static const struct {
        const char *text;
        unsigned line;
        unsigned column;
        const char *message;
    } cases[] = {
        {"msgid \"a\"\nmsgstr \"b\n", 2, 8, "not closed"},
        {"msgid \"a\"\nmsgstr \"b\\", 2, 10, "unknown escape"},
        {"msgid \"a\\q\"", 1, 9, "unknown escape"},
        {"msgid \"a\"\nmsgstr \"\\377\"", 2, 1, "not UTF-8"},
        {"msgid \"a\"\nmsgid \"b\"", 2, 1, "expected msgstr"},
        {"msgid a", 1, 7, "quoted string"},
        {"\nhello", 2, 1, "expected msgid"},
        {FILES "msgstr \"x\"", 3, 1, "expected msgstr[0]"},
        {FILES "msgstr[0] \"x\"\nmsgstr[2] \"y\"", 4, 1, "expected msgstr[1]"},
        {"\nmsgid \"a\"\nmsgstr \"\"\nmsgid \"a\"\nmsgstr \"\"", 4, 1, "defined on line 2"},
        {"msgid \"\"\nmsgstr \"Plural-Forms: nplurals=2; plural=(n;\"", 1, 1, "expected ')'"},
        {"msgid \"\"\nmsgstr \"Plural-Forms: nplurals=2\"", 1, 1, "must look like"},
    };
    for (size_t i = 0; i < PLATEN_COUNT(cases); i++) {
        cr_assert_null(parse(cases[i].text), "%s", cases[i].text);
        cr_expect_eq(error.status, PLATEN_ERROR_SYNTAX);
        cr_expect(error.line == cases[i].line && error.column == cases[i].column &&
                      strstr(error.message, cases[i].message),
                  "case %zu: %u:%u: %s", i, error.line, error.column, error.message);
    }
}

Test(plural_rules, evaluate_as_in_c)
{
    static const struct {
        const char *expression;
        uint64_t n;
        uint64_t form;
    } cases[] = {
        {"0", 5, 0},         {"(n > 1)", 0, 0},     {"n>1", 2, 1},
        {RUSSIAN, 101, 0},   {RUSSIAN, 111, 2},     {RUSSIAN, 24, 1},
        {RUSSIAN, 12, 2},    {ARABIC, 0, 0},        {ARABIC, 2, 2},
        {ARABIC, 103, 3},    {ARABIC, 99, 4},       {ARABIC, 100, 5},
        {"1 + n * 3", 2, 7}, {"9 - n - 1", 3, 5},   {"n / 2 % 3", 9, 1},
        {"!n + 1", 0, 2},    {"1 || n && 0", 1, 1}, {"0 == n < 1", 5, 1},
        {"1 / n", 0, 0},     {"1 % n", 0, 0},       {"n ? n > 1 ? 2 : 1 : 0", 1, 1},
    };
    for (size_t i = 0; i < PLATEN_COUNT(cases); i++) {
        platen_plural_rule rule;
        cr_assert_null(platen_plural_parse(platen_text_of(cases[i].expression), &rule));
        cr_expect_eq(platen_plural_form(&rule, cases[i].n), cases[i].form, "case %zu", i);
    }
}

Test(plural_rules, malformed_ones_are_refused)
{
    static const char *const cases[] = {
        "", "m", "n n", "n =", "n ? 1", "n)", "n & 1", "4294967296"};
    platen_plural_rule rule;
    for (size_t i = 0; i < PLATEN_COUNT(cases); i++) {
        cr_expect_not_null(platen_plural_parse(platen_text_of(cases[i]), &rule), "%s", cases[i]);
    }
}

Test(plural_rules, are_bounded_in_depth_and_length)
{
    static const char *const repeated[] = {"(", "!", "n+", "n?n:", "n?"};
    for (size_t i = 0; i < PLATEN_COUNT(repeated); i++) {
        platen_buffer text = platen_buffer_on_heap(SIZE_MAX);
        platen_buffer_add_repeated(&text, platen_text_of(repeated[i]), 1000000);
        platen_plural_rule rule;
        const char *problem = platen_plural_parse(platen_buffer_text(&text), &rule);
        cr_expect(problem && strstr(problem, "too"), "%s", repeated[i]);
        platen_buffer_free(&text);
    }
}
