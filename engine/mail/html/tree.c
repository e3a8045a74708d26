/* What each token does to the tree: the HTML standard's rules for omitted tags. */
#include "mail/html/conditions.h"
#include "mail/html/regular.h"

enum { WORK_PER_TOKEN = 16 };

typedef struct parser {
    platen_html_tokenizer tokenizer;
    platen_html_builder tree;
    platen_html_originals originals;
    platen_html_token token;
    uint32_t head;
    uint32_t body;
    size_t condition_capacity;
    bool in_raw_text;
} parser;

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static uint32_t level_of(const parser *p, uint32_t tag)
{
    return p->tree.level_of[tag];
}

static const platen_html_open *current(const parser *p)
{
    return platen_html_current(&p->tree);
}

static platen_html_node *node_at(const parser *p, uint32_t index)
{
    return &p->tree.document->nodes[index];
}

/* Closes the element at `level` unless it lies outside `barrier`. */
static bool close_within(parser *p, uint32_t level, uint32_t barrier)
{
    if (level == 0 || level < barrier) {
        return false;
    }
    platen_html_close(&p->tree, level);
    return true;
}

static bool close_paragraph(parser *p)
{
    return close_within(p, level_of(p, PLATEN_TAG_P),
                        larger(current(p)->scope, level_of(p, PLATEN_TAG_BUTTON)));
}

static void close_if_current(parser *p, uint32_t tag)
{
    if (current(p)->tag == tag) {
        platen_html_close(&p->tree, p->tree.level);
    }
}

static uint32_t imply(parser *p, uint32_t tag)
{
    uint32_t element = platen_html_add(&p->tree, tag, NULL, false);
    platen_html_push(&p->tree, element);
    return element;
}

static void ensure_head(parser *p)
{
    if (!p->head) {
        p->head = imply(p, PLATEN_TAG_HEAD);
    }
}

static bool before_body(const parser *p)
{
    return !p->body && !level_of(p, PLATEN_TAG_TEMPLATE);
}

static inline void ensure_body(parser *p)
{
    if (before_body(p)) {
        ensure_head(p);
        platen_html_close(&p->tree, 2);
        p->body = imply(p, PLATEN_TAG_BODY);
    }
}

static bool is_between_rows(const parser *p)
{
    return current(p)->traits & PLATEN_TRAIT_ROWS;
}

/* ---- Start tags ---- */

static bool read_raw_text(parser *p)
{
    platen_html_token text = {.start = p->token.end};
    platen_html_skip_raw_text(&p->tokenizer, p->token.name);
    text.end = (uint32_t)p->tokenizer.at;
    if (text.end > text.start) {
        platen_html_add(&p->tree, PLATEN_TAG_TEXT, &text, false);
    }
    if (!platen_html_next_token(&p->tokenizer, false, &p->token)) {
        return false;
    }
    node_at(p, current(p)->node)->end = p->token.end;
    platen_html_close(&p->tree, p->tree.level);
    p->in_raw_text = false;
    return true;
}

__attribute__((always_inline)) static inline void open_element(parser *p, uint32_t tag,
                                                               unsigned traits, bool misplaced)
{
    uint32_t element = platen_html_add(&p->tree, tag, &p->token, misplaced);
    if (!(traits & PLATEN_TRAIT_VOID)) {
        platen_html_push(&p->tree, element);
        p->in_raw_text = traits & PLATEN_TRAIT_RAW;
    }
}

static void open_foreign(parser *p, uint32_t tag)
{
    uint32_t element = platen_html_add(&p->tree, tag, &p->token, is_between_rows(p));
    platen_html_node *node = node_at(p, element);
    node->foreign = true;
    node->traits = (node->traits & PLATEN_TRAIT_UNSEEN) |
                   (node->traits & PLATEN_TRAIT_HOLDS_HTML ? PLATEN_TRAIT_SCOPE : 0);
    if (!p->token.self_closing) {
        platen_html_push(&p->tree, element);
    }
}

static uint32_t section_level(const parser *p)
{
    return larger(level_of(p, PLATEN_TAG_TBODY),
                  larger(level_of(p, PLATEN_TAG_THEAD), level_of(p, PLATEN_TAG_TFOOT)));
}

static uint32_t table_level(const parser *p)
{
    return larger(level_of(p, PLATEN_TAG_TABLE), level_of(p, PLATEN_TAG_TEMPLATE));
}

/* Closes and implies elements until the current one can hold the table part `tag`. */
static void make_place_in_table(parser *p, uint32_t tag)
{
    uint32_t table = table_level(p);
    bool is_cell = tag == PLATEN_TAG_TD || tag == PLATEN_TAG_TH;
    if (is_cell && current(p)->tag == PLATEN_TAG_TR) {
        return;
    }
    uint32_t holder = 0;
    if (is_cell || tag == PLATEN_TAG_TR) {
        holder = larger(section_level(p), is_cell ? level_of(p, PLATEN_TAG_TR) : 0);
    } else if (tag == PLATEN_TAG_COL) {
        holder = level_of(p, PLATEN_TAG_COLGROUP);
    }
    platen_html_close(&p->tree, larger(holder, table) + 1);

    if (holder < table && tag == PLATEN_TAG_COL) {
        imply(p, PLATEN_TAG_COLGROUP);
    } else if (holder < table && (is_cell || tag == PLATEN_TAG_TR)) {
        imply(p, PLATEN_TAG_TBODY);
    }
    if (is_cell && current(p)->tag != PLATEN_TAG_TR) {
        imply(p, PLATEN_TAG_TR);
    }
}

/* Closes whatever cannot hold a `tag`. */
static void close_before(parser *p, uint32_t tag, unsigned traits)
{
    switch (tag) {
    case PLATEN_TAG_LI:
        close_within(p, level_of(p, tag), current(p)->item_stop);
        break;
    case PLATEN_TAG_DD:
    case PLATEN_TAG_DT:
        close_within(p, larger(level_of(p, PLATEN_TAG_DD), level_of(p, PLATEN_TAG_DT)),
                     current(p)->item_stop);
        break;
    case PLATEN_TAG_TABLE:
    case PLATEN_TAG_BUTTON:
        close_within(p, level_of(p, tag), current(p)->scope);
        break;
    case PLATEN_TAG_A:
    case PLATEN_TAG_NOBR:
        platen_html_end_formatting(&p->tree, tag);
        break;
    case PLATEN_TAG_OPTION:
    case PLATEN_TAG_OPTGROUP:
        close_if_current(p, PLATEN_TAG_OPTION);
        close_if_current(p, tag);
        break;
    case PLATEN_TAG_RP:
    case PLATEN_TAG_RT:
        close_if_current(p, PLATEN_TAG_RP);
        close_if_current(p, PLATEN_TAG_RT);
        break;
    default:
        break;
    }
    if ((traits & PLATEN_TRAIT_BLOCK) || (tag == PLATEN_TAG_TABLE && !p->tree.document->quirks)) {
        close_paragraph(p);
    }
    if (traits & current(p)->traits & PLATEN_TRAIT_HEADING) {
        platen_html_close(&p->tree, p->tree.level);
    }
}

static bool may_stay_between_rows(const parser *p, uint32_t tag)
{
    if (tag == PLATEN_TAG_INPUT) {
        platen_html_node input = {0};
        platen_html_give_tag(&input, &p->token);
        return platen_mail_is_among(
            platen_html_keyword(p->tree.document, &input, PLATEN_TEXT("type")), "hidden");
    }
    return tag == PLATEN_TAG_STYLE || tag == PLATEN_TAG_SCRIPT || tag == PLATEN_TAG_TEMPLATE ||
           tag == PLATEN_TAG_FORM;
}

static void start_in_body(parser *p, uint32_t tag, unsigned traits)
{
    if (traits & PLATEN_TRAIT_TABLE_PART) {
        if (table_level(p)) {
            make_place_in_table(p, tag);
            open_element(p, tag, traits, false);
        }
        return;
    }
    if (tag == PLATEN_TAG_FORM && level_of(p, tag)) {
        return;
    }
    close_if_current(p, PLATEN_TAG_COLGROUP);
    if (is_between_rows(p) && may_stay_between_rows(p, tag)) {
        open_element(p, tag, tag == PLATEN_TAG_FORM ? PLATEN_TRAIT_VOID : traits, false);
        return;
    }
    close_before(p, tag, traits);
    if (p->tree.interrupted_count > 0 &&
        !(traits & (PLATEN_TRAIT_BLOCK | PLATEN_TRAIT_ROWS | PLATEN_TRAIT_UNSEEN))) {
        platen_html_resume_formatting(&p->tree);
    }
    if (tag == PLATEN_TAG_SVG || tag == PLATEN_TAG_MATH) {
        open_foreign(p, tag);
    } else {
        open_element(p, tag, traits, is_between_rows(p));
    }
}

/* <html>, <head> and <body> exist once, whether they are written early, late or twice. */
static void adopt_tag(parser *p, uint32_t element)
{
    if (element && node_at(p, element)->implied) {
        platen_html_give_tag(node_at(p, element), &p->token);
    }
}

static void start_tag(parser *p, uint32_t tag)
{
    unsigned traits = platen_html_traits(tag);
    p->tree.document->sheet_count += tag == PLATEN_TAG_STYLE || tag == PLATEN_TAG_LINK;
    while (current(p)->foreign && (traits & PLATEN_TRAIT_NOT_FOREIGN)) {
        platen_html_close(&p->tree, p->tree.level);
    }
    if (current(p)->foreign) {
        open_foreign(p, tag);
    } else if (tag == PLATEN_TAG_HTML) {
        adopt_tag(p, PLATEN_HTML_ROOT);
    } else if (tag == PLATEN_TAG_HEAD) {
        if (!p->head) {
            ensure_head(p);
            adopt_tag(p, p->head);
        }
    } else if (tag == PLATEN_TAG_BODY) {
        ensure_body(p);
        adopt_tag(p, p->body);
    } else if (before_body(p) && (traits & PLATEN_TRAIT_IN_HEAD)) {
        ensure_head(p);
        open_element(p, tag, tag == PLATEN_TAG_NOSCRIPT ? PLATEN_TRAIT_RAW : traits, false);
    } else {
        ensure_body(p);
        start_in_body(p, tag, traits);
    }
}

/* ---- End tags and text ---- */

/* Closes the element that the end tag of `tag` names, if the tag can reach it. */
static void close_named(parser *p, uint32_t tag)
{
    unsigned traits = platen_html_traits(tag);
    uint32_t level = level_of(p, tag);
    uint32_t barrier = current(p)->scope;
    if (tag == PLATEN_TAG_TEMPLATE || (level && node_at(p, current(p)->node)->foreign &&
                                       node_at(p, p->tree.stack[level].node)->foreign)) {
        barrier = 0;
    } else if (traits & PLATEN_TRAIT_FORMATTING) {
        platen_html_end_formatting(&p->tree, tag);
        return;
    } else if (traits & (PLATEN_TRAIT_TABLE_PART | PLATEN_TRAIT_ROWS)) {
        barrier = table_level(p);
    } else if (traits & PLATEN_TRAIT_HEADING) {
        for (uint32_t other = PLATEN_TAG_H1; other <= PLATEN_TAG_H6; other++) {
            level = larger(level, level_of(p, other));
        }
    } else if (tag == PLATEN_TAG_LI) {
        barrier = larger(barrier, larger(level_of(p, PLATEN_TAG_UL), level_of(p, PLATEN_TAG_OL)));
    } else if (!(traits & (PLATEN_TRAIT_BLOCK | PLATEN_TRAIT_SCOPE | PLATEN_TRAIT_SPECIAL))) {
        barrier = current(p)->special;
    }
    close_within(p, level, barrier);
}

static void end_tag(parser *p, uint32_t tag)
{
    if (tag == PLATEN_TAG_HTML || tag == PLATEN_TAG_BODY) {
        ensure_body(p); /* and what follows still goes into it */
    } else if (tag == PLATEN_TAG_BR ||
               (tag == PLATEN_TAG_P && !before_body(p) && !close_paragraph(p))) {
        ensure_body(p);
        platen_html_add(&p->tree, tag, NULL, is_between_rows(p));
    } else if (tag != PLATEN_TAG_HEAD && tag != PLATEN_TAG_P) {
        close_named(p, tag);
    }
}

static void add_text(parser *p)
{
    close_if_current(p, PLATEN_TAG_COLGROUP);
    ensure_body(p);
    if (p->tree.interrupted_count > 0) {
        platen_html_resume_formatting(&p->tree);
    }
    platen_html_token text = {.start = p->token.start, .end = p->token.end};
    platen_html_add(&p->tree, PLATEN_TAG_TEXT, &text, is_between_rows(p));
}

static bool take_comment(parser *p)
{
    platen_html_document *document = p->tree.document;
    platen_text comment = platen_text_slice(document->html, p->token.start, p->token.end);
    if (!platen_html_is_conditional(comment)) {
        return true;
    }
    document->conditions =
        platen_mail_grow(p->tree.runtime, document->conditions, document->condition_count,
                         &p->condition_capacity, sizeof comment);
    if (document->conditions) {
        document->conditions[document->condition_count++] = comment;
    }
    return document->conditions;
}

static bool take_token(parser *p)
{
    platen_html_document *document = p->tree.document;
    platen_html_token_type type = p->token.type;
    if (type == PLATEN_HTML_TEXT) {
        add_text(p);
    } else if (type == PLATEN_HTML_START_TAG || type == PLATEN_HTML_END_TAG) {
        uint32_t tag = platen_html_number_tag(&p->tree, p->token.name);
        if (!tag) {
            return false;
        }
        if (type == PLATEN_HTML_START_TAG) {
            start_tag(p, tag);
            platen_html_offer_original(&p->tree, &p->originals, &p->token);
        } else {
            end_tag(p, tag);
        }
    } else if (type == PLATEN_HTML_COMMENT) {
        return take_comment(p);
    } else if (type == PLATEN_HTML_END_OF_INPUT) {
        ensure_body(p);
    } else if (type == PLATEN_HTML_DOCTYPE && !p->head && node_at(p, PLATEN_HTML_ROOT)->implied) {
        document->quirks = platen_html_doctype_has_quirks(
            platen_text_slice(document->html, p->token.start, p->token.end));
    }
    return !p->in_raw_text || read_raw_text(p);
}

bool platen_html_parse(platen_runtime *runtime, platen_text html, platen_html_document *document)
{
    if (html.length > INT32_MAX) {
        return platen_error_set(runtime->error, PLATEN_ERROR_LIMIT,
                                "the HTML of an e-mail cannot be larger than 2 GiB");
    }
    *document =
        (platen_html_document){.html = html.length ? html : PLATEN_TEXT(""), .quirks = true};
    parser p = {.tokenizer = platen_html_tokenizer_make(runtime, document),
                .tree = {.runtime = runtime, .document = document}};
    if (!platen_html_builder_start(&p.tree)) {
        return false;
    }
    do {
        size_t earlier_count = document->node_count;
        platen_html_take_regular(&p.tree, &p.tokenizer, &p.originals);
        size_t tokens = document->node_count - earlier_count + 1;
        if (!platen_html_make_room(&p.tree) ||
            !platen_html_next_token(&p.tokenizer, current(&p)->foreign, &p.token) ||
            !take_token(&p) || !platen_charge(runtime, tokens * WORK_PER_TOKEN)) {
            return false;
        }
    } while (p.token.type != PLATEN_HTML_END_OF_INPUT);
    return true;
}
