/* The two things that CSS selectors do to the finished HTML: <mj-html-attributes> sets attributes,
 * and an inline <mj-style> sets style attributes.
 *
 * The inliner is shown the inline sheets alone. In MJML what is inlined beats every ordinary rule
 * in the head, and loses its "!important" so that a media query with one can still beat it. */
#include "core/entities.h"
#include "mail/css/cache.h"
#include "mail/inline/attributes.h"
#include "mail/inline/matcher.h"
#include "mail/inline/styling.h"
#include "mail/mjml/editor.h"
#include "mail/mjml/markup.h"
#include "mail/mjml/sanitize.h"

/* One <mj-html-attribute>. */
typedef struct html_attribute {
    platen_text name;
    platen_text value;
    struct html_attribute *next;
} html_attribute;

/* The value is the component's content, where the template has escaped data as mere text. So no
 * attribute may be set whose value is code. */
static bool is_settable(platen_text name)
{
    for (size_t i = 0; i < name.length; i++) {
        char c = name.bytes[i];
        if (!platen_is_letter(c) &&
            (i == 0 || !(platen_is_digit(c) || c == '-' || c == '_' || c == ':' || c == '.'))) {
            return false;
        }
    }
    return name.length > 0 && !platen_text_starts_caseless(name, PLATEN_TEXT("on")) &&
           !platen_mail_is_among(name, "style srcdoc");
}

static platen_mjml_type type_of_html_attribute(platen_text name)
{
    if (platen_mail_is_among(name, "href xlink:href action formaction data")) {
        return PLATEN_MJML_TYPE_LINK;
    }
    return platen_mail_is_among(name, "src background poster") ? PLATEN_MJML_TYPE_IMAGE
                                                               : PLATEN_MJML_TYPE_TEXT;
}

static bool read_html_attribute(platen_mjml_compiler *compiler, const platen_mjml_node *node,
                                html_attribute **list)
{
    html_attribute read = {platen_mjml_own_value(node, PLATEN_MJML_ID(name)), node->content, NULL};
    const char *loss = NULL;
    if (!is_settable(read.name)) {
        return platen_mjml_warn(
            compiler, node->file, node->start,
            "<mj-html-attribute> needs a plain name, and cannot set a style or an event handler");
    }
    if (!platen_mjml_sanitize(compiler->runtime, type_of_html_attribute(read.name), &read.value,
                              &loss) ||
        (loss && !platen_mjml_warn(compiler, node->file, node->start,
                                   "the value of <mj-html-attribute> %s", loss)) ||
        !(*list = platen_allocate(compiler->runtime, sizeof read))) {
        return false;
    }
    **list = read;
    return true;
}

static bool is_selected(platen_matches matches)
{
    for (size_t i = 0; i < matches.count; i++) {
        for (const platen_css_selector *each = matches.steps[i]->selectors; each;
             each = each->next_of_step) {
            if (!each->conditional) {
                return true;
            }
        }
    }
    return false;
}

static bool set_on_matches(platen_mjml_editor *e, const platen_css_styles *styles,
                           const html_attribute *attributes)
{
    platen_runtime *runtime = e->runtime;
    const platen_html_node *nodes = e->document.nodes;
    platen_matcher *matcher = platen_matcher_new(runtime, &e->document, &styles->index);
    bool ok = matcher && platen_charge(runtime, e->document.node_count);
    for (platen_html_walk walk = {.node = PLATEN_HTML_ROOT}; ok && walk.node;
         platen_html_advance(nodes, &walk)) {
        platen_matches matches = {0};
        if (nodes[walk.node].tag != PLATEN_TAG_TEXT) {
            ok = walk.leaving ? platen_matcher_leave(matcher, walk.node)
                              : platen_matcher_enter(matcher, walk.node, &matches);
        }
        size_t work = 0;
        for (const html_attribute *each = ok && is_selected(matches) ? attributes : NULL;
             ok && each; each = each->next) {
            ok = platen_mjml_editor_set(e, walk.node, each->name, each->value) &&
                 platen_charge(runtime, ++work);
        }
    }
    return ok;
}

static bool apply_selector(platen_mjml_compiler *compiler, platen_mjml_editor *e,
                           const platen_mjml_node *selector)
{
    html_attribute *attributes = NULL;
    html_attribute **tail = &attributes;
    for (const platen_mjml_node *node = selector->children; node; node = node->next) {
        if (node->component == PLATEN_MJML_HTML_ATTRIBUTE &&
            !read_html_attribute(compiler, node, tail)) {
            return false;
        }
        tail = *tail ? &(*tail)->next : tail;
    }
    /* The matcher works on sheets, so the path becomes a rule. */
    platen_buffer rule = platen_buffer_in(compiler->runtime->arena);
    platen_entities_decode_attribute(&rule, platen_mjml_own_value(selector, PLATEN_MJML_ID(path)));
    put(&rule, "{top:0}");
    platen_css_source source = {.css = platen_buffer_text(&rule)};
    const platen_css_styles *styles =
        platen_mail_check(compiler->runtime, &rule)
            ? platen_style_cache_take(compiler->runtime, compiler->job->styles, &source, 1,
                                      e->document.quirks)
            : NULL;
    bool ok = styles && set_on_matches(e, styles, attributes);
    platen_style_cache_put_back(compiler->job->styles, styles);
    return ok;
}

bool platen_mjml_set_html_attributes(platen_mjml_compiler *compiler, platen_buffer *html)
{
    platen_mjml_editor e;
    bool ok = platen_mjml_editor_begin(&e, compiler->runtime, platen_buffer_text(html));
    for (const platen_mjml_link *link = compiler->head.selectors.first; ok && link;
         link = link->next) {
        ok = apply_selector(compiler, &e, link->node);
    }
    return ok && platen_mjml_editor_finish(&e, html, NULL);
}

/* The declarations in ` style="..."`, without "!important". */
static bool plain_declarations(platen_runtime *runtime, platen_text attribute, platen_text *out)
{
    platen_text mark = PLATEN_TEXT("!important");
    platen_text rest = platen_text_slice(attribute, strlen(" style=\""), attribute.length - 1);
    if (!memchr(rest.bytes, '!', rest.length)) {
        *out = rest;
        return platen_charge(runtime, attribute.length);
    }
    platen_buffer kept = platen_buffer_in(runtime->arena);
    for (size_t at; (at = platen_text_find(rest, mark, 0)) != PLATEN_NOT_FOUND;) {
        platen_buffer_add(&kept, platen_text_trim(platen_text_slice(rest, 0, at)));
        rest = platen_text_from(rest, at + mark.length);
    }
    platen_buffer_add(&kept, kept.length > 0 ? rest : PLATEN_TEXT(""));
    *out = kept.length > 0 ? platen_buffer_text(&kept) : rest;
    return platen_mail_check(runtime, &kept) && platen_charge(runtime, attribute.length);
}

/* mjml copies a table's text-align to its align attribute, which moves the table itself. */
static platen_text table_alignment(platen_text declarations)
{
    platen_text property = PLATEN_TEXT("text-align:");
    platen_text value = {0};
    for (size_t at = 0; (at = platen_text_find(declarations, property, at)) != PLATEN_NOT_FOUND;) {
        at += property.length;
        size_t end = platen_text_find(declarations, PLATEN_TEXT(";"), at);
        value = platen_text_trim(platen_text_slice(
            declarations, at, end == PLATEN_NOT_FOUND ? declarations.length : end));
    }
    return value.length > 0 && platen_mail_is_among(value, "left center right") ? value
                                                                                : (platen_text){0};
}

/* Outlook reads some styles only from attributes such as width and bgcolor. */
static bool repeat_as_attributes(platen_mjml_editor *e, const platen_styling *styling,
                                 size_t element)
{
    const platen_style *style = styling->of_node[element];
    const platen_html_node *node = &e->document.nodes[element];
    platen_text all = style->attribute;
    if (!style->presentation || !platen_takes_presentation(node->tag)) {
        return true;
    }
    return platen_add_presentation(styling, node, style, &all) &&
           platen_mjml_editor_set(e, element, PLATEN_TEXT(""),
                                  platen_text_from(all, style->attribute.length));
}

static bool set_styles(platen_mjml_editor *e, const platen_styling *styling)
{
    for (size_t i = 0; i < e->document.node_count; i++) {
        const platen_style *style = styling->of_node[i];
        platen_text declarations;
        if (!style || style->attribute.length == 0) {
            continue;
        }
        if (!plain_declarations(styling->runtime, style->attribute, &declarations) ||
            !platen_mjml_editor_set(e, i, PLATEN_TEXT("style"), declarations) ||
            !repeat_as_attributes(e, styling, i)) {
            return false;
        }
        platen_text alignment = e->document.nodes[i].tag == PLATEN_TAG_TABLE
                                    ? table_alignment(declarations)
                                    : (platen_text){0};
        if (alignment.length > 0 &&
            !platen_mjml_editor_set(e, i, PLATEN_TEXT("align"), alignment)) {
            return false;
        }
    }
    return true;
}

static bool is_wholly_inlined(const platen_css_sheet *sheet)
{
    for (const platen_css_rule *rule = sheet->rules; rule; rule = rule->next) {
        for (const platen_css_selector *each = rule->selectors; each; each = each->next) {
            if (each->conditional || !each->last) {
                return false;
            }
        }
    }
    return !sheet->has_more;
}

static bool warn_of_lost_rules(platen_mjml_compiler *compiler, const platen_css_sheet *sheet)
{
    for (const platen_mjml_link *link = compiler->head.inline_styles.first; link;
         link = link->next) {
        if (!is_wholly_inlined(sheet++) &&
            !platen_mjml_warn(compiler, link->node->file, link->node->start,
                              "rules such as @media and :hover cannot be inlined, and were left "
                              "out; move them to an <mj-style> without inline")) {
            return false;
        }
    }
    return true;
}

bool platen_mjml_inline_styles(platen_mjml_compiler *compiler, platen_buffer *html)
{
    platen_runtime *runtime = compiler->runtime;
    platen_mjml_editor e;
    platen_styling styling = {
        .runtime = runtime, .document = &e.document, .is_for_html_only = true};
    size_t capacity = 0;
    for (const platen_mjml_link *link = compiler->head.inline_styles.first; link;
         link = link->next) {
        styling.sources = platen_mail_grow(runtime, styling.sources, styling.sheet_count, &capacity,
                                           sizeof *styling.sources);
        if (!styling.sources) {
            return false;
        }
        styling.sources[styling.sheet_count++] = (platen_css_source){.css = link->node->content};
    }
    if (!platen_mjml_editor_begin(&e, compiler->runtime, platen_buffer_text(html))) {
        return false;
    }
    styling.styles = platen_style_cache_take(runtime, compiler->job->styles, styling.sources,
                                             styling.sheet_count, e.document.quirks);
    bool ok = styling.styles && platen_styling_compute(&styling) &&
              warn_of_lost_rules(compiler, styling.styles->sheets) && set_styles(&e, &styling) &&
              platen_mjml_editor_finish(&e, html, compiler->job->document);
    platen_style_cache_put_back(compiler->job->styles, styling.styles);
    return ok;
}
