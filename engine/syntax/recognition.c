/* Counting the marks of each template language in a file. */
#include "syntax/recognition.h"

#include <stdio.h>

enum {
    JINJA = 1 << 0,
    DJANGO = 1 << 1,
    LIQUID = 1 << 2,
    HANDLEBARS = 1 << 3,
    MUSTACHE = 1 << 4,
    GO = 1 << 5,
    ALL_LANGUAGES = (1 << 6) - 1
};

/* In the order of the bits, which also settles a tie. */
static const struct language {
    const char *title;
    const char *syntax; /* NULL if platen does not read it */
} languages[] = {
    {"Jinja", "jinja"},           {"a Django template", NULL}, {"Liquid", "liquid"},
    {"Handlebars", "handlebars"}, {"Mustache", "mustache"},    {"a Go template", NULL},
};

typedef struct survey {
    size_t marks[ALL_LANGUAGES + 1]; /* by the set of languages that share them */
    size_t statements;               /* marks that cannot be a variable's name */
    size_t first_statement;          /* its offset */
} survey;

/* ---- Words ---- */

typedef struct vocabulary {
    unsigned languages;
    const char *words; /* each with a space before and after it */
} vocabulary;

static const vocabulary tags[] = {
    {JINJA | DJANGO | LIQUID, " if else for include block "},
    {JINJA | DJANGO, " elif extends with autoescape filter trans "},
    {JINJA | LIQUID, " raw break continue "},
    {DJANGO | LIQUID, " comment cycle ifchanged "},
    {JINJA, " set macro import from call do pluralize "},
    {DJANGO, " load url static csrf_token blocktrans blocktranslate translate empty firstof now "
             "spaceless verbatim widthratio regroup templatetag ifequal get_current_language "},
    {LIQUID, " assign capture unless elsif case when render echo liquid tablerow increment "
             "decrement layout doc "},
    {0},
};

static const vocabulary filters[] = {
    {LIQUID, " upcase downcase append prepend plus minus times divided_by modulo strip strip_html "
             "split where newline_to_br url_encode escape_once size money money_with_currency "},
    {DJANGO, " floatformat linebreaks linebreaksbr truncatechars default_if_none capfirst yesno "
             "intcomma timesince escapejs stringformat "},
    {0},
};

static const vocabulary expression_words[] = {
    {JINJA, " loop.index loop.index0 loop.first loop.last loop.length defined "},
    {DJANGO, " forloop.counter forloop.counter0 forloop.revcounter "},
    {LIQUID, " forloop.index forloop.index0 forloop.rindex forloop.length contains "},
    {DJANGO | LIQUID, " forloop.first forloop.last block.super "},
    {JINJA | DJANGO, " is not "},
    {0},
};

static bool lists(const char *words, platen_text word)
{
    platen_text all = platen_text_of(words);
    for (size_t at = 0;
         word.length > 0 && (at = platen_text_find(all, word, at + 1)) < all.length;) {
        if (words[at - 1] == ' ' && words[at + word.length] == ' ') {
            return true;
        }
    }
    return false;
}

static unsigned languages_with(const vocabulary *table, platen_text word)
{
    while (table->words && !lists(table->words, word)) {
        table++;
    }
    return table->languages;
}

static char first_byte(platen_text text)
{
    return (char)(text.length > 0 ? text.bytes[0] : '\0');
}

static bool starts_with_any(platen_text text, const char *bytes)
{
    return first_byte(text) != '\0' && strchr(bytes, first_byte(text));
}

/* Takes a name or a dotted path. */
static platen_text take_word(platen_text *rest)
{
    platen_text word = {rest->bytes, 0};
    for (; platen_is_letter(first_byte(*rest)) || starts_with_any(*rest, "_.0123456789");
         word.length++) {
        *rest = platen_text_from(*rest, 1);
    }
    return word;
}

/* ---- Marks ---- */

/* `rest` follows a '|'. */
static void note_filter(survey *found, platen_text *rest)
{
    *rest = platen_text_trim(*rest);
    found->marks[languages_with(filters, take_word(rest))]++;
    if (first_byte(*rest) == '(') {
        found->marks[JINJA]++;
    } else if (first_byte(*rest) == ':') {
        found
            ->marks[platen_text_starts_with(*rest, PLATEN_TEXT(": ")) ? LIQUID : DJANGO | LIQUID]++;
    }
}

static void note_expression(survey *found, platen_text rest)
{
    while (rest.length > 0) {
        platen_text word = take_word(&rest);
        char c = first_byte(rest);
        if (word.length > 0) {
            bool is_call = c == '(' && !lists(" if elsif unless and or in ", word);
            found->marks[is_call ? JINJA : languages_with(expression_words, word)]++;
            continue;
        }
        rest = platen_text_from(rest, 1);
        const char *quote = c == '"' || c == '\'' ? memchr(rest.bytes, c, rest.length) : NULL;
        if (quote) {
            rest = platen_text_from(rest, (size_t)(quote - rest.bytes) + 1);
        } else if (c == '|') {
            note_filter(found, &rest);
        }
    }
}

/* These two return the languages that have the statement, or 0 if it is none. */

static unsigned read_tag(survey *found, platen_text inside)
{
    if (first_byte(inside) == '#') {
        return LIQUID;
    }
    platen_text name = take_word(&inside);
    if (name.length > 0) {
        note_expression(found, inside);
    }
    name = platen_text_from(name, platen_text_starts_with(name, PLATEN_TEXT("end")) ? 3 : 0);
    bool quotes = starts_with_any(platen_text_trim(inside), "\"'");
    return quotes && platen_text_is(name, "trans") ? DJANGO : languages_with(tags, name);
}

static unsigned read_output(survey *found, platen_text inside)
{
    if (platen_text_starts_with(inside, PLATEN_TEXT("/*")) ||
        (first_byte(inside) == '.' && inside.length > 1 && platen_is_letter(inside.bytes[1]))) {
        return GO;
    }
    if (starts_with_any(inside, "#/^>!{&<=")) {
        platen_text rest = platen_text_from(inside, 1);
        bool is_helper = inside.bytes[0] == '#' && take_word(&rest).length > 0 && rest.length > 0;
        return starts_with_any(inside, "<=") ? MUSTACHE
               : is_helper                   ? HANDLEBARS
                                             : HANDLEBARS | MUSTACHE;
    }
    platen_text rest = inside;
    platen_text first = take_word(&rest);
    platen_text second = platen_text_trim(rest);
    bool has_argument = first.length > 0 && second.length > 0 && second.length < rest.length;
    if (has_argument && ((lists(" if range with ", first) && !starts_with_any(second, "|=")) ||
                         (lists(" define template block ", first) && second.bytes[0] == '"'))) {
        return GO;
    }
    bool calls_helper =
        has_argument && (platen_is_letter(second.bytes[0]) || starts_with_any(second, "\"'")) &&
        !lists(" if is in and or not ", take_word(&second)) && !platen_text_is(first, "not");
    if (calls_helper || platen_text_is(inside, "else")) {
        found->marks[HANDLEBARS | GO]++;
    } else if (first_byte(inside) == '@' || platen_text_starts_with(inside, PLATEN_TEXT("../"))) {
        found->marks[HANDLEBARS]++;
    }
    note_expression(found, inside);
    return 0;
}

/* Without the marks of white space control. */
static platen_text bare(platen_text inside)
{
    inside = platen_text_from(inside, starts_with_any(inside, "-+~"));
    inside.length -= inside.length > 0 && strchr("-+~", inside.bytes[inside.length - 1]);
    return platen_text_trim(inside);
}

static survey survey_of(platen_text source)
{
    static const char openers[] = "%{#";
    static const char *const closers[] = {"%}", "}}", "#}"};
    bool is_exhausted[PLATEN_COUNT(closers)] = {false};
    survey found = {0};
    for (size_t at = 0;
         (at = platen_text_find(source, PLATEN_TEXT("{"), at)) != PLATEN_NOT_FOUND;) {
        platen_text rest = platen_text_from(source, ++at);
        size_t kind = starts_with_any(rest, openers)
                          ? (size_t)(strchr(openers, rest.bytes[0]) - openers)
                          : PLATEN_NOT_FOUND;
        bool is_escaped = at > 1 && source.bytes[at - 2] == '\\';
        if (kind == PLATEN_NOT_FOUND || is_exhausted[kind] || is_escaped) {
            at += is_escaped && rest.length > 0;
            continue;
        }
        size_t end = platen_text_find(rest, platen_text_of(closers[kind]), 1);
        is_exhausted[kind] = end == PLATEN_NOT_FOUND;
        if (is_exhausted[kind]) {
            continue;
        }
        platen_text inside = bare(platen_text_slice(rest, 1, end));
        unsigned statement = rest.bytes[0] == '%'   ? read_tag(&found, inside)
                             : rest.bytes[0] == '{' ? read_output(&found, inside)
                                                    : 0;
        found.marks[rest.bytes[0] == '#' ? JINJA | DJANGO : statement]++;
        if (statement && found.statements++ == 0) {
            found.first_statement = at - 1;
        }
        at += end + 2;
        if (rest.bytes[0] == '%' && platen_text_is(inside, "raw")) {
            size_t closer = platen_text_find(source, PLATEN_TEXT("endraw"), at);
            at = closer == PLATEN_NOT_FOUND ? source.length : closer;
        }
    }
    return found;
}

/* ---- Verdicts ---- */

/* The marks that one of the languages `with` has, and none of those `without`. */
static size_t count_marks(const survey *found, unsigned with, unsigned without)
{
    size_t count = 0;
    for (unsigned set = 1; set <= ALL_LANGUAGES; set++) {
        count += (set & with) && !(set & without) ? found->marks[set] : 0;
    }
    return count;
}

/* 0 for a syntax that has no marks here. */
static unsigned bit_of(const platen_syntax *syntax)
{
    for (size_t i = 0; i < PLATEN_COUNT(languages); i++) {
        if (languages[i].syntax && strcmp(languages[i].syntax, syntax->name) == 0) {
            return 1U << i;
        }
    }
    return 0;
}

/* NULL unless one accounts for more marks than `own` does. */
static const struct language *likelier_language(const survey *found, unsigned own)
{
    const struct language *likeliest = NULL;
    size_t most = count_marks(found, own, 0);
    for (size_t i = 0; own && i < PLATEN_COUNT(languages); i++) {
        size_t count = count_marks(found, 1U << i, 0);
        if (count > most) {
            most = count;
            likeliest = &languages[i];
        }
    }
    return likeliest;
}

void platen_suggest_language(platen_error *error, const platen_syntax *syntax,
                             const platen_source *source)
{
    survey found = survey_of(source->text);
    const struct language *likely = likelier_language(&found, bit_of(syntax));
    if (!likely) {
        return;
    }
    const platen_syntax *reader = likely->syntax ? platen_syntax_named(likely->syntax) : NULL;
    size_t length = strlen(error->message);
    char *end = error->message + length;
    size_t room = sizeof error->message - length;
    platen_text stem;
    if (!reader) {
        snprintf(end, room, " (the file looks like %s, which platen does not read; port it to %s)",
                 likely->title, likely == &languages[1] ? "Jinja" : "Jinja or Handlebars");
    } else if (platen_syntax_of_file(platen_text_of(source->name), &stem)) {
        snprintf(end, room, " (the file looks like %s: change its extension to %s)", likely->title,
                 reader->extensions[0]);
    } else {
        snprintf(end, room,
                 " (the file looks like %s: add %s to its name, or put {\"syntax\": \"%s\"} in its "
                 "folder's _settings.json)",
                 likely->title, reader->extensions[0], reader->name);
    }
}

bool platen_refuse_other_language(platen_parse *parse, const platen_syntax *syntax)
{
    survey found = survey_of(parse->source->text);
    unsigned own = bit_of(syntax);
    return !own || found.statements < 2 || count_marks(&found, own, 0) > 0 ||
           platen_parse_fail(parse, found.first_statement, "this is no statement of the %s syntax",
                             syntax->name);
}

bool platen_is_jinja_rather_than_liquid(platen_text source)
{
    survey found = survey_of(source);
    return count_marks(&found, JINJA, LIQUID) > 0 && count_marks(&found, LIQUID, JINJA) == 0;
}
