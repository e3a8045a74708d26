/* `nl2br` and `markdown`: markup from text that is not trusted.
 *
 * md4c parses the Markdown, and the HTML is written here, because md4c's own renderer lets any
 * link through. HTML in the input is text. */
#include <md4c.h>

#include "builtins/tables.h"
#include "core/entities.h"
#include "core/escape.h"
#include "value/print.h"
#include "value/string_builder.h"

/* md4c's memory and time are outside a render's limits, so its input is bounded. */
enum { LONGEST_MARKDOWN = 256 * 1024 };

static bool filter_nl2br(platen_call *call, platen_value input, platen_value *out)
{
    if (!platen_to_markup(call->runtime, input, &input)) {
        return false;
    }
    platen_value tag = platen_string_with(PLATEN_TEXT("<br>\n"), PLATEN_MARKUP | PLATEN_TRUSTED);
    platen_string_editor editor = platen_begin_edit(call->runtime, input);
    platen_text text = platen_bytes(input);
    for (size_t at = 0; at < text.length && !editor.result.text.failed; at++) {
        if (text.bytes[at] == '\r' || text.bytes[at] == '\n') {
            size_t start = at;
            at += platen_text_starts_with(platen_text_from(text, at), PLATEN_TEXT("\r\n"));
            platen_edit(&editor, start, at + 1, tag);
        }
    }
    return platen_end_edit(&editor, out);
}

typedef struct markdown_writer {
    platen_runtime *runtime;
    platen_buffer html;
    unsigned open_images; /* inside one, only the text of its `alt` is written */
    bool has_error;       /* the runtime's error is set */
} markdown_writer;

/* What a callback returns: md4c stops at anything but zero. */
static int outcome(markdown_writer *writer)
{
    writer->has_error = writer->has_error || !platen_charge(writer->runtime, 8);
    return writer->has_error || writer->html.failed ? -1 : 0;
}

static platen_text decoded(markdown_writer *writer, const MD_ATTRIBUTE *attribute)
{
    platen_buffer text = platen_buffer_in(writer->runtime->arena);
    for (size_t i = 0; attribute->size > 0 && attribute->substr_offsets[i] < attribute->size; i++) {
        platen_text part = {attribute->text + attribute->substr_offsets[i],
                            attribute->substr_offsets[i + 1] - attribute->substr_offsets[i]};
        if (attribute->substr_types[i] == MD_TEXT_ENTITY) {
            platen_entities_decode(&text, part);
        } else if (attribute->substr_types[i] != MD_TEXT_NULLCHAR) {
            platen_buffer_add(&text, part);
        }
    }
    platen_value value;
    if (!platen_finish_string(writer->runtime, &text, 0, &value)) {
        writer->has_error = true;
        return PLATEN_TEXT("");
    }
    return platen_bytes(value);
}

static void add_attribute(markdown_writer *writer, const char *name, platen_text value)
{
    platen_buffer_add_format(&writer->html, " %s=\"", name);
    platen_escape_html(&writer->html, value);
    platen_buffer_add_byte(&writer->html, '"');
}

static void add_title(markdown_writer *writer, const MD_ATTRIBUTE *title)
{
    if (title->size > 0) {
        add_attribute(writer, "title", decoded(writer, title));
    }
}

static bool is_web_address(platen_text url)
{
    return platen_text_starts_caseless(url, PLATEN_TEXT("https://")) ||
           platen_text_starts_caseless(url, PLATEN_TEXT("http://"));
}

/* A link has one of a few well-known schemes, or none. */
static bool is_harmless_link(platen_text url)
{
    static const char *const schemes[] = {"http", "https", "ftp", "mailto", "tel", "sms"};
    size_t end = 0;
    while (end < url.length && (url.bytes[end] == '\0' || !strchr(":/?#", url.bytes[end]))) {
        end++;
    }
    bool is_harmless = end == url.length || url.bytes[end] != ':';
    for (size_t i = 0; i < PLATEN_COUNT(schemes); i++) {
        is_harmless = is_harmless || platen_text_equal_caseless(platen_text_slice(url, 0, end),
                                                                platen_text_of(schemes[i]));
    }
    return is_harmless;
}

static void add_url(markdown_writer *writer, const char *name, const MD_ATTRIBUTE *attribute,
                    bool (*is_allowed)(platen_text url))
{
    platen_text url = decoded(writer, attribute);
    add_attribute(writer, name, is_allowed(url) ? url : PLATEN_TEXT("about:invalid#"));
}

/* The opening and closing markup of the blocks that have no details to write. */
static const char *const block_tags[][2] = {
    [MD_BLOCK_QUOTE] = {"<blockquote>\n", "</blockquote>\n"},
    [MD_BLOCK_UL] = {"<ul>\n", "</ul>\n"},
    [MD_BLOCK_OL] = {"<ol>\n", "</ol>\n"},
    [MD_BLOCK_LI] = {"<li>", "</li>\n"},
    [MD_BLOCK_HR] = {"<hr>\n", NULL},
    [MD_BLOCK_CODE] = {"<pre><code>", "</code></pre>\n"},
    [MD_BLOCK_P] = {"<p>", "</p>\n"},
    [MD_BLOCK_TABLE] = {"<table>\n", "</table>\n"},
    [MD_BLOCK_THEAD] = {"<thead>\n", "</thead>\n"},
    [MD_BLOCK_TBODY] = {"<tbody>\n", "</tbody>\n"},
    [MD_BLOCK_TR] = {"<tr>\n", "</tr>\n"},
    [MD_BLOCK_TH] = {"<th>", "</th>\n"},
    [MD_BLOCK_TD] = {"<td>", "</td>\n"},
};

static const char *const span_tags[][2] = {
    [MD_SPAN_EM] = {"<em>", "</em>"},    [MD_SPAN_STRONG] = {"<strong>", "</strong>"},
    [MD_SPAN_A] = {NULL, "</a>"},        [MD_SPAN_CODE] = {"<code>", "</code>"},
    [MD_SPAN_DEL] = {"<del>", "</del>"},
};

static int enter_block(MD_BLOCKTYPE type, void *detail, void *state)
{
    static const char *const alignments[] = {
        [MD_ALIGN_LEFT] = "left", [MD_ALIGN_CENTER] = "center", [MD_ALIGN_RIGHT] = "right"};
    markdown_writer *writer = state;
    bool is_cell = type == MD_BLOCK_TH || type == MD_BLOCK_TD;
    if (type == MD_BLOCK_H) {
        platen_buffer_add_format(&writer->html, "<h%u>", ((MD_BLOCK_H_DETAIL *)detail)->level);
    } else if (type == MD_BLOCK_OL && ((MD_BLOCK_OL_DETAIL *)detail)->start != 1) {
        platen_buffer_add_format(&writer->html, "<ol start=\"%u\">\n",
                                 ((MD_BLOCK_OL_DETAIL *)detail)->start);
    } else if (is_cell && ((MD_BLOCK_TD_DETAIL *)detail)->align != MD_ALIGN_DEFAULT) {
        platen_buffer_add_format(&writer->html, "<%s align=\"%s\">",
                                 type == MD_BLOCK_TH ? "th" : "td",
                                 alignments[((MD_BLOCK_TD_DETAIL *)detail)->align]);
    } else if (type < PLATEN_COUNT(block_tags) && block_tags[type][0]) {
        platen_buffer_add_string(&writer->html, block_tags[type][0]);
    }
    return outcome(writer);
}

static int leave_block(MD_BLOCKTYPE type, void *detail, void *state)
{
    markdown_writer *writer = state;
    if (type == MD_BLOCK_H) {
        platen_buffer_add_format(&writer->html, "</h%u>\n", ((MD_BLOCK_H_DETAIL *)detail)->level);
    } else if (type < PLATEN_COUNT(block_tags) && block_tags[type][1]) {
        platen_buffer_add_string(&writer->html, block_tags[type][1]);
    }
    return outcome(writer);
}

static int enter_span(MD_SPANTYPE type, void *detail, void *state)
{
    markdown_writer *writer = state;
    bool is_in_image = writer->open_images > 0;
    writer->open_images += type == MD_SPAN_IMG;
    if (is_in_image) {
        return outcome(writer);
    }
    if (type == MD_SPAN_A) {
        const MD_SPAN_A_DETAIL *link = detail;
        platen_buffer_add_string(&writer->html, "<a");
        add_url(writer, "href", &link->href, is_harmless_link);
        add_title(writer, &link->title);
        platen_buffer_add_byte(&writer->html, '>');
    } else if (type == MD_SPAN_IMG) {
        /* A relative address would embed a file of the template directory. */
        const MD_SPAN_IMG_DETAIL *image = detail;
        platen_buffer_add_string(&writer->html, "<img");
        add_url(writer, "src", &image->src, is_web_address);
        add_title(writer, &image->title);
        platen_buffer_add_string(&writer->html, " alt=\"");
    } else if (type < PLATEN_COUNT(span_tags)) {
        platen_buffer_add_string(&writer->html, span_tags[type][0]);
    }
    return outcome(writer);
}

static int leave_span(MD_SPANTYPE type, void *detail, void *state)
{
    (void)detail;
    markdown_writer *writer = state;
    writer->open_images -= type == MD_SPAN_IMG;
    if (writer->open_images == 0 && type < PLATEN_COUNT(span_tags)) {
        platen_buffer_add_string(&writer->html, type == MD_SPAN_IMG ? "\">" : span_tags[type][1]);
    }
    return outcome(writer);
}

static int add_text(MD_TEXTTYPE type, const MD_CHAR *bytes, MD_SIZE length, void *state)
{
    markdown_writer *writer = state;
    platen_text text = {bytes, length};
    if (type == MD_TEXT_BR || type == MD_TEXT_SOFTBR) {
        bool breaks = type == MD_TEXT_BR && writer->open_images == 0;
        platen_buffer_add_string(&writer->html, breaks ? "<br>\n" : "\n");
    } else if (type == MD_TEXT_ENTITY) {
        /* md4c has checked its form, and a reference is only ever text. */
        platen_buffer_add(&writer->html, text);
    } else if (type == MD_TEXT_NULLCHAR) {
        platen_buffer_add_code_point(&writer->html, 0xFFFD);
    } else {
        platen_escape_html(&writer->html, text);
    }
    return outcome(writer);
}

static bool filter_markdown(platen_call *call, platen_value input, platen_value *out)
{
    static const MD_PARSER parser = {.flags = MD_FLAG_NOHTML | MD_FLAG_TABLES |
                                              MD_FLAG_STRIKETHROUGH | MD_FLAG_PERMISSIVEAUTOLINKS,
                                     .enter_block = enter_block,
                                     .leave_block = leave_block,
                                     .enter_span = enter_span,
                                     .leave_span = leave_span,
                                     .text = add_text};
    platen_runtime *runtime = call->runtime;
    if (!platen_to_string(runtime, input, &input)) {
        return false;
    }
    if (input.length > LONGEST_MARKDOWN) {
        return platen_error_set(runtime->error, PLATEN_ERROR_LIMIT,
                                "markdown takes at most %d bytes, and was given %u",
                                LONGEST_MARKDOWN, input.length);
    }
    markdown_writer writer = {.runtime = runtime, .html = platen_buffer_in(runtime->arena)};
    int failure = md_parse(input.as.bytes, input.length, &parser, &writer);
    if (writer.has_error) {
        return false;
    }
    if (failure && !writer.html.failed) {
        return platen_error_out_of_memory(runtime->error);
    }
    return platen_finish_string(runtime, &writer.html, PLATEN_MARKUP, out);
}

static const platen_builtin rows[] = {
    {.name = "nl2br", .apply = filter_nl2br, .data_flow = PLATEN_KEEPS_SPANS},
    {.name = "markdown", .apply = filter_markdown},
};

const platen_builtin_table platen_markdown_filters = {rows, PLATEN_COUNT(rows)};
