/* The elements that the HTML standard's parser, or the text part, treats specially. */
#ifndef PLATEN_MAIL_HTML_TAGS_H
#define PLATEN_MAIL_HTML_TAGS_H

#include "core/text.h"

enum {
    PLATEN_TRAIT_VOID = 1 << 0,
    PLATEN_TRAIT_RAW = 1 << 1,     /* holds text up to its end tag, never elements */
    PLATEN_TRAIT_IN_HEAD = 1 << 2, /* does not start the body */
    PLATEN_TRAIT_BLOCK = 1 << 3,   /* ends an open paragraph */
    PLATEN_TRAIT_HEADING = 1 << 4,
    PLATEN_TRAIT_SCOPE = 1 << 5,   /* tags inside it close nothing outside it */
    PLATEN_TRAIT_SPECIAL = 1 << 6, /* stops inline end tags, as blocks and table parts do */
    PLATEN_TRAIT_TABLE_PART = 1 << 7,
    PLATEN_TRAIT_ROWS = 1 << 8,         /* holds only table parts */
    PLATEN_TRAIT_FORMATTING = 1 << 9,   /* reopened if something else closes it */
    PLATEN_TRAIT_NOT_FOREIGN = 1 << 10, /* ends SVG and MathML */
    PLATEN_TRAIT_HOLDS_HTML = 1 << 11,  /* within SVG or MathML */
    PLATEN_TRAIT_UNSEEN = 1 << 12,
    PLATEN_TRAIT_NO_TEXT =
        1 << 13, /* white space in it is dropped, and other text goes elsewhere */
    PLATEN_TRAIT_NO_ITEM_STOP = 1 << 14, /* a list item within it closes one around it */
};

/* Sorted by name. The first eight letters tell any two apart. */
#define PLATEN_HTML_TAGS(X)                                                                        \
    X(A, "a", FORMATTING)                                                                          \
    X(ADDRESS, "address", BLOCK | NO_ITEM_STOP)                                                    \
    X(APPLET, "applet", SCOPE)                                                                     \
    X(AREA, "area", VOID)                                                                          \
    X(ARTICLE, "article", BLOCK)                                                                   \
    X(ASIDE, "aside", BLOCK)                                                                       \
    X(B, "b", FORMATTING | NOT_FOREIGN)                                                            \
    X(BASE, "base", VOID | IN_HEAD | UNSEEN)                                                       \
    X(BIG, "big", FORMATTING | NOT_FOREIGN)                                                        \
    X(BLOCKQUOTE, "blockquote", BLOCK | NOT_FOREIGN)                                               \
    X(BODY, "body", SPECIAL | NOT_FOREIGN)                                                         \
    X(BR, "br", VOID | NOT_FOREIGN)                                                                \
    X(BUTTON, "button", SPECIAL)                                                                   \
    X(CAPTION, "caption", SCOPE | TABLE_PART)                                                      \
    X(CENTER, "center", BLOCK | NOT_FOREIGN)                                                       \
    X(CODE, "code", FORMATTING | NOT_FOREIGN)                                                      \
    X(COL, "col", VOID | TABLE_PART)                                                               \
    X(COLGROUP, "colgroup", TABLE_PART | NO_TEXT)                                                  \
    X(DD, "dd", BLOCK | NOT_FOREIGN)                                                               \
    X(DEL, "del", 0)                                                                               \
    X(DESC, "desc", HOLDS_HTML)                                                                    \
    X(DETAILS, "details", BLOCK)                                                                   \
    X(DIALOG, "dialog", BLOCK)                                                                     \
    X(DIR, "dir", BLOCK)                                                                           \
    X(DIV, "div", BLOCK | NOT_FOREIGN | NO_ITEM_STOP)                                              \
    X(DL, "dl", BLOCK | NOT_FOREIGN)                                                               \
    X(DT, "dt", BLOCK | NOT_FOREIGN)                                                               \
    X(EM, "em", FORMATTING | NOT_FOREIGN)                                                          \
    X(EMBED, "embed", VOID | NOT_FOREIGN)                                                          \
    X(FIELDSET, "fieldset", BLOCK)                                                                 \
    X(FIGCAPTION, "figcaption", BLOCK)                                                             \
    X(FIGURE, "figure", BLOCK)                                                                     \
    X(FONT, "font", FORMATTING)                                                                    \
    X(FOOTER, "footer", BLOCK)                                                                     \
    X(FOREIGNOBJECT, "foreignobject", HOLDS_HTML)                                                  \
    X(FORM, "form", BLOCK)                                                                         \
    X(H1, "h1", BLOCK | HEADING | NOT_FOREIGN)                                                     \
    X(H2, "h2", BLOCK | HEADING | NOT_FOREIGN)                                                     \
    X(H3, "h3", BLOCK | HEADING | NOT_FOREIGN)                                                     \
    X(H4, "h4", BLOCK | HEADING | NOT_FOREIGN)                                                     \
    X(H5, "h5", BLOCK | HEADING | NOT_FOREIGN)                                                     \
    X(H6, "h6", BLOCK | HEADING | NOT_FOREIGN)                                                     \
    X(HEAD, "head", SPECIAL | NOT_FOREIGN | UNSEEN | NO_TEXT)                                      \
    X(HEADER, "header", BLOCK)                                                                     \
    X(HGROUP, "hgroup", BLOCK)                                                                     \
    X(HR, "hr", VOID | BLOCK | NOT_FOREIGN)                                                        \
    X(HTML, "html", SCOPE | NO_TEXT)                                                               \
    X(I, "i", FORMATTING | NOT_FOREIGN)                                                            \
    X(IFRAME, "iframe", RAW)                                                                       \
    X(IMG, "img", VOID | NOT_FOREIGN)                                                              \
    X(INPUT, "input", VOID)                                                                        \
    X(LI, "li", BLOCK | NOT_FOREIGN)                                                               \
    X(LINK, "link", VOID | IN_HEAD | UNSEEN)                                                       \
    X(LISTING, "listing", BLOCK | NOT_FOREIGN)                                                     \
    X(MAIN, "main", BLOCK)                                                                         \
    X(MARQUEE, "marquee", SCOPE)                                                                   \
    X(MATH, "math", 0)                                                                             \
    X(MENU, "menu", BLOCK | NOT_FOREIGN)                                                           \
    X(META, "meta", VOID | IN_HEAD | NOT_FOREIGN | UNSEEN)                                         \
    X(MI, "mi", HOLDS_HTML)                                                                        \
    X(MN, "mn", HOLDS_HTML)                                                                        \
    X(MO, "mo", HOLDS_HTML)                                                                        \
    X(MS, "ms", HOLDS_HTML)                                                                        \
    X(MTEXT, "mtext", HOLDS_HTML)                                                                  \
    X(NAV, "nav", BLOCK)                                                                           \
    X(NOBR, "nobr", FORMATTING | NOT_FOREIGN)                                                      \
    X(NOEMBED, "noembed", RAW | UNSEEN)                                                            \
    X(NOFRAMES, "noframes", RAW | IN_HEAD | UNSEEN)                                                \
    X(NOSCRIPT, "noscript", IN_HEAD | SPECIAL)                                                     \
    X(OBJECT, "object", SCOPE)                                                                     \
    X(OL, "ol", BLOCK | NOT_FOREIGN)                                                               \
    X(OPTGROUP, "optgroup", 0)                                                                     \
    X(OPTION, "option", 0)                                                                         \
    X(P, "p", BLOCK | NOT_FOREIGN | NO_ITEM_STOP)                                                  \
    X(PARAM, "param", VOID)                                                                        \
    X(PRE, "pre", BLOCK | NOT_FOREIGN)                                                             \
    X(RP, "rp", 0)                                                                                 \
    X(RT, "rt", 0)                                                                                 \
    X(RUBY, "ruby", NOT_FOREIGN)                                                                   \
    X(S, "s", FORMATTING | NOT_FOREIGN)                                                            \
    X(SCRIPT, "script", RAW | IN_HEAD | UNSEEN)                                                    \
    X(SEARCH, "search", BLOCK)                                                                     \
    X(SECTION, "section", BLOCK)                                                                   \
    X(SELECT, "select", SPECIAL)                                                                   \
    X(SMALL, "small", FORMATTING | NOT_FOREIGN)                                                    \
    X(SOURCE, "source", VOID)                                                                      \
    X(SPAN, "span", NOT_FOREIGN)                                                                   \
    X(STRIKE, "strike", FORMATTING | NOT_FOREIGN)                                                  \
    X(STRONG, "strong", FORMATTING | NOT_FOREIGN)                                                  \
    X(STYLE, "style", RAW | IN_HEAD | UNSEEN)                                                      \
    X(SUB, "sub", NOT_FOREIGN)                                                                     \
    X(SUMMARY, "summary", BLOCK)                                                                   \
    X(SUP, "sup", NOT_FOREIGN)                                                                     \
    X(SVG, "svg", 0)                                                                               \
    X(TABLE, "table", SCOPE | ROWS | NOT_FOREIGN | NO_TEXT)                                        \
    X(TBODY, "tbody", TABLE_PART | ROWS | NO_TEXT)                                                 \
    X(TD, "td", SCOPE | TABLE_PART)                                                                \
    X(TEMPLATE, "template", IN_HEAD | SCOPE | UNSEEN)                                              \
    X(TEXTAREA, "textarea", RAW)                                                                   \
    X(TFOOT, "tfoot", TABLE_PART | ROWS | NO_TEXT)                                                 \
    X(TH, "th", SCOPE | TABLE_PART)                                                                \
    X(THEAD, "thead", TABLE_PART | ROWS | NO_TEXT)                                                 \
    X(TITLE, "title", RAW | IN_HEAD | HOLDS_HTML | UNSEEN)                                         \
    X(TR, "tr", TABLE_PART | ROWS | NO_TEXT)                                                       \
    X(TRACK, "track", VOID)                                                                        \
    X(TT, "tt", FORMATTING | NOT_FOREIGN)                                                          \
    X(U, "u", FORMATTING | NOT_FOREIGN)                                                            \
    X(UL, "ul", BLOCK | NOT_FOREIGN)                                                               \
    X(VAR, "var", NOT_FOREIGN)                                                                     \
    X(WBR, "wbr", VOID)                                                                            \
    X(XMP, "xmp", RAW | BLOCK)

/* A document numbers its other element names from PLATEN_TAG_COUNT on. */
enum {
    PLATEN_TAG_TEXT, /* a text node */
#define X(constant, name, traits) PLATEN_TAG_##constant,
    PLATEN_HTML_TAGS(X)
#undef X
        PLATEN_TAG_COUNT
};

typedef struct platen_html_tag {
    char name[16];
    uint16_t traits;
} platen_html_tag;

extern const platen_html_tag platen_html_tags[PLATEN_TAG_COUNT];

/* In any letter case; 0 for a name that is not listed. */
uint32_t platen_html_find_tag(platen_text name);

static inline uint16_t platen_html_traits(uint32_t tag)
{
    return tag < PLATEN_TAG_COUNT ? platen_html_tags[tag].traits : 0;
}

#endif
