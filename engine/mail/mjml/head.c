/* Gathers what the components of <mj-head> define. */
#include "mail/mjml/compiler.h"

static bool add(platen_mjml_compiler *compiler, platen_mjml_list *list,
                const platen_mjml_node *node)
{
    platen_mjml_link *link = platen_allocate(compiler->runtime, sizeof *link);
    if (!link) {
        return false;
    }
    *link = (platen_mjml_link){node, NULL};
    *(list->last ? &list->last->next : &list->first) = link;
    list->last = link;
    return true;
}

static bool add_class(platen_mjml_compiler *compiler, const platen_mjml_node *node)
{
    platen_text name = platen_mjml_own_value(node, PLATEN_MJML_ID(name));
    if (name.length == 0) {
        return platen_mjml_warn(compiler, node->file, node->start, "<mj-class> needs a name");
    }
    platen_mjml_list *definitions = platen_mail_table_intern(
        compiler->runtime, &compiler->head.classes, name, sizeof *definitions);
    return definitions && add(compiler, definitions, node);
}

static bool gather_defaults(platen_mjml_compiler *compiler, const platen_mjml_node *attributes)
{
    platen_mjml_head *head = &compiler->head;
    bool ok = true;
    for (const platen_mjml_node *node = attributes->children; ok && node; node = node->next) {
        if (node->component == PLATEN_MJML_ALL) {
            ok = add(compiler, &head->defaults_for_all, node);
        } else if (node->component == PLATEN_MJML_CLASS) {
            ok = add_class(compiler, node);
        } else if (node->component <= PLATEN_MJML_BODY) {
            ok = add(compiler, &head->defaults[node->component], node);
        }
    }
    return ok;
}

static bool gather_selectors(platen_mjml_compiler *compiler,
                             const platen_mjml_node *html_attributes)
{
    bool ok = true;
    for (const platen_mjml_node *node = html_attributes->children; ok && node; node = node->next) {
        ok = node->component != PLATEN_MJML_SELECTOR ||
             add(compiler, &compiler->head.selectors, node);
    }
    return ok;
}

static bool gather(platen_mjml_compiler *compiler, const platen_mjml_node *node)
{
    platen_mjml_head *head = &compiler->head;
    switch (node->component) {
    case PLATEN_MJML_TITLE:
        head->title = node->content;
        return true;
    case PLATEN_MJML_PREVIEW:
        head->preview = node->content;
        return true;
    case PLATEN_MJML_BREAKPOINT:
        head->breakpoint = platen_mjml_own_value(node, PLATEN_MJML_ID(width));
        return true;
    case PLATEN_MJML_STYLE: {
        bool is_inline =
            compiler->job->inline_css &&
            platen_text_is(platen_mjml_own_value(node, PLATEN_MJML_ID(is_inline)), "inline");
        return add(compiler, is_inline ? &head->inline_styles : &head->styles, node);
    }
    case PLATEN_MJML_FONT:
        return add(compiler, &head->fonts, node);
    case PLATEN_MJML_RAW:
    case PLATEN_MJML_COMMENT:
        return add(compiler, &head->raws, node);
    case PLATEN_MJML_DEFAULTS:
        return gather_defaults(compiler, node);
    case PLATEN_MJML_HTML_ATTRIBUTES:
        return gather_selectors(compiler, node);
    default:
        return true;
    }
}

bool platen_mjml_gather_head(platen_mjml_compiler *compiler, const platen_mjml_node *head)
{
    for (const platen_mjml_node *node = head->children; node; node = node->next) {
        if (!gather(compiler, node)) {
            return false;
        }
    }
    return true;
}
