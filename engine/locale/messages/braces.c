/* Rewrites a message with braces into one with gettext's placeholders, so that values are
 * inserted and escaped in one place. With n=2 and name="Kim",
 *
 *     {name} has {n, plural, one {one file} other {# files}}
 *
 * becomes "%(0)s has %(1)s files", with the values "Kim" and "2".
 *
 * Catalogs come from many libraries, so the reading is lenient: a brace that starts no
 * placeholder is text. Only a plural or a select that has begun must be well formed. */
#include "locale/messages/braces.h"

#include "core/number.h"
#include "locale/builtins.h"
#include "locale/messages/plural_rules.h"
#include "value/print.h"
#include "value/warning.h"

/* Each level reads the chosen branch once more, so the depth also bounds the work. */
enum { MAX_NESTING = 16, MOST_BRACES = 3 };

typedef struct rewriter {
    platen_call *call;
    const platen_map *keywords;
    const platen_locale_tag *language;
    platen_buffer format;
    platen_percent_message *result;
} rewriter;

/* Where in the message the reader is. */
typedef struct branch {
    unsigned depth;
    bool is_chosen;      /* the others are only skipped */
    platen_value number; /* what # stands for; missing outside a plural */
} branch;

/* "{price, number, percent}", or the "{n, plural," that opens a choice. */
typedef struct placeholder {
    platen_text name;
    platen_text type;
    platen_text style;
} placeholder;

/* ---- Tokens ---- */

static bool take(platen_text *rest, const char *token)
{
    size_t spaces = 0;
    while (spaces < rest->length && platen_is_space(rest->bytes[spaces])) {
        spaces++;
    }
    bool found = platen_text_starts_with(platen_text_from(*rest, spaces), platen_text_of(token));
    *rest = platen_text_from(*rest, found ? spaces + strlen(token) : 0);
    return found;
}

static bool is_name_byte(char c)
{
    return platen_is_letter(c) || platen_is_digit(c) || c == '_' || c == '.' || c == '-' ||
           (unsigned char)c >= 0x80;
}

static bool is_style_byte(char c)
{
    return c != '{' && c != '}';
}

static platen_text take_run(platen_text *rest, bool (*accepts)(char c))
{
    take(rest, "");
    platen_text run = {rest->bytes, 0};
    while (run.length < rest->length && accepts(run.bytes[run.length])) {
        run.length++;
    }
    *rest = platen_text_from(*rest, run.length);
    return run;
}

static bool is_choice(const placeholder *found)
{
    return platen_text_is(found->type, "plural") || platen_text_is(found->type, "select") ||
           platen_text_is(found->type, "selectordinal");
}

/* Also i18next's {{name}} and {{- name}}, Mustache's {{{name}}} and Ruby's %{name}. */
static bool take_placeholder(platen_text *rest, placeholder *out)
{
    platen_text ahead = platen_text_from(*rest, rest->length > 0 && rest->bytes[0] == '%');
    size_t braces = 0;
    while (braces < MOST_BRACES && braces < ahead.length && ahead.bytes[braces] == '{') {
        braces++;
    }
    if (braces == 0) {
        return false;
    }
    ahead = platen_text_from(ahead, braces);
    take(&ahead, "-");
    *out = (placeholder){.name = take_run(&ahead, is_name_byte)};
    out->type = take(&ahead, ",") ? take_run(&ahead, is_name_byte) : out->type;
    if (is_choice(out)) {
        take(&ahead, ",");
        braces--; /* its closing brace follows its branches */
    } else if (out->type.length > 0) {
        take(&ahead, ",");
        out->style = platen_text_trim(take_run(&ahead, is_style_byte));
    }
    while (braces > 0 && !is_choice(out) && take(&ahead, "}")) {
        braces--;
    }
    bool found = out->name.length > 0 && braces == 0;
    *rest = found ? ahead : *rest;
    return found;
}

/* ---- Values ---- */

/* "user.name" is a member of the keyword `user`. Missing if there is no such keyword. */
static platen_value look_up(const rewriter *self, platen_text name)
{
    const platen_map *map = self->keywords;
    const platen_value *found = platen_map_find(map, name);
    for (size_t start = 0, end; !found; start = end + 1) {
        end = platen_text_find(name, PLATEN_TEXT("."), start);
        const platen_value *member = platen_map_find(
            map, platen_text_slice(name, start, end < name.length ? end : name.length));
        if (!member || (end < name.length && member->type != PLATEN_MAP)) {
            return member || start > 0 ? platen_undefined(name) : platen_missing();
        }
        found = end < name.length ? NULL : member;
        map = member->as.map;
    }
    return *found;
}

static platen_value value_of(rewriter *self, platen_text name)
{
    platen_value value = look_up(self, name);
    if (!platen_is_missing(value)) {
        self->result->uses_keywords = true;
        return value;
    }
    if (!self->result->first_missing.bytes) {
        self->result->first_missing = name;
    }
    return platen_undefined(name);
}

static bool add_value(rewriter *self, platen_value value)
{
    platen_runtime *runtime = self->call->runtime;
    char digits[PLATEN_NUMBER_SIZE];
    platen_text index = {digits, platen_print_integer(self->result->values->count, digits)};
    platen_buffer_add_string(&self->format, "%(");
    platen_buffer_add(&self->format, index);
    platen_buffer_add_string(&self->format, ")s");
    platen_value key;
    return platen_copy_string(runtime, index, 0, &key) &&
           platen_map_set(runtime, self->result->values, key, value);
}

/* Applies format_number or one of its kin. A missing or null value is passed on as it is. */
static bool add_formatted(rewriter *self, const char *filter, platen_value value,
                          const platen_value *arguments, size_t count)
{
    const platen_builtin_table tables[] = {platen_number_format_filters,
                                           platen_date_format_filters};
    platen_call call = {.runtime = self->call->runtime, .arguments = arguments, .count = count};
    for (size_t t = 0; t < PLATEN_COUNT(tables) && value.type > PLATEN_NONE; t++) {
        for (size_t i = 0; i < tables[t].count; i++) {
            if (strcmp(tables[t].rows[i].name, filter) == 0) {
                return platen_apply(&tables[t].rows[i], &call, value, &value) &&
                       add_value(self, value);
            }
        }
    }
    return add_value(self, value);
}

static bool add_date(rewriter *self, const char *filter, platen_value value, platen_text style)
{
    bool is_skeleton = take(&style, "::");
    platen_value format = style.length > 0 ? platen_string(style) : platen_none();
    platen_value arguments[] = {is_skeleton ? platen_none() : format, platen_none(), platen_none(),
                                is_skeleton ? format : platen_none()};
    return add_formatted(self, filter, value, arguments, PLATEN_COUNT(arguments));
}

static bool add_placeholder(rewriter *self, const placeholder *found)
{
    platen_value value = value_of(self, found->name);
    platen_text style = found->style;
    bool is_number = platen_text_is(found->type, "number");
    if (found->type.length == 0 || platen_is_missing(look_up(self, found->name))) {
        return add_value(self, value);
    }
    if (platen_text_is(found->type, "date")) {
        return add_date(self, "format_date", value, style);
    }
    if (platen_text_is(found->type, "time")) {
        return add_date(self, "format_time", value, style);
    }
    if (platen_text_is(found->type, "datetime")) {
        return add_date(self, "format_datetime", value, style);
    }
    if (is_number && (style.length == 0 || platen_text_is(style, "integer"))) {
        return add_formatted(self, "format_number", value, &(platen_value){.type = PLATEN_INTEGER},
                             style.length > 0);
    }
    if (is_number && platen_text_is(style, "percent")) {
        return add_formatted(self, "format_percent", value, NULL, 0);
    }
    if (is_number ? take(&style, "::currency/")
                  : platen_text_is(found->type, "currency") && take(&style, "(")) {
        style.length -= platen_text_ends_with(style, PLATEN_TEXT(")"));
        platen_value code = platen_string(style);
        return add_formatted(self, "format_currency", value, &code, 1);
    }
    return platen_fail(self->call->runtime,
                       "the message's {%.*s, %.*s%s%.*s} has an unknown format",
                       PLATEN_SHOW(found->name), PLATEN_SHOW(found->type),
                       style.length > 0 ? ", " : "", PLATEN_SHOW(style));
}

/* ---- Choices ---- */

static bool read_text(rewriter *self, platen_text *rest, branch place);

/* What the labels of a choice's branches are compared with. */
typedef struct selector {
    platen_text word; /* the value for a select, and the category for a plural */
    bool is_plural;
    double exact;        /* for labels such as =0 */
    platen_value number; /* for #, which is less the offset */
} selector;

static bool make_selector(rewriter *self, const placeholder *choice, double offset, selector *out)
{
    platen_runtime *runtime = self->call->runtime;
    platen_value value = value_of(self, choice->name);
    self->result->uses_keywords = true;
    if (!out->is_plural) {
        if (value.type == PLATEN_BOOLEAN) {
            out->word = value.as.integer ? PLATEN_TEXT("true") : PLATEN_TEXT("false");
        } else if (value.type > PLATEN_NONE) {
            bool converted = platen_to_string(runtime, value, &value);
            out->word = platen_bytes(value);
            return converted;
        }
        return value.type != PLATEN_UNDEFINED || platen_warn_undefined(runtime, value);
    }
    if (!platen_read_count(self->call, value, &out->exact)) {
        return false;
    }
    out->number = offset == 0 ? value : platen_real(out->exact - offset);
    platen_plural_kind kind =
        platen_text_is(choice->type, "plural") ? PLATEN_CARDINAL : PLATEN_ORDINAL;
    const char *category =
        platen_plural_category(self->call, self->language, kind, out->exact - offset);
    out->word = platen_text_of(category ? category : "");
    return category != NULL;
}

typedef enum label_fit { FITS_NOT, FITS_AS_OTHER, FITS_AS_WORD, FITS_EXACTLY } label_fit;

static label_fit fit_of_label(const selector *wanted, platen_text label, bool is_exact)
{
    double number = 0;
    if (is_exact) {
        bool fits =
            wanted->is_plural && platen_parse_real(label, &number) && number == wanted->exact;
        return fits ? FITS_EXACTLY : FITS_NOT;
    }
    return platen_text_equal(label, wanted->word) ? FITS_AS_WORD
           : platen_text_is(label, "other")       ? FITS_AS_OTHER
                                                  : FITS_NOT;
}

static bool fail_choice(rewriter *self, const placeholder *choice, const char *problem)
{
    return platen_fail(self->call->runtime, "the message's {%.*s, %.*s, ...} %s",
                       PLATEN_SHOW(choice->name), PLATEN_SHOW(choice->type), problem);
}

/* Skips every branch to find the best, and then reads that one. */
static bool read_choice(rewriter *self, platen_text *rest, const placeholder *choice, branch place)
{
    selector wanted = {.is_plural = !platen_text_is(choice->type, "select"),
                       .number = place.number};
    double offset = 0;
    if (place.depth == MAX_NESTING) {
        return fail_choice(self, choice, "is nested too deeply");
    }
    if (take(rest, "offset:") && !platen_parse_real(take_run(rest, is_name_byte), &offset)) {
        return fail_choice(self, choice, "needs a number after offset:");
    }
    if (place.is_chosen && !make_selector(self, choice, offset, &wanted)) {
        return false;
    }
    /* A skipped plural needs a number too, as that makes '#' start a quotation. */
    branch inner = {place.depth + 1, false, wanted.is_plural ? platen_none() : place.number};
    platen_text best = {0};
    label_fit best_fit = FITS_NOT;
    while (!take(rest, "}")) {
        bool is_exact = take(rest, "=");
        platen_text label = take_run(rest, is_name_byte);
        if (label.length == 0 || !take(rest, "{")) {
            return fail_choice(self, choice, "needs a branch such as other {...}, or a closing }");
        }
        label_fit fit = fit_of_label(&wanted, label, is_exact);
        best = fit > best_fit ? *rest : best;
        best_fit = fit > best_fit ? fit : best_fit;
        if (!read_text(self, rest, inner)) {
            return false;
        }
    }
    if (!place.is_chosen) {
        return true;
    }
    return best_fit == FITS_NOT
               ? fail_choice(self, choice, "needs the branch other {...}")
               : read_text(self, &best, (branch){inner.depth, true, wanted.number});
}

/* ---- Text ---- */

static void add_byte(rewriter *self, platen_text *rest, branch place)
{
    if (place.is_chosen) {
        platen_buffer_add(&self->format, rest->bytes[0] == '%' ? PLATEN_TEXT("%%")
                                                               : platen_text_slice(*rest, 0, 1));
    }
    *rest = platen_text_from(*rest, 1);
}

/* In ICU an apostrophe before a brace quotes it. But in "l'{item}" and "<a href='{url}'>" it is
 * meant as text, so it is text before any placeholder that has a value. */
static bool starts_quotation(const rewriter *self, platen_text after, branch place)
{
    placeholder found;
    if (after.length == 0 || after.bytes[0] != '{') {
        return after.length > 0 &&
               (after.bytes[0] == '}' ||
                (after.bytes[0] == '#' && !platen_is_missing(place.number))) &&
               memchr(after.bytes, '\'', after.length < 3 ? after.length : 3);
    }
    platen_text ahead = after;
    return (!take_placeholder(&ahead, &found) || platen_is_missing(look_up(self, found.name))) &&
           memchr(after.bytes, '\'', after.length);
}

/* Two apostrophes are one, except where they are an empty attribute: alt=''. */
static void read_apostrophe(rewriter *self, platen_text *rest, branch place, bool follows_equals)
{
    platen_text after = platen_text_from(*rest, 1);
    if (!starts_quotation(self, after, place)) {
        add_byte(self, rest, place);
        bool is_doubled = platen_text_starts_with(after, PLATEN_TEXT("'"));
        if (is_doubled) {
            add_byte(self, rest, (branch){.is_chosen = place.is_chosen && follows_equals});
        }
        return;
    }
    for (*rest = after; rest->length > 0; add_byte(self, rest, place)) {
        if (rest->bytes[0] == '\'') {
            *rest = platen_text_from(*rest, 1);
            if (!platen_text_starts_with(*rest, PLATEN_TEXT("'"))) {
                return;
            }
        }
    }
}

/* Reads to the end of the message, or through the brace that closes a branch. */
static bool read_text(rewriter *self, platen_text *rest, branch place)
{
    bool ok = platen_charge(self->call->runtime, place.is_chosen ? rest->length : 1);
    for (char previous = '\0'; ok && rest->length > 0;) {
        char next = rest->bytes[0];
        placeholder found;
        if (next == '}' && place.depth > 0) {
            *rest = platen_text_from(*rest, 1);
            return true;
        }
        if (next == '\'') {
            read_apostrophe(self, rest, place, previous == '=');
        } else if (next == '#' && !platen_is_missing(place.number) && previous != '&') {
            *rest = platen_text_from(*rest, 1);
            ok = !place.is_chosen || add_formatted(self, "format_number", place.number, NULL, 0);
        } else if (!take_placeholder(rest, &found)) {
            add_byte(self, rest, place);
        } else if (is_choice(&found)) {
            ok = read_choice(self, rest, &found, place);
        } else {
            ok = !place.is_chosen || add_placeholder(self, &found);
        }
        previous = next;
    }
    return ok && (place.depth == 0 ||
                  platen_fail(self->call->runtime, "a branch of the message is not closed with }"));
}

bool platen_resolve_braces(platen_call *call, platen_text message, const platen_map *keywords,
                           const platen_locale_tag *language, platen_percent_message *out)
{
    platen_runtime *runtime = call->runtime;
    *out = (platen_percent_message){.values = platen_map_new(runtime, keywords->count)};
    rewriter self = {call, keywords, language, platen_buffer_in(runtime->arena), out};
    if (!out->values || !read_text(&self, &message, (branch){.is_chosen = true})) {
        return false;
    }
    out->format = platen_buffer_text(&self.format);
    return !self.format.failed || platen_fail_memory(runtime);
}
