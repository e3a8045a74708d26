/* A trie of the steps that elements have matched, in the arena of the sheets' cache entry. */
#include "mail/inline/known_styles.h"

#include "mail/css/cache.h"
#include "mail/inline/attributes.h"

/* Past these, styles are still worked out but no longer kept. */
enum { MOST_BYTES = 64 << 10, MOST_BRANCHES = 16, MOST_OUTCOMES = 16 };

typedef struct known_style {
    platen_style style;
    platen_text verdicts;
    uint64_t document; /* the latest in which the verdicts were applied */
} known_style;

typedef struct combination {
    const platen_css_step *step; /* its last */
    struct combination *longer;  /* the list of those with one step more */
    struct combination *next;
    known_style *known;
} combination;

typedef struct known_remainders {
    struct known_remainders *next;
    platen_text outcome;
    platen_text *by_sheet;
} known_remainders;

struct platen_known_styles {
    platen_arena *arena;
    size_t bytes;
    platen_styling *styling;
    uint64_t document;
    known_remainders *remainders;
    size_t outcome_count;
    combination *by_first_step[];
};

bool platen_known_styles_open(platen_styling *styling, platen_known_styles **known)
{
    platen_style_entry *entry = styling->styles->entry;
    *known = NULL;
    if (!entry) {
        return true;
    }
    if (!entry->known) {
        size_t lists = styling->styles->index.step_count + 1;
        entry->known = platen_arena_zeroed(&entry->arena, sizeof **known + lists * sizeof(void *));
        if (!entry->known) {
            return platen_error_out_of_memory(styling->runtime->error);
        }
        entry->known->arena = &entry->arena;
    }
    *known = entry->known;
    entry->known->styling = styling;
    entry->known->document++;
    return true;
}

bool platen_known_styles_find(platen_known_styles *known, platen_matches matches,
                              const platen_style **style)
{
    const combination *found = known->by_first_step[matches.steps[0]->number];
    for (size_t i = 1; found && i < matches.count; i++) {
        found = found->longer;
        while (found && found->step != matches.steps[i]) {
            found = found->next;
        }
    }
    known_style *kept = found ? found->known : NULL;
    if (!kept) {
        return true;
    }
    *style = &kept->style;
    if (kept->document == known->document) {
        return true;
    }
    kept->document = known->document;
    if (kept->style.presentation) {
        kept->style.presentation->text.length = 0; /* it went with the earlier document */
    }
    return platen_apply_verdicts(known->styling, kept->verdicts);
}

static void *keep(platen_known_styles *known, const void *original, size_t size)
{
    void *copy = platen_arena_alloc(known->arena, size);
    if (!copy) {
        platen_error_out_of_memory(known->styling->runtime->error);
        return NULL;
    }
    known->bytes += size;
    return memcpy(copy, original, size);
}

static bool keep_text(platen_known_styles *known, platen_text *text)
{
    return text->length == 0 || (text->bytes = keep(known, text->bytes, text->length));
}

static known_style *keep_style(platen_known_styles *known, known_style copy)
{
    platen_presentation **presentation = &copy.style.presentation;
    if (*presentation && !(*presentation = keep(known, *presentation, sizeof **presentation))) {
        return NULL;
    }
    return keep_text(known, &copy.style.attribute) && keep_text(known, &copy.verdicts)
               ? keep(known, &copy, sizeof copy)
               : NULL;
}

bool platen_known_styles_add(platen_known_styles *known, platen_matches matches,
                             const platen_cascade *cascade, const platen_style *style)
{
    platen_text verdicts = platen_buffer_text(&cascade->verdicts);
    size_t size = style->attribute.length + verdicts.length + matches.count * sizeof(combination);
    if (known->bytes + size > MOST_BYTES) {
        return true;
    }
    combination **place = &known->by_first_step[matches.steps[0]->number];
    for (size_t i = 0; i < matches.count; i++) {
        place = i > 0 ? &(*place)->longer : place;
        for (size_t passed = 1; *place && (*place)->step != matches.steps[i]; passed++) {
            if (passed == MOST_BRANCHES) {
                return true;
            }
            place = &(*place)->next;
        }
        combination added = {.step = matches.steps[i]};
        if (!*place && !(*place = keep(known, &added, sizeof added))) {
            return false;
        }
    }
    (*place)->known = keep_style(known, (known_style){*style, verdicts, known->document});
    return (*place)->known;
}

const platen_text *platen_known_remainders_find(const platen_known_styles *known)
{
    const known_remainders *found = known->remainders;
    while (found && !platen_text_equal(found->outcome, known->styling->outcome)) {
        found = found->next;
    }
    return found ? found->by_sheet : NULL;
}

bool platen_known_remainders_add(platen_known_styles *known, const platen_text *remainders)
{
    platen_text outcome = known->styling->outcome;
    size_t count = known->styling->sheet_count;
    size_t size = outcome.length + count * sizeof *remainders;
    for (size_t i = 0; i < count; i++) {
        size += remainders[i].length;
    }
    /* They leave half of the room to the styles, which save more. */
    if (known->outcome_count == MOST_OUTCOMES || known->bytes + size > MOST_BYTES / 2) {
        return true;
    }
    known_remainders copy = {known->remainders, outcome,
                             keep(known, remainders, count * sizeof *remainders)};
    bool ok = copy.by_sheet && keep_text(known, &copy.outcome);
    for (size_t i = 0; ok && i < count; i++) {
        ok = keep_text(known, &copy.by_sheet[i]);
    }
    known_remainders *added = ok ? keep(known, &copy, sizeof copy) : NULL;
    if (added) {
        known->remainders = added;
        known->outcome_count++;
    }
    return added;
}
