/* Tells raw text from the markup of SVG and MathML; see raw_text.h. */
#include "mail/html/raw_text.h"

static bool has_tag(platen_text text)
{
    for (size_t at = 0; (at = platen_html_find_byte(text, at, '<')) + 1 < text.length; at++) {
        if (platen_is_letter(text.bytes[at + 1]) || text.bytes[at + 1] == '/') {
            return true;
        }
    }
    return false;
}

/* Foreign elements are numbered in the order of their tags. */
static bool is_foreign_at(platen_html_raw_reader *reader, size_t start)
{
    const platen_html_node *nodes = reader->tree.nodes;
    size_t at = reader->next_node;
    while (at < reader->tree.node_count && (!nodes[at].foreign || nodes[at].start < start)) {
        at++;
    }
    reader->next_node = at;
    return at < reader->tree.node_count && nodes[at].start == start;
}

bool platen_html_read_raw_text(platen_html_raw_reader *reader, platen_html_tokenizer *tokenizer,
                               const platen_html_token *tag, platen_text *content)
{
    platen_html_skip_raw_text(tokenizer, tag->name);
    *content = platen_text_slice(tokenizer->html, tag->end, tokenizer->at);
    if (!has_tag(*content)) {
        return true;
    }
    if (!platen_charge(tokenizer->runtime, content->length) ||
        (!reader->tree.nodes &&
         !platen_html_parse(tokenizer->runtime, tokenizer->html, &reader->tree))) {
        return false;
    }
    if (is_foreign_at(reader, tag->start)) {
        tokenizer->at = tag->end;
        content->length = 0;
    }
    return true;
}
