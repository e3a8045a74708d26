/* Reading a raw text element such as <style>, for passes that go by tokens and build no tree.
 *
 * Within SVG and MathML the same names hold markup, so an unclosed <style> ends at the next <p>.
 * Only the tree can tell, and it is built only if the supposed text has a tag in it. */
#ifndef PLATEN_MAIL_HTML_RAW_TEXT_H
#define PLATEN_MAIL_HTML_RAW_TEXT_H

#include "mail/html/tokenizer.h"

/* Start with all zero, one for each tokenizer. */
typedef struct platen_html_raw_reader {
    platen_html_document tree;
    size_t next_node;
} platen_html_raw_reader;

/* Call after the start tag of a raw text element. Passes over its text and sets `*content`, which
 * is empty if markup follows instead. */
bool platen_html_read_raw_text(platen_html_raw_reader *reader, platen_html_tokenizer *tokenizer,
                               const platen_html_token *tag, platen_text *content);

#endif
