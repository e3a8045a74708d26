/* Cuts HTML into tags and text by the HTML standard's rules.  */
#ifndef PLATEN_MAIL_HTML_TOKENIZER_H
#define PLATEN_MAIL_HTML_TOKENIZER_H

#include "mail/html/document.h"

typedef enum platen_html_token_type {
    PLATEN_HTML_END_OF_INPUT,
    PLATEN_HTML_TEXT,
    PLATEN_HTML_START_TAG,
    PLATEN_HTML_END_TAG,
    PLATEN_HTML_DOCTYPE,
    PLATEN_HTML_COMMENT,
} platen_html_token_type;

typedef struct platen_html_token {
    platen_html_token_type type;
    uint32_t start;
    uint32_t end;
    platen_text name;
    platen_html_attributes attributes;
    bool self_closing;
} platen_html_token;

/* Appends to `document->attributes`. */
typedef struct platen_html_tokenizer {
    platen_runtime *runtime;
    platen_html_document *document;
    platen_text html;
    size_t attribute_capacity;
    size_t at;
    size_t tags_end; /* past the last '>' */
} platen_html_tokenizer;

platen_html_tokenizer platen_html_tokenizer_make(platen_runtime *runtime,
                                                 platen_html_document *document);

/* CDATA sections exist only `in_foreign` elements. */
bool platen_html_next_token(platen_html_tokenizer *tokenizer, bool in_foreign,
                            platen_html_token *token);

static inline bool platen_html_is_at_end_tag(const platen_html_tokenizer *tokenizer)
{
    return tokenizer->at + 1 < tokenizer->tags_end &&
           memcmp(tokenizer->html.bytes + tokenizer->at, "</", 2) == 0;
}

/* Passes over the end tag that comes next if it is spelt like the start tag of `element`. */
static inline bool platen_html_accept_end_tag(platen_html_tokenizer *tokenizer,
                                              const platen_html_node *element)
{
    const char *next = tokenizer->html.bytes + tokenizer->at;
    const char *name = tokenizer->html.bytes + element->start + 1;
    size_t length = element->name_length;
    size_t end = tokenizer->at + length + strlen("</>");
    if (end > tokenizer->tags_end || next[length + 2] != '>' || element->implied) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        if (next[i + 2] != name[i]) {
            return false;
        }
    }
    tokenizer->at = end;
    return true;
}

/* Tells whether there was any white space to pass over. */
static inline bool platen_html_skip_blank(platen_html_tokenizer *tokenizer)
{
    size_t start = tokenizer->at;
    size_t at = start;
    while (at < tokenizer->html.length && platen_is_space(tokenizer->html.bytes[at])) {
        at++;
    }
    tokenizer->at = at;
    return at > start;
}

/* Moves to the end tag of the raw text element `name`, whose start tag was just read. */
void platen_html_skip_raw_text(platen_html_tokenizer *tokenizer, platen_text name);

bool platen_html_doctype_has_quirks(platen_text doctype);

#endif
