/* The CSV and TSV escaper (RFC 4180).
 *
 *     {{ a }} {{ b }},{{ c }}      with b = Bolt, zinc   and c = =SUM(A1)
 *     "M8 Bolt, zinc",'=SUM(A1)
 *
 * Quotes go around a whole field, and the field may have begun before the data that needs
 * them. So data is first written as it is, and its place and those of the author's delimiters
 * are noted. When the row ends, it is written again if any of its fields needs that.
 *
 * The file's delimiter is whichever of comma, semicolon and tab the author has used most. */
#include "core/invariant.h"
#include "output/records.h"
#include "value/print.h"

static const char delimiters[] = ",;\t";

typedef enum mark_kind {
    DELIMITER,      /* the author's, outside quotes; perhaps not the file's delimiter */
    WEAK_DELIMITER, /* as in {{ a ~ ', ' ~ b }}: text, unless the row has no other */
    DATA,           /* outside quotes, and not escaped yet */
    ESCAPED_DATA    /* inside the author's quotes, or escaped by the author */
} mark_kind;

typedef struct mark {
    size_t start;
    size_t end;
    mark_kind kind;
} mark;

typedef struct csv_state {
    size_t uses[sizeof delimiters - 1];
    bool in_quotes;
    bool in_field;   /* past the place where a quote would open a quoted field */
    bool in_wording; /* the author's delimiters are weak */
    bool has_row_start;
    size_t row_start;
    mark *marks; /* of the current row */
    size_t mark_count;
    size_t mark_capacity;
    platen_buffer row; /* room to write it again */
} csv_state;

static bool is_delimiter(char c)
{
    return c == ',' || c == ';' || c == '\t';
}

static bool add_mark(platen_runtime *runtime, csv_state *state, mark added)
{
    mark *marks = platen_arena_grow(runtime->arena, state->marks, state->mark_count,
                                    &state->mark_capacity, sizeof added);
    if (!marks) {
        return platen_fail_memory(runtime);
    }
    state->marks = marks;
    marks[state->mark_count++] = added;
    return true;
}

/* ---- Formulas ---- */

/* Such as "5", "49 30 1234" or "$5.00", after a sign. They call and refer to nothing. */
static bool is_amount(platen_text text)
{
    bool has_digit = false;
    for (size_t at = 0; at < text.length; at++) {
        char c = text.bytes[at];
        has_digit = has_digit || platen_is_digit(c);
        bool is_exponent_sign = (c == '+' || c == '-') && at > 1 &&
                                platen_lower(text.bytes[at - 1]) == 'e' &&
                                platen_is_digit(text.bytes[at - 2]);
        if (platen_is_letter(c) ? !has_digit
                                : c && strchr("=+*^&|!@\"<>{", c) && !is_exponent_sign) {
            return false;
        }
        /* A unit may follow the number, but no name may follow an operator. */
        if (platen_is_letter(c)) {
            size_t before = at;
            while (before > 0 && strchr(" $_", text.bytes[before - 1]) && text.bytes[before - 1]) {
                before--;
            }
            if (before > 0 && strchr("-/(,;:", text.bytes[before - 1])) {
                return false;
            }
        } else if (c == '(' && at > 0 && platen_is_letter(text.bytes[at - 1])) {
            return false;
        }
    }
    return true;
}

/* Whether a spreadsheet would evaluate a field with this content. */
static bool is_formula(platen_text content)
{
    content = platen_text_trim(content);
    if (content.length < 2) {
        return false;
    }
    char first = content.bytes[0];
    return first == '=' || first == '@' ||
           ((first == '+' || first == '-') && !is_amount(platen_text_from(content, 1)));
}

/* ---- Writing a row again ---- */

static void add_doubling_quotes(platen_buffer *out, platen_text text)
{
    for (size_t at = 0; at < text.length; at++) {
        platen_buffer_add_repeated(out, platen_text_slice(text, at, at + 1),
                                   text.bytes[at] == '"' ? 2 : 1);
    }
}

static bool needs_quotes(platen_text data, char delimiter)
{
    for (size_t at = 0; at < data.length; at++) {
        char c = data.bytes[at];
        if (c == delimiter || c == '"' || c == '\n' || c == '\r') {
            return true;
        }
    }
    return false;
}

/* Adds the field from `start` to `end` of `text`, which `count` marks lie in. */
static void add_field(platen_buffer *out, platen_text text, size_t start, size_t end,
                      const mark *marks, size_t count, char delimiter)
{
    bool quotes = false;
    size_t first_data = end;
    for (const mark *found = marks; found < marks + count; found++) {
        platen_text marked = platen_text_slice(text, found->start, found->end);
        quotes = quotes || (found->kind != ESCAPED_DATA && needs_quotes(marked, delimiter));
        if (found->kind >= DATA && first_data == end && platen_text_trim(marked).length > 0) {
            first_data = found->start;
        }
    }
    /* A formula is the data's doing if the author wrote nothing before it but a quote. */
    platen_text lead = platen_text_trim(platen_text_slice(text, start, first_data));
    bool is_quoted = !quotes && platen_text_is(lead, "\"");
    size_t content = is_quoted ? (size_t)(lead.bytes - text.bytes) + 1 : start;
    size_t content_end = end - (is_quoted && end > content && text.bytes[end - 1] == '"');
    bool guards = first_data < end && (lead.length == 0 || is_quoted) &&
                  is_formula(platen_text_slice(text, content, content_end));

    platen_buffer_add(out, quotes ? PLATEN_TEXT("\"") : platen_text_slice(text, start, content));
    platen_buffer_add_string(out, guards ? "'" : "");
    (quotes ? add_doubling_quotes : platen_buffer_add)(out, platen_text_slice(text, content, end));
    platen_buffer_add_string(out, quotes ? "\"" : "");
}

/* Where the field of `row` at `start` ends, or PLATEN_NOT_FOUND if it is malformed. */
static size_t end_of_field(platen_text row, size_t start)
{
    bool is_quoted = start < row.length && row.bytes[start] == '"';
    bool in_quotes = false;
    size_t at = start;
    for (; at < row.length && (in_quotes || !is_delimiter(row.bytes[at])); at++) {
        char c = row.bytes[at];
        in_quotes ^= is_quoted && c == '"';
        if (!in_quotes && c != '"' && (is_quoted || c == '\n' || c == '\r')) {
            return PLATEN_NOT_FOUND;
        }
    }
    return in_quotes ? PLATEN_NOT_FOUND : at;
}

/* For a value that is alone on its line. False if it is not one well-formed row. */
static bool add_whole_row(platen_buffer *out, platen_text row, char delimiter)
{
    for (size_t start = 0, end = 0; start <= row.length; start = end + 1) {
        end = end_of_field(row, start);
        if (end == PLATEN_NOT_FOUND) {
            return false;
        }
        size_t quote = end > start && row.bytes[start] == '"';
        /* A reader that takes the other delimiter for text would not see this quote open. */
        if (quote && start > 0 && row.bytes[start - 1] != delimiter &&
            (needs_quotes(platen_text_slice(row, start + 1, end - 1), '\n'))) {
            return false;
        }
        platen_buffer_add(out, platen_text_slice(row, start, start + quote));
        platen_buffer_add_string(
            out, is_formula(platen_text_slice(row, start + quote, end - quote)) ? "'" : "");
        platen_buffer_add(out, platen_text_slice(row, start + quote, end + (end < row.length)));
    }
    return true;
}

static char file_delimiter(const platen_render_output *output)
{
    const csv_state *state = output->record_state;
    size_t most = 0;
    for (size_t i = 1; i < PLATEN_COUNT(state->uses); i++) {
        most = state->uses[i] > state->uses[most] ? i : most;
    }
    return (char)(output->escaper == &platen_tsv_escaper ? '\t' : delimiters[most]);
}

static void add_row(platen_render_output *output, size_t end)
{
    csv_state *state = output->record_state;
    platen_text text = platen_buffer_text(&output->text);
    char delimiter = file_delimiter(output);
    const mark *marks = state->marks;
    size_t start = state->row_start;
    if (state->mark_count == 1 && marks->kind == DATA && marks->start == start &&
        marks->end == end &&
        add_whole_row(&state->row, platen_text_slice(text, start, end), delimiter)) {
        return;
    }
    state->row.length = 0;
    mark_kind separating = WEAK_DELIMITER;
    for (size_t i = 0; i < state->mark_count; i++) {
        if (marks[i].kind == DELIMITER && text.bytes[marks[i].start] == delimiter) {
            separating = DELIMITER;
        }
    }
    size_t first = 0;
    for (size_t i = 0; i < state->mark_count; i++) {
        if (marks[i].kind == separating && text.bytes[marks[i].start] == delimiter) {
            add_field(&state->row, text, start, marks[i].start, marks + first, i - first,
                      delimiter);
            platen_buffer_add_byte(&state->row, delimiter);
            start = marks[i].end;
            first = i + 1;
        }
    }
    add_field(&state->row, text, start, end, marks + first, state->mark_count - first, delimiter);
}

/* `*end` is where the row ends, and is moved if that grows. */
static bool finish_row(platen_runtime *runtime, platen_render_output *output, size_t *end)
{
    csv_state *state = output->record_state;
    PLATEN_ASSERT(state->row_start <= *end);
    if (state->mark_count == 0) {
        return true;
    }
    state->row = state->row.arena ? state->row : platen_buffer_in(runtime->arena);
    state->row.length = 0;
    add_row(output, *end);
    state->mark_count = 0;
    if (state->row.failed) {
        return platen_fail_memory(runtime);
    }
    /* Escaping only ever adds bytes. */
    if (state->row.length > *end - state->row_start) {
        platen_output_splice(output, state->row_start, *end, platen_buffer_text(&state->row));
        *end = state->row_start + state->row.length;
    }
    return (!output->text.failed || platen_fail_output(runtime, &output->text)) &&
           platen_charge(runtime, state->row.length);
}

/* ---- Following and writing ---- */

static bool follow(platen_runtime *runtime, platen_render_output *output)
{
    csv_state *state = output->record_state;
    if (!state->has_row_start) {
        state->has_row_start = true;
        state->row_start = output->followed;
    }
    for (size_t at = output->followed; at < output->text.length; at++) {
        char c = output->text.bytes[at];
        if (c == '"' && (state->in_quotes || !state->in_field)) {
            /* A doubled quote closes the field and opens it again. */
            state->in_quotes = !state->in_quotes;
        } else if (state->in_quotes || c == ' ') {
            continue;
        } else if (c == '\n' || c == '\r') {
            if (!finish_row(runtime, output, &at)) {
                return false;
            }
            state->row_start = at + 1;
            state->in_field = false;
        } else if (is_delimiter(c)) {
            state->uses[strchr(delimiters, c) - delimiters] += !state->in_wording;
            state->in_field = state->in_wording;
            if (!add_mark(runtime, state,
                          (mark){at, at + 1, state->in_wording ? WEAK_DELIMITER : DELIMITER})) {
                return false;
            }
        } else {
            state->in_field = true;
        }
    }
    output->followed = output->text.length;
    return true;
}

/* Adds text whose quotes the author has replaced. Pairs are kept within quotes and made single
 * outside, where the field is still to be quoted. */
static void add_with_replaced_quotes(platen_buffer *out, platen_text text, bool in_quotes)
{
    for (size_t at = 0; at < text.length; at++) {
        bool is_quote = text.bytes[at] == '"';
        bool is_pair = is_quote && at + 1 < text.length && text.bytes[at + 1] == '"';
        bool is_backslashed = is_quote && !is_pair && at > 0 && text.bytes[at - 1] == '\\';
        platen_buffer_add_repeated(out, platen_text_slice(text, at, at + 1),
                                   is_quote && in_quotes && !is_backslashed ? 2 : 1);
        at += is_pair;
    }
}

/* As after replace(',', '\\,'): there are special characters, and each has its backslash. */
static bool is_backslashed(platen_value data)
{
    for (size_t at = 0; at < data.length; at++) {
        char c = data.as.bytes[at];
        if (c == '\n' || c == '\r' ||
            ((is_delimiter(c) || c == '"') && (at == 0 || data.as.bytes[at - 1] != '\\'))) {
            return false;
        }
    }
    return data.flags & PLATEN_BACKSLASHED;
}

static bool write_data(platen_runtime *runtime, platen_render_output *output, platen_value data,
                       platen_value source)
{
    (void)source;
    csv_state *state = output->record_state;
    platen_text text = platen_bytes(data);
    size_t start = output->text.length;
    bool is_escaped =
        (data.flags & PLATEN_JSON) ||
        (!state->in_quotes && (data.flags & PLATEN_BACKSLASHED) && is_backslashed(data));
    if (is_escaped || !(state->in_quotes || (data.flags & PLATEN_QUOTES_REPLACED))) {
        platen_buffer_add(&output->text, text);
    } else if (data.flags & PLATEN_QUOTES_REPLACED) {
        add_with_replaced_quotes(&output->text, text, state->in_quotes);
    } else {
        add_doubling_quotes(&output->text, text);
    }
    state->in_field = state->in_field || (!state->in_quotes && text.length > 0);
    return add_mark(
        runtime, state,
        (mark){start, output->text.length, is_escaped || state->in_quotes ? ESCAPED_DATA : DATA});
}

/* Whether each delimiter that the author put into `string` reads as punctuation: it has a space
 * after it, and text on both sides. */
static bool has_only_punctuation(const platen_runtime *runtime, platen_value string)
{
    platen_piece_reader reader = platen_read_pieces(runtime, string);
    bool after_data = false;
    for (platen_value piece; platen_next_piece(&reader, &piece); after_data = true) {
        for (size_t at = 0; platen_is_trusted(piece) && at < piece.length; at++) {
            bool is_first = piece.as.bytes + at == string.as.bytes && !after_data;
            bool is_last = at + 2 >= piece.length && !reader.span_is_due;
            if (is_delimiter(piece.as.bytes[at]) &&
                (at + 1 == piece.length || piece.as.bytes[at + 1] != ' ' || is_first || is_last)) {
                return false;
            }
        }
    }
    return true;
}

static bool write_value(platen_runtime *runtime, platen_render_output *output, platen_value value)
{
    csv_state *state = output->record_state;
    if (!platen_to_string(runtime, value, &value)) {
        return false;
    }
    state->in_wording =
        platen_is_wording(runtime, value, "\"\r\n") && has_only_punctuation(runtime, value);
    bool written = platen_write_pieces(runtime, output, value, write_data) &&
                   (output->text.failed || follow(runtime, output));
    state->in_wording = false;
    return written;
}

static bool finish(platen_runtime *runtime, platen_render_output *output)
{
    size_t end = output->text.length;
    return finish_row(runtime, output, &end);
}

const platen_escaper platen_csv_escaper = {
    .write = write_value, .follow = follow, .finish = finish, .state_size = sizeof(csv_state)};
const platen_escaper platen_tsv_escaper = {
    .write = write_value, .follow = follow, .finish = finish, .state_size = sizeof(csv_state)};
