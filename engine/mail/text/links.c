/* Writes a link's address after its label, unless the label already says the same. */
#include "mail/text/links.h"

static inline bool remove_prefix(platen_text *text, platen_text prefix)
{
    bool found = text->length > 0 && platen_lower(text->bytes[0]) == prefix.bytes[0] &&
                 platen_text_starts_caseless(*text, prefix);
    *text = platen_text_from(*text, found ? prefix.length : 0);
    return found;
}

/* "https://www.example.com/" gives "example.com". */
static platen_text essence(platen_text address)
{
    if (!remove_prefix(&address, PLATEN_TEXT("https://"))) {
        remove_prefix(&address, PLATEN_TEXT("http://"));
    }
    remove_prefix(&address, PLATEN_TEXT("www."));
    address.length -= platen_text_ends_with(address, PLATEN_TEXT("/"));
    return address;
}

static bool repeats(platen_text label, platen_text address)
{
    return memchr(label.bytes, '.', label.length) &&
           platen_text_equal_caseless(essence(label), essence(address));
}

static size_t next_digit(platen_text text, size_t at)
{
    while (at < text.length && !platen_is_digit(text.bytes[at])) {
        at++;
    }
    return at;
}

static bool have_same_digits(platen_text a, platen_text b)
{
    size_t i = next_digit(a, 0);
    size_t j = next_digit(b, 0);
    while (i < a.length && j < b.length && a.bytes[i] == b.bytes[j]) {
        i = next_digit(a, i + 1);
        j = next_digit(b, j + 1);
    }
    return i == a.length && j == b.length;
}

/* Shortens a mail address or a telephone number to what a reader would copy. Returns
 * whether the label already says it. */
static bool shorten_contact(platen_text *address, platen_text label)
{
    if (remove_prefix(address, PLATEN_TEXT("tel:"))) {
        return label.length > 0 && have_same_digits(*address, label);
    }
    platen_text mailbox = *address;
    if (!remove_prefix(&mailbox, PLATEN_TEXT("mailto:"))) {
        return false;
    }
    size_t query = platen_text_find(mailbox, PLATEN_TEXT("?"), 0);
    if (query == PLATEN_NOT_FOUND) {
        *address = mailbox;
    } else {
        mailbox.length = query; /* the address stays whole, for its subject */
    }
    return platen_text_equal_caseless(mailbox, label);
}

/* Past a run of whole words of eight bytes with no space or control character in them. */
static size_t skip_printable(platen_text text)
{
    const uint64_t ones = UINT64_MAX / 0xFF;
    size_t at = 0;
    for (uint64_t word; at + sizeof word <= text.length; at += sizeof word) {
        memcpy(&word, text.bytes + at, sizeof word);
        if ((word - ones * '!') & ~word & ones * 0x80) {
            break;
        }
    }
    return at;
}

/* As in a browser, line breaks and tabs within an address do not count. */
static void add_address(platen_buffer *out, platen_text address)
{
    size_t done = 0;
    for (size_t at = skip_printable(address); at < address.length; at++) {
        if ((unsigned char)address.bytes[at] <= ' ') {
            platen_buffer_add(out, platen_text_slice(address, done, at));
            platen_buffer_add_string(out, address.bytes[at] == ' ' ? "%20" : "");
            done = at + 1;
        }
    }
    platen_buffer_add(out, platen_text_from(address, done));
}

/* Starts a word that the caller appends to the buffer. */
static void start_word(platen_line_writer *writer)
{
    platen_line_writer_word(writer, PLATEN_TEXT("/"));
    writer->out->length -= !writer->out->failed;
}

static void write_address(platen_line_writer *writer, platen_text address, bool on_own_line)
{
    platen_buffer *out = writer->out;
    platen_text label = writer->mark == PLATEN_NOT_FOUND
                            ? PLATEN_TEXT("")
                            : platen_text_from(platen_buffer_text(out), writer->mark);
    if (out->failed || shorten_contact(&address, label) || address.length == 0) {
        return;
    }
    if (label.length == 0) {
        platen_line_writer_gap(writer, PLATEN_GAP_SOFT);
        start_word(writer);
        add_address(out, address);
        platen_line_writer_gap(writer, PLATEN_GAP_SPACE);
    } else if (repeats(label, address) || platen_text_equal(label, address)) {
        out->length = writer->mark;
        add_address(out, address);
    } else if (on_own_line && !writer->one_line) {
        unsigned breaks = writer->breaks;
        writer->breaks = PLATEN_BREAK_LINE;
        start_word(writer);
        add_address(out, address);
        writer->breaks = breaks ? breaks : PLATEN_BREAK_LINE;
    } else {
        platen_buffer_add(out, PLATEN_TEXT(" ("));
        add_address(out, address);
        platen_buffer_add_byte(out, ')');
        platen_line_writer_gap(writer, PLATEN_GAP_SOFT);
    }
}

void platen_text_write_address(platen_line_writer *writer, platen_text address, bool on_own_line)
{
    write_address(writer, address, on_own_line);
    writer->mark = PLATEN_NOT_FOUND; /* a link around this one does not read the label again */
}
