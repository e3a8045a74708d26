/* CSS that a widely used mail client lacks, where nothing stands in for it.
 *
 * Only style attributes are judged, after inlining. They hold what applies to an element for
 * every reader, with the fallbacks in front:
 *
 *     display:flex                  is reported
 *     display:block;display:flex    is not
 *
 * What stays in a sheet, such as @media and :hover, is an enhancement by its nature. So are
 * rounded corners, shadows and the like, which the table leaves out: the mail reads the same
 * without them. */
#include "mail/css/declarations.h"
#include "mail/css/scan.h"
#include "mail/lint/lint.h"

#define OUTLOOK "Outlook for Windows"
#define BOTH "Gmail or " OUTLOOK
#define ALL "Gmail, " OUTLOOK " or Apple Mail"

/* The facts are from caniemail.com, as of September 2025. Apple Mail has all that does not name
 * it. A keyword that starts with a digit stands for a unit after any number. */
/* clang-format off */
static const platen_css_feature features[] = {
    {"display", "flex inline-flex", OUTLOOK, .advice = "use a table"},
    {"display", "grid inline-grid", BOTH, .advice = "use a table"},
    {"position", "absolute", BOTH, .advice = "use a table"},
    {"position", "fixed sticky", ALL, .advice = "use a table"},
    {"padding-inline padding-inline-start padding-inline-end padding-block padding-block-start "
     "padding-block-end margin-inline margin-inline-start margin-inline-end margin-block",
     NULL, BOTH, .advice = "name the sides", .is_habit = true},
    {"background background-image", "conic-gradient(", BOTH,
     "add a background-color", PLATEN_FALLBACK_BACKGROUND, false},
    {"background background-image", "linear-gradient( radial-gradient( url(", OUTLOOK,
     "add a background-color", PLATEN_FALLBACK_BACKGROUND, false},
    {NULL, "var(", BOTH, .advice = "put a plain value before it"},
    {NULL, "oklch( oklab( lch( lab( light-dark(", BOTH,
     .advice = "put a hexadecimal colour before it", .is_habit = true},
    {NULL, "calc( clamp( min( max(", OUTLOOK, .advice = "put a plain value before it"},
    {NULL, "1rem 1vw 1vh", OUTLOOK, .advice = "use px", .is_habit = true},
};
/* clang-format on */

/* A client that lacks these properties altogether does not mind what their values are. */
#define DECORATIONS                                                                                \
    "border-radius box-shadow text-shadow transition animation transform filter outline gap "      \
    "max-width min-width max-height min-height letter-spacing background-size background-position"

static bool is_word_at(platen_text value, size_t at, platen_text keyword)
{
    bool is_unit = platen_is_digit(keyword.bytes[0]);
    keyword = platen_text_from(keyword, is_unit);
    char before = platen_css_peek(value, at > 0 ? at - 1 : value.length);
    return platen_text_starts_caseless(platen_text_from(value, at), keyword) &&
           (is_unit ? platen_is_digit(before) : !platen_css_is_name_byte(before)) &&
           (keyword.bytes[keyword.length - 1] == '(' ||
            !platen_css_is_name_byte(platen_css_peek(value, at + keyword.length)));
}

/* Gives the keyword as the value spells it, or NULL bytes. A URL's own text is not searched. */
static platen_text find_keyword(platen_text value, const char *keywords)
{
    for (size_t at = 0; at < value.length; at++) {
        platen_text rest = platen_text_of(keywords);
        for (platen_text word; (word = platen_mail_next_word(&rest)).length > 0;) {
            if (is_word_at(value, at, word)) {
                return (platen_text){value.bytes + at,
                                     word.length - platen_is_digit(word.bytes[0])};
            }
        }
        if (is_word_at(value, at, PLATEN_TEXT("url("))) {
            at = platen_text_find(value, PLATEN_TEXT(")"), at);
            at = at == PLATEN_NOT_FOUND ? value.length : at;
        }
    }
    return (platen_text){0};
}

/* Fills in `flaw->feature` and `flaw->keyword`. */
static bool is_unsupported(const platen_css_declaration *declaration, platen_css_flaw *flaw)
{
    if (declaration->custom || platen_text_starts_with(declaration->name, PLATEN_TEXT("-")) ||
        platen_mail_is_among(declaration->name, DECORATIONS)) {
        return false;
    }
    for (const platen_css_feature *row = features; row < features + PLATEN_COUNT(features); row++) {
        if (!row->properties || platen_mail_is_among(declaration->name, row->properties)) {
            flaw->feature = row;
            flaw->keyword =
                row->keywords ? find_keyword(declaration->value, row->keywords) : PLATEN_TEXT("");
            if (flaw->keyword.bytes) {
                return true;
            }
        }
    }
    return false;
}

typedef struct styled_element {
    const platen_html_document *document;
    const platen_html_node *node;
    platen_css_block style;
} styled_element;

static platen_text attribute_of(const styled_element *element, const char *name)
{
    return platen_html_keyword(element->document, element->node, platen_text_of(name));
}

/* "padding" for padding-inline-start. */
static platen_text first_word(platen_text name)
{
    const char *hyphen = memchr(name.bytes, '-', name.length);
    return hyphen ? platen_text_slice(name, 0, (size_t)(hyphen - name.bytes)) : name;
}

static bool has_earlier_value(const styled_element *element, size_t index,
                              const platen_css_feature *feature)
{
    const platen_css_declaration *all = element->style.declarations;
    for (size_t i = 0; i < index; i++) {
        bool is_same = feature->keywords ? platen_text_equal(all[i].name, all[index].name)
                                         : platen_text_equal(first_word(all[i].name),
                                                             first_word(all[index].name));
        if (is_same && !is_unsupported(&all[i], &(platen_css_flaw){0})) {
            return true;
        }
    }
    return platen_mail_is_among(all[index].name, "width height") &&
           platen_html_find(element->document, element->node, all[index].name);
}

/* Whether a `background` has a colour beside its images: a #, a function such as rgb(), or a word
 * that is none of the shorthand's other keywords. */
static bool names_a_colour(platen_text value)
{
    for (size_t at = 0; (at = platen_css_skip_blank(value, at)) < value.length; at++) {
        size_t end = platen_css_find(value, at, " \t\r\n,/");
        platen_text word = platen_text_slice(value, at, end);
        bool is_image = platen_text_starts_caseless(word, PLATEN_TEXT("url(")) ||
                        platen_text_find(word, PLATEN_TEXT("gradient("), 0) != PLATEN_NOT_FOUND;
        if (word.length > 0 && !is_image &&
            (word.bytes[0] == '#' || platen_is_letter(word.bytes[0])) &&
            !platen_mail_is_among(word, "none transparent left right top bottom center cover "
                                        "contain auto repeat repeat-x repeat-y no-repeat round "
                                        "space scroll fixed border-box padding-box content-box")) {
            return true;
        }
        at = end;
    }
    return false;
}

static bool has_background_colour(const styled_element *element)
{
    for (size_t i = 0; i < element->style.count; i++) {
        const platen_css_declaration *each = &element->style.declarations[i];
        if (platen_mail_is_among(each->name, "background background-color") &&
            names_a_colour(each->value)) {
            return true;
        }
    }
    return attribute_of(element, "bgcolor").length > 0;
}

static bool is_hidden(const styled_element *element)
{
    for (size_t i = 0; i < element->style.count; i++) {
        const platen_css_declaration *each = &element->style.declarations[i];
        if ((platen_text_is(each->name, "display") && platen_text_is(each->value, "none")) ||
            platen_text_is(each->name, "mso-hide")) {
            return true;
        }
    }
    return false;
}

/* Whether it stands between <!--[if !mso]><!--> and <!--<![endif]-->. */
static bool is_kept_from_outlook(const styled_element *element)
{
    const platen_html_document *document = element->document;
    const char *start = document->html.bytes + element->node->start;
    size_t before = 0;
    while (before < document->condition_count && document->conditions[before].bytes < start) {
        before++;
    }
    platen_text latest = before > 0 ? document->conditions[before - 1] : PLATEN_TEXT("");
    return platen_text_find(latest, PLATEN_TEXT("!"), strlen("<!")) != PLATEN_NOT_FOUND &&
           platen_text_find(latest, PLATEN_TEXT("endif"), 0) == PLATEN_NOT_FOUND;
}

static bool has_fallback(const styled_element *element, size_t index,
                         const platen_css_feature *feature)
{
    bool has_vml =
        feature->fallback == PLATEN_FALLBACK_BACKGROUND &&
        platen_text_find(element->document->html, PLATEN_TEXT("<v:"), 0) != PLATEN_NOT_FOUND;
    return has_earlier_value(element, index, feature) ||
           (feature->fallback == PLATEN_FALLBACK_BACKGROUND && has_background_colour(element)) ||
           (strcmp(feature->clients, OUTLOOK) == 0 && (has_vml || is_kept_from_outlook(element)));
}

static bool check_element(const platen_mail_linter *linter, const styled_element *element)
{
    for (size_t i = 0; i < element->style.count; i++) {
        const platen_css_declaration *declaration = &element->style.declarations[i];
        platen_css_flaw flaw = {.property = declaration->name,
                                .value = declaration->value,
                                .element_name = platen_html_name(element->document, element->node),
                                .classes = attribute_of(element, "class"),
                                .id = attribute_of(element, "id")};
        if (is_unsupported(declaration, &flaw) &&
            !(platen_charge(linter->runtime, element->document->html.length) &&
              (has_fallback(element, i, flaw.feature) || linter->on_css(linter->state, &flaw)))) {
            return false;
        }
    }
    return true;
}

bool platen_lint_css(const platen_mail_linter *linter, platen_text html)
{
    platen_html_document document;
    if (!platen_html_parse(linter->runtime, html, &document)) {
        return false;
    }
    for (platen_html_walk walk = {.node = PLATEN_HTML_ROOT}; walk.node;
         platen_html_advance(document.nodes, &walk)) {
        styled_element element = {.document = &document, .node = &document.nodes[walk.node]};
        bool enters_element = !walk.leaving && element.node->tag != PLATEN_TAG_TEXT;
        platen_text css = enters_element ? attribute_of(&element, "style") : PLATEN_TEXT("");
        if (css.length == 0) {
            continue;
        }
        if (!platen_html_decode(linter->runtime, &css) ||
            !platen_css_parse_block(linter->runtime, css, &element.style)) {
            return false;
        }
        walk.leaving = is_hidden(&element);
        if (!walk.leaving && !check_element(linter, &element)) {
            return false;
        }
    }
    return true;
}
