/* The tree that a browser would build, as a flat array of nodes that point into the HTML. */
#ifndef PLATEN_MAIL_HTML_DOCUMENT_H
#define PLATEN_MAIL_HTML_DOCUMENT_H

#include "mail/html/tags.h"
#include "mail/table.h"

/* All positions are byte offsets into the HTML. */
typedef struct platen_html_attribute {
    uint32_t start;
    uint32_t name_length;
    uint32_t value_start;
    uint32_t value_length;
    uint32_t end; /* past the closing quote */
} platen_html_attribute;

/* A run of the document's attributes. */
typedef struct platen_html_attributes {
    uint32_t first;
    uint32_t count;
    uint32_t initials; /* rules out most searches */
} platen_html_attributes;

/* One bit for each letter, in either case. */
static inline uint32_t platen_html_initial(char letter)
{
    return UINT32_C(1) << (letter & 31);
}

/* Nodes refer to each other by index. 0 is none, and a parent comes before its children. */
typedef struct platen_html_node {
    uint32_t tag;
    uint32_t parent;
    uint32_t first_child;
    uint32_t previous;
    uint32_t next;
    uint32_t start; /* of the text or the start tag */
    uint32_t end;   /* of the same; for a raw text element, of its end tag */
    uint32_t name_length;
    uint32_t original;                 /* itself, or the element that it repeats; see regular.h */
    platen_html_attributes attributes; /* those of the original, at its positions */
    uint16_t traits;                   /* of its tag, as far as they apply */
    bool implied;                      /* has no tag of its own in the HTML */
    bool foreign;                      /* SVG or MathML */
    bool has_blank; /* white space between table parts or in the head, which gets no node */
} platen_html_node;

enum { PLATEN_HTML_ROOT = 1 };

typedef struct platen_html_document {
    platen_text html;
    platen_html_node *nodes;
    size_t node_count;
    platen_html_attribute *attributes;
    size_t attribute_count;
    /* Outlook's conditional comments, in order: "<!--[if mso]>...<![endif]-->", and the two
     * around what it hides, "<!--[if !mso]><!-->" and "<!--<![endif]-->". */
    platen_text *conditions;
    size_t condition_count;
    size_t sheet_count; /* of <style> and <link> elements */
    uint32_t tag_count; /* above every node's tag */
    size_t depth;       /* no node has more ancestors */
    bool quirks;        /* no doctype, or an ancient one */
} platen_html_document;

bool platen_html_parse(platen_runtime *runtime, platen_text html, platen_html_document *document);

static inline platen_text platen_html_source(const platen_html_document *document,
                                             const platen_html_node *node)
{
    return platen_text_slice(document->html, node->start, node->end);
}

/* As written, so in any letter case. */
static inline platen_text platen_html_name(const platen_html_document *document,
                                           const platen_html_node *element)
{
    return element->tag < PLATEN_TAG_COUNT
               ? platen_text_of(platen_html_tags[element->tag].name)
               : (platen_text){document->html.bytes + element->start + 1, element->name_length};
}

/* The first attribute of that name, or NULL. Inlined, so that a constant name costs little. */
__attribute__((always_inline)) static inline const platen_html_attribute *
platen_html_find(const platen_html_document *document, const platen_html_node *element,
                 platen_text name)
{
    if (!(element->attributes.initials & platen_html_initial(name.bytes[0]))) {
        return NULL;
    }
    for (uint32_t i = 0; i < element->attributes.count; i++) {
        const platen_html_attribute *attribute =
            &document->attributes[element->attributes.first + i];
        platen_text written = {document->html.bytes + attribute->start, attribute->name_length};
        if (written.length == name.length &&
            (platen_text_equal(written, name) || platen_text_starts_caseless(written, name))) {
            return attribute;
        }
    }
    return NULL;
}

/* One of the element's attributes, with its positions in that element's own start tag. */
static inline platen_html_attribute platen_html_locate(const platen_html_document *document,
                                                       const platen_html_node *element,
                                                       const platen_html_attribute *attribute)
{
    uint32_t shift = element->start - document->nodes[element->original].start;
    platen_html_attribute own = *attribute;
    own.start += shift;
    own.value_start += shift;
    own.end += shift;
    return own;
}

/* The value with its references still in it; empty if `attribute` is NULL. */
static inline platen_text platen_html_raw_value(const platen_html_document *document,
                                                const platen_html_attribute *attribute)
{
    return attribute ? (platen_text){document->html.bytes + attribute->value_start,
                                     attribute->value_length}
                     : PLATEN_TEXT("");
}

/* For attributes that hold a keyword or a number. Empty if absent. */
__attribute__((always_inline)) static inline platen_text
platen_html_keyword(const platen_html_document *document, const platen_html_node *element,
                    platen_text name)
{
    platen_text value = platen_html_raw_value(document, platen_html_find(document, element, name));
    return value.length > 0 ? platen_text_trim(value) : value;
}

/* Decodes the references in a raw attribute value, copying it only if it has any. */
bool platen_html_decode(platen_runtime *runtime, platen_text *value);

/* Whether the end of `html` could form a tag or a character reference with what follows. */
bool platen_html_is_open_ended(platen_text html);

/* What a raw text element such as <style> holds. */
static inline platen_text platen_html_raw_text(const platen_html_document *document,
                                               const platen_html_node *element)
{
    const platen_html_node *child = &document->nodes[element->first_child];
    return child->tag == PLATEN_TAG_TEXT ? platen_html_source(document, child) : PLATEN_TEXT("");
}

/* A walk in document order that meets each node twice: entering and leaving. */
typedef struct platen_html_walk {
    uint32_t node; /* 0 at the end */
    bool leaving;
} platen_html_walk;

/* To pass over a node's content and its second visit, set `leaving` first. */
static inline void platen_html_advance(const platen_html_node *nodes, platen_html_walk *walk)
{
    const platen_html_node *node = &nodes[walk->node];
    if (walk->leaving) {
        *walk = (platen_html_walk){node->next ? node->next : node->parent, !node->next};
    } else if (node->first_child) {
        walk->node = node->first_child;
    } else {
        walk->leaving = true;
    }
}

#endif
