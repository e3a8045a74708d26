/* A diff for reading, and not for patching. After a difference it looks for the nearest pair of
 * lines from which the texts agree again. Lines with inlined CSS are very long, so a line that
 * was replaced is shown from just before the first character that changed. */
#include "cli/diff.h"

#include "telemetry/printable.h"

#include <stdlib.h>
#include <string.h>

enum {
    FARTHEST_MATCH = 400, /* in lines of both texts together */
    MOST_HUNKS = 20,
    MOST_LINES = 12, /* of one side of a hunk */
    LEAD = 60,       /* bytes before the change in a long line */
    WIDTH = 200
};

typedef struct line_list {
    platen_text *lines; /* each with its line break */
    size_t count;
} line_list;

static bool split_lines(platen_text text, line_list *out)
{
    size_t most = 1;
    for (size_t i = 0; i < text.length; i++) {
        most += text.bytes[i] == '\n';
    }
    *out = (line_list){.lines = calloc(most, sizeof *out->lines)};
    for (size_t at = 0; out->lines && at < text.length;) {
        const char *end = memchr(text.bytes + at, '\n', text.length - at);
        size_t length = end ? (size_t)(end + 1 - text.bytes) - at : text.length - at;
        out->lines[out->count++] = (platen_text){text.bytes + at, length};
        at += length;
    }
    return out->lines != NULL;
}

static size_t common_length(platen_text a, platen_text b)
{
    size_t length = 0;
    while (length < a.length && length < b.length && a.bytes[length] == b.bytes[length]) {
        length++;
    }
    return length;
}

/* The ends of both lists count as equal lines. */
static bool agree(const line_list *a, size_t i, const line_list *b, size_t j)
{
    if (i >= a->count || j >= b->count) {
        return i >= a->count && j >= b->count;
    }
    return a->lines[i].length == b->lines[j].length &&
           common_length(a->lines[i], b->lines[j]) == a->lines[i].length;
}

/* Lines of `before` from `start` that are replaced with lines of `after` from `new_start`. */
typedef struct hunk {
    size_t start;
    size_t count;
    size_t new_start;
    size_t new_count;
} hunk;

static hunk find_hunk(const line_list *before, size_t i, const line_list *after, size_t j)
{
    for (size_t distance = 1; distance < FARTHEST_MATCH; distance++) {
        for (size_t removed = 0; removed <= distance; removed++) {
            size_t added = distance - removed;
            if (i + removed <= before->count && j + added <= after->count &&
                agree(before, i + removed, after, j + added)) {
                return (hunk){i, removed, j, added};
            }
        }
    }
    return (hunk){i, before->count - i, j, after->count - j};
}

static void print_line(FILE *out, char mark, platen_text line, size_t first_change)
{
    bool has_break = line.length > 0 && line.bytes[line.length - 1] == '\n';
    line.length -= has_break;
    size_t skipped = line.length > WIDTH && first_change > LEAD ? first_change - LEAD : 0;
    while (skipped > 0 && (line.bytes[skipped] & 0xc0) == 0x80) {
        skipped--;
    }
    fprintf(out, "%c%s", mark, skipped > 0 ? "..." : "");
    platen_text rest = {line.bytes + skipped, line.length - skipped};
    while (rest.length > 0 && line.length - rest.length - skipped < WIDTH) {
        char escape[ESCAPE_SIZE];
        platen_text shown = printable_next(&rest, escape);
        fwrite(shown.bytes, 1, shown.length, out);
    }
    fprintf(out, "%s\n%s", rest.length > 0 ? "..." : "",
            has_break || mark == ' ' ? "" : "\\ no line break at the end\n");
}

static void print_side(FILE *out, char mark, const platen_text *lines, size_t count,
                       const platen_text *others, size_t other_count)
{
    for (size_t i = 0; i < count && i < MOST_LINES; i++) {
        print_line(out, mark, lines[i], i < other_count ? common_length(lines[i], others[i]) : 0);
    }
    if (count > MOST_LINES) {
        fprintf(out, "%c(and %zu more lines)\n", mark, count - MOST_LINES);
    }
}

static void print_hunk(FILE *out, const line_list *before, const line_list *after, hunk change)
{
    const platen_text *removed = before->lines + change.start;
    const platen_text *added = after->lines + change.new_start;
    fprintf(out, "@@ line %zu @@\n", change.start + 1);
    if (change.start > 0) {
        print_line(out, ' ', removed[-1], 0);
    }
    print_side(out, '-', removed, change.count, added, change.new_count);
    print_side(out, '+', added, change.new_count, removed, change.count);
    if (change.start + change.count < before->count) {
        print_line(out, ' ', removed[change.count], 0);
    }
}

static void print_hunks(FILE *out, const line_list *before, const line_list *after,
                        unsigned *first_line)
{
    size_t hunks = 0;
    for (size_t i = 0, j = 0; i < before->count || j < after->count;) {
        if (agree(before, i, after, j)) {
            i++;
            j++;
            continue;
        }
        if (hunks == MOST_HUNKS) {
            fputs("(and more differences)\n", out);
            return;
        }
        *first_line = hunks++ == 0 ? (unsigned)i + 1 : *first_line;
        hunk change = find_hunk(before, i, after, j);
        print_hunk(out, before, after, change);
        i += change.count;
        j += change.new_count;
    }
}

char *diff_texts(platen_text before, platen_text after, unsigned *first_line)
{
    line_list old_lines = {0};
    line_list new_lines = {0};
    char *text = NULL;
    size_t length;
    FILE *out = split_lines(before, &old_lines) && split_lines(after, &new_lines)
                    ? open_memstream(&text, &length)
                    : NULL;
    *first_line = 1;
    if (out) {
        print_hunks(out, &old_lines, &new_lines, first_line);
        bool failed = ferror(out);
        if (fclose(out) != 0 || failed) {
            free(text);
            text = NULL;
        }
    }
    free(old_lines.lines);
    free(new_lines.lines);
    return text;
}
