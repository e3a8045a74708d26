/* Tags that Liquid and Handlebars accept, but read in another way than their author meant.
 *
 * Liquid passes over what it has no use for, and Handlebars takes almost anything for a name. So
 * each of these is no error, and tests something else than it seems to:
 *
 *     {% if total &gt; 100 %}     an HTML editor has escaped the operator
 *     {{#equals plan “free”}}     a word processor has curled the quotes
 *     {% if paid && shipped %}    Liquid has no such operator */
#include "analysis/review/reviewer.h"

#define ESCAPED "an editor has escaped it as HTML; write the character itself"
#define CURLY "strings need straight quotes"

static const struct {
    const char *text;
    const char *advice;
} slips[] = {
    {"&gt;", ESCAPED},  {"&lt;", ESCAPED}, {"&quot;", ESCAPED},   {"&#39;", ESCAPED},
    {"&amp;", ESCAPED}, {"\u2018", CURLY}, {"\u2019", CURLY},     {"\u201C", CURLY},
    {"\u201D", CURLY},  {"\u201E", CURLY}, {"&&", "write 'and'"}, {"||", "write 'or'"},
};

/* The first position after `closing`, or the end of `text`. */
static size_t skip_past(platen_text text, size_t at, const char *closing)
{
    size_t end = platen_text_find(text, platen_text_of(closing), at);
    return end == PLATEN_NOT_FOUND ? text.length : end + strlen(closing);
}

/* Reports the first slip between `at` and `end` that stands in no string and no brackets. */
static bool check_tag(platen_reviewer *reviewer, const platen_source *source, size_t at, size_t end)
{
    platen_text tag = platen_text_slice(source->text, 0, end);
    while (at < end) {
        for (size_t i = 0; i < PLATEN_COUNT(slips); i++) {
            if (platen_text_starts_with(platen_text_from(tag, at), platen_text_of(slips[i].text))) {
                platen_location location = {source, (uint32_t)at};
                return platen_charge(&reviewer->trees.runtime, at) &&
                       platen_report_mistake(reviewer, PLATEN_MISTAKE_MISREAD_TAG,
                                             platen_site_at(reviewer, location),
                                             "%s in this tag is not read as it was meant: %s",
                                             slips[i].text, slips[i].advice);
            }
        }
        char byte = tag.bytes[at++];
        const char *closing = byte == '"' ? "\"" : byte == '\'' ? "'" : byte == '[' ? "]" : NULL;
        at = closing ? skip_past(tag, at, closing) : at;
    }
    return true;
}

/* If the tag at `at` begins a comment or raw text, gives what ends that. Else NULL. */
static const char *find_end_of_prose(platen_text text, size_t at)
{
    static const char *const pairs[][2] = {{"{{!--", "--}}"},
                                           {"{{~!--", "--~}}"},
                                           {"{{!", "}}"},
                                           {"{{~!", "}}"},
                                           {"{{{{raw", "{{{{/"}};
    /* The lines of a `liquid` tag may be comments, so it is passed over as well. */
    static const char *const statements[][2] = {{"comment", "endcomment"},
                                                {"raw", "endraw"},
                                                {"doc", "enddoc"},
                                                {"#", "%}"},
                                                {"liquid", "%}"}};
    platen_text rest = platen_text_from(text, at);
    if (at > 0 && text.bytes[at - 1] == '\\') {
        return "}}";
    }
    for (size_t i = 0; i < PLATEN_COUNT(pairs); i++) {
        if (platen_text_starts_with(rest, platen_text_of(pairs[i][0]))) {
            return pairs[i][1];
        }
    }
    size_t start = strlen("{%");
    while (start < rest.length &&
           (rest.bytes[start] == '-' || platen_is_space(rest.bytes[start]))) {
        start++;
    }
    for (size_t i = 0; rest.bytes[1] == '%' && i < PLATEN_COUNT(statements); i++) {
        if (platen_text_starts_with(platen_text_from(rest, start),
                                    platen_text_of(statements[i][0]))) {
            return statements[i][1];
        }
    }
    return NULL;
}

bool platen_review_tags(platen_reviewer *reviewer, const platen_entry *entry,
                        const platen_tree *tree)
{
    bool is_liquid = strcmp(tree->syntax->name, "liquid") == 0;
    if (!is_liquid && strcmp(tree->syntax->name, "handlebars") != 0) {
        return true;
    }
    const platen_source *source = &entry->content->source;
    platen_text text = source->text;
    bool ok = platen_charge(&reviewer->trees.runtime, text.length);
    for (size_t at = 0; ok && at + 1 < text.length;) {
        char second = text.bytes[at + 1];
        if (text.bytes[at] != '{' || (second != '{' && !(is_liquid && second == '%'))) {
            at++;
            continue;
        }
        const char *end_of_prose = find_end_of_prose(text, at);
        const char *closing = second == '%' ? "%}" : "}}";
        size_t end = skip_past(text, at + 2, end_of_prose ? end_of_prose : closing);
        ok = end_of_prose || check_tag(reviewer, source, at, end);
        at = end;
    }
    return ok;
}
