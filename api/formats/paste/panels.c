/* MATLAB and Octave head each panel "Columns 1 through 7". R, pandas and Stata give each a header
 * and the rows' labels again; Stata's triangle leaves out the rows above a panel's first column. */

#include "api/formats/entry.h"
#include "api/formats/paste/paste.h"

#define HEAD_LINES 24

typedef struct panel {
    span header;
    span rows; /* Those that have not been joined yet. */
    size_t count;
} panel;

typedef struct panels {
    bool is_numbered;
    panel *items;
    size_t count;
    span before, after;
} panels;

static span take_filled_line(span *text)
{
    span line;
    do
        line = span_take_line(text);
    while (span_empty(span_trim(line)) && !span_empty(*text));
    return line;
}

static bool read_column_range(span line, size_t *first, size_t *last)
{
    static const char *const words[] = {"Columns ", "Column ", NULL};
    static const char *const links[] = {" through ", " and ", NULL};
    line = span_trim(line);
    if (!span_take_any(&line, words) || !span_to_size(span_take_digits(&line), first))
        return false;
    *last = *first;
    if (span_take_any(&line, links) && !span_to_size(span_take_digits(&line), last))
        return false;
    span_take(&line, ":");
    return span_empty(line);
}

static bool is_entry(span word)
{
    entry unused;
    return entry_read(word, ENTRY_CELL, &unused);
}

static bool ends_in_entry(span line)
{
    line = span_trim(line);
    span word = {line.end, line.end};
    while (word.at > line.at && !is_space(word.at[-1]))
        word.at--;
    return is_entry(word);
}

/* A row's first word, and those after it that are no entries. */
static span take_label(span *row)
{
    span label = span_take_word(row);
    for (span rest = *row, word; !span_empty(word = span_take_word(&rest)) && !is_entry(word) &&
                                 !strchr("+-0123456789", *word.at);) {
        label.end = word.end;
        *row = rest;
    }
    return label;
}

/* The rows run to a blank line or the next header. */
static panel take_panel(span *text, span header)
{
    panel found = {.header = header};
    span rest = *text;
    span line = take_filled_line(&rest);
    found.rows = (span){line.at, line.at};
    for (; ends_in_entry(line) && !read_column_range(line, &(size_t){0}, &(size_t){0});
         line = span_take_line(&rest)) {
        found.rows.end = line.end;
        found.count++;
        *text = rest;
    }
    return found;
}

static bool has_same_labels(const panel *first, const panel *next)
{
    span above = first->rows, below = next->rows;
    if (next->count == 0 || next->count > first->count ||
        span_equal(span_trim(first->header), span_trim(next->header)))
        return false;
    for (size_t k = next->count; k < first->count; k++)
        span_take_line(&above);
    while (!span_empty(below)) {
        span a = span_take_line(&above), b = span_take_line(&below);
        if (!span_equal(take_label(&a), take_label(&b)))
            return false;
    }
    return true;
}

/* Leaves `text` past the first header, if there is one. */
static bool find_first_header(span *text, panels *found, span *header)
{
    size_t first, last;
    *header = span_of("");
    for (int lines = 0; lines < HEAD_LINES && !span_empty(*text); lines++) {
        span rest = *text, line = take_filled_line(&rest);
        found->is_numbered = read_column_range(line, &first, &last);
        if (!found->is_numbered && ends_in_entry(line))
            return span_starts(*header, " ") && !span_find(line, "\t") && !span_find(line, ";");
        *header = line;
        *text = rest;
        if (found->is_numbered)
            return true;
    }
    return false;
}

/* Counts them, and keeps them if there is room. It stops at anything that does not continue the
 * matrix, which the table reader will then object to. */
static void find_panels(span text, span header, panels *found)
{
    size_t columns = 0, first, last;
    panel previous = {0};
    for (found->count = 0;; found->count++) {
        if (found->is_numbered &&
            !(read_column_range(header, &first, &last) && first == columns + 1))
            return;
        columns = found->is_numbered ? last : 0;
        panel next = take_panel(&text, header);
        bool continues =
            found->count == 0 ||
            (found->is_numbered ? next.count == previous.count : has_same_labels(&previous, &next));
        if (next.count == 0 || !continues)
            return;
        previous = next;
        if (found->items)
            found->items[found->count] = next;
        found->after = text;
        header = take_filled_line(&text);
    }
}

static char *put(char *out, span text)
{
    return mempcpy(out, text.at, span_size(text));
}

static char *put_header(const panels *found, char *out)
{
    for (size_t k = 0; k < found->count && !found->is_numbered; k++) {
        span header = span_trim(found->items[k].header);
        header.end -= span_ends(header, "\\");
        *out++ = ' ';
        out = put(out, header);
    }
    return out;
}

/* Each row stays on the line that it has in the first panel. */
static char *put_rows(panels *found, char *out)
{
    panel *leading = found->items;
    out = put(out, (span){leading->header.end, leading->rows.at});
    for (size_t left = leading->count; left > 0; left--) {
        for (panel *p = leading; p < leading + found->count && p->count >= left; p++) {
            span row = span_take_line(&p->rows);
            if (p > leading && !found->is_numbered)
                take_label(&row);
            out = put(out, row);
            *out++ = ' ';
        }
        out[-1] = '\n';
    }
    return out;
}

bool join_panels(reading *r, span *text)
{
    panels found = {0};
    span rest = *text, header;
    if (!find_first_header(&rest, &found, &header))
        return true;
    found.before = (span){text->at, header.at};
    find_panels(rest, header, &found);
    if (found.count < 2)
        return true;
    char *joined = reading_scratch(r, span_size(*text) + 2);
    if (!joined || !(found.items = reading_scratch(r, found.count * sizeof *found.items)))
        return false;
    find_panels(rest, header, &found);
    char *out = put_rows(&found, put_header(&found, put(joined, found.before)));
    *text = (span){joined, put(out, found.after)};
    return true;
}
