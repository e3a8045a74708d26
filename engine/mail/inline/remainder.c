/* What is left of a sheet after inlining: its own text, less the rules that are done with. */
#include <stdlib.h>

#include "mail/inline/known_styles.h"

/* The kinds of selector, as a set. */
enum { INLINED = 1, STAYING = 2, CONDITIONAL = 4 };

typedef struct writer {
    const platen_styling *styling;
    platen_text css;
    platen_buffer *out;
} writer;

static unsigned kind_of(const writer *w, const platen_css_selector *selector)
{
    if (selector->conditional) {
        return CONDITIONAL;
    }
    return w->styling->selector_fates[selector->number] == PLATEN_SELECTOR_INLINED ? INLINED
                                                                                   : STAYING;
}

static bool is_promoted(const writer *w, const platen_css_rule *rule, size_t index)
{
    return platen_is_promoted(&w->styling->promotions, rule->first_declaration + index);
}

static void copy(const writer *w, size_t start, size_t end)
{
    platen_buffer_add(w->out, platen_text_slice(w->css, start, end));
}

static void write_selectors(const writer *w, const platen_css_rule *rule, unsigned kinds)
{
    bool first = true;
    for (const platen_css_selector *each = rule->selectors; each; each = each->next) {
        if (kind_of(w, each) & kinds) {
            platen_text source = each->source;
            while (first && source.length > 0 && platen_is_space(source.bytes[0])) {
                source = platen_text_from(source, 1);
            }
            platen_buffer_add(w->out, first ? PLATEN_TEXT("") : PLATEN_TEXT(","));
            platen_buffer_add(w->out, source);
            first = false;
        }
    }
}

/* A second rule for the selectors of one kind. Inlined ones keep only their custom properties. */
static void write_split_off(const writer *w, const platen_css_rule *rule, unsigned kind)
{
    write_selectors(w, rule, kind);
    platen_buffer_add_byte(w->out, '{');
    for (size_t i = 0; i < rule->block.count; i++) {
        const platen_css_declaration *declaration = &rule->block.declarations[i];
        if (declaration->custom || kind != INLINED) {
            platen_buffer_add(w->out, declaration->source);
            platen_buffer_add_string(w->out, declaration->important ? " !important;" : ";");
        }
    }
    platen_buffer_add_byte(w->out, '}');
}

/* Where "!important" can be added. */
static size_t end_of_declaration(const writer *w, const platen_css_rule *rule, size_t index)
{
    platen_text source = rule->block.declarations[index].source;
    return (size_t)(source.bytes - w->css.bytes) + source.length;
}

static void write_block(const writer *w, const platen_css_rule *rule)
{
    size_t done = rule->brace;
    for (size_t i = 0; i < rule->block.count; i++) {
        if (is_promoted(w, rule, i)) {
            size_t end = end_of_declaration(w, rule, i);
            copy(w, done, end);
            platen_buffer_add(w->out, PLATEN_TEXT(" !important"));
            done = end;
        }
    }
    copy(w, done, rule->end);
}

static unsigned kinds_of(const writer *w, const platen_css_rule *rule)
{
    unsigned kinds = 0;
    for (const platen_css_selector *each = rule->selectors; each; each = each->next) {
        kinds |= kind_of(w, each);
    }
    return kinds;
}

static int compare_offsets(const void *a, const void *b)
{
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

/* A rule with others in it goes or stays as a whole, since "&" depends on all its selectors. */
static bool write_nesting_rule(const writer *w, const platen_css_rule *outer)
{
    platen_buffer promoted_ends = platen_buffer_in(w->styling->runtime->arena);
    bool stays = outer->has_more;
    for (const platen_css_rule *rule = outer; rule;
         rule = rule == outer ? outer->nested : rule->next) {
        unsigned kinds = kinds_of(w, rule);
        stays |= kinds != INLINED || rule->block.has_custom;
        for (size_t i = 0; i < rule->block.count && kinds == CONDITIONAL; i++) {
            size_t end = end_of_declaration(w, rule, i);
            if (is_promoted(w, rule, i)) {
                platen_buffer_add(&promoted_ends, (platen_text){(const char *)&end, sizeof end});
            }
        }
    }
    w->out->failed |= promoted_ends.failed;
    if (!stays) {
        return false;
    }
    size_t *ends = (size_t *)(void *)promoted_ends.bytes;
    size_t count = promoted_ends.length / sizeof *ends;
    if (count > 0) {
        qsort(ends, count, sizeof *ends, compare_offsets);
    }
    size_t done = outer->lead;
    for (size_t i = 0; i < count; done = ends[i++]) {
        copy(w, done, ends[i]);
        platen_buffer_add(w->out, PLATEN_TEXT(" !important"));
    }
    copy(w, done, outer->end);
    return true;
}

/* Returns whether anything of the rule stays. */
static bool write_rule(const writer *w, const platen_css_rule *rule)
{
    if (rule->nested || rule->has_more) {
        return write_nesting_rule(w, rule);
    }
    unsigned kinds = kinds_of(w, rule);
    if (kinds == INLINED && !rule->block.has_custom) {
        return false;
    }
    bool promoted = false;
    bool all_custom = true;
    for (size_t i = 0; i < rule->block.count; i++) {
        promoted |= is_promoted(w, rule, i);
        all_custom &= rule->block.declarations[i].custom;
    }
    copy(w, rule->lead, rule->start);
    if (!all_custom || !rule->block.has_custom) {
        if ((kinds & INLINED) && rule->block.has_custom) {
            write_split_off(w, rule, INLINED);
        }
        if ((kinds & STAYING) && promoted) {
            write_split_off(w, rule, STAYING);
        }
        kinds &= promoted ? CONDITIONAL : STAYING | CONDITIONAL;
    }
    if (kinds) {
        write_selectors(w, rule, kinds);
        write_block(w, rule);
    }
    return true;
}

/* Returns whether anything stays. */
static bool write_sheet(const platen_styling *styling, const platen_css_sheet *sheet,
                        platen_buffer *out)
{
    writer w = {styling, sheet->source.css, out};
    bool stays = sheet->has_more || sheet->source.exempt || sheet->source.for_outlook;
    size_t done = 0;
    for (const platen_css_rule *rule = sheet->rules; rule && !rule->exempt; rule = rule->next) {
        copy(&w, done, rule->lead);
        stays |= write_rule(&w, rule);
        done = rule->end;
    }
    copy(&w, done, w.css.length);
    return stays;
}

static const platen_text *write_sheets(const platen_styling *styling)
{
    platen_runtime *runtime = styling->runtime;
    platen_text *remainders = platen_mail_zeroed(runtime, styling->sheet_count, sizeof *remainders);
    for (size_t i = 0; remainders && i < styling->sheet_count; i++) {
        platen_buffer css = platen_buffer_in(runtime->arena);
        if (write_sheet(styling, &styling->styles->sheets[i], &css)) {
            remainders[i] = css.length > 0 ? platen_buffer_text(&css) : PLATEN_TEXT("");
        }
        if (!platen_mail_check(runtime, &css)) {
            return NULL;
        }
    }
    return remainders;
}

const platen_text *platen_styling_find_remainders(const platen_styling *styling)
{
    if (!styling->known) {
        return write_sheets(styling);
    }
    const platen_text *remainders = platen_known_remainders_find(styling->known);
    if (remainders) {
        return remainders;
    }
    remainders = write_sheets(styling);
    return remainders && platen_known_remainders_add(styling->known, remainders) ? remainders
                                                                                 : NULL;
}
