/* The lines that are neither rows nor the header. Each must be plainly a title or a note: if it may
 * be data, or may change the data's meaning, the table is refused. */
#include "api/formats/entry.h"
#include "api/formats/notes.h"
#include "api/formats/report.h"
#include "api/formats/table/table.h"

typedef struct census {
    size_t numeric, words;
    bool is_cut_short;
} census;

/* A row whose delimiter is not the table's is one cell. */
static bool hides_row(span text)
{
    span last = {memrchr(text.at, ' ', span_size(text)), text.end};
    entry unused;
    return last.at && entry_read(span_trim(last), ENTRY_CELL, &unused) && !is_note(text) &&
           (is_digit(*text.at) || span_find(last, "."));
}

static census take_census(const table *t, const table_line *line)
{
    census found = {0};
    cell_cursor cursor = cells_of(line->text, t->delimiter);
    for (cell c; cell_next(&cursor, &c);) {
        cell_kind kind = cell_classify(c, t->delimiter);
        if (kind == CELL_EMPTY || is_placeholder(c.text))
            continue;
        found.is_cut_short |=
            starts_with_ellipsis(c.text) && span_size(c.text) <= 4 && found.words == 0;
        *(kind != CELL_TEXT || resembles_number(c.text) || hides_row(c.text) ? &found.numeric
                                                                             : &found.words) += 1;
    }
    return found;
}

bool table_states_size(const table_line *line, size_t rows, size_t columns)
{
    static const char *const separators[] = {" ", ",", ";", "\t", "\"", "x", "\u00d7", NULL};
    size_t sizes[3], count = 0;
    span text = line->text;
    while (count < 3) {
        while (span_take_any(&text, separators))
            continue;
        if (!span_to_size(span_take_digits(&text), &sizes[count]))
            break;
        count++;
    }
    return span_empty(text) && (count == 1 || count == 2) && sizes[0] == rows &&
           sizes[count - 1] == columns && rows > 1;
}

/* What losing a row would do to the block that is left. */
typedef enum loss {
    SPOILS_SHAPE,    /* Of a full square, so that the loss would show. */
    LEAVES_TRIANGLE, /* A smaller one. */
    LEAVES_RECTANGLE,
} loss;

static bool may_be_data(const table *t, const table_line *line, loss risk)
{
    census found = take_census(t, line);
    bool is_above = line < t->lines + t->top;
    bool is_next = line == &t->lines[is_above ? t->top - 1 : t->bottom];
    size_t columns = t->width - t->labelled;
    if (is_above && table_states_size(line, table_rows(t), columns))
        return false;
    if (found.words == 0) /* Above a header of words, one number is a year or a heading. */
        return !(t->header && line < t->header && t->header->numbers == 0 &&
                 table_filled(line) == 1);
    if (found.is_cut_short || (line->numbers >= 2 && line->numbers > table_words(line)) ||
        found.numeric > found.words + 1 ||
        (table_rows(t) == 1 && line->numbers >= 2 && line->numbers >= found.words))
        return true;
    if (risk == LEAVES_TRIANGLE) /* The row that it can lose is its longest. */
        return is_next && (line->numbers > 0 || (found.numeric >= found.words &&
                                                 table_filled(line) > t->width + 1 - t->labelled));
    if (risk == SPOILS_SHAPE || !is_next || table_filled(line) < t->width)
        return false;
    return t->delimiter == ' ' ? found.numeric >= found.words
                               : found.numeric > 0 || table_filled(line) > 1;
}

/* The line that broke the run of rows, if numbers lie beyond it or in it. */
static const table_line *find_stray(const table *t, loss risk)
{
    for (size_t k = 0; k < t->line_count; k++) {
        if (k == t->top)
            k = t->bottom;
        const table_line *line = &t->lines[k];
        if (k == t->line_count || line == t->header || !may_be_data(t, line, risk))
            continue;
        const table_line *neighbour = &t->lines[k < t->top ? t->top - 1 : t->bottom];
        bool is_broken_row = table_words(neighbour) > 0 && table_filled(neighbour) > 1;
        return neighbour != t->header && (is_broken_row || table_words(line) == 0) ? neighbour
                                                                                   : line;
    }
    return NULL;
}

bool table_blame_stray(reading *r, const table *t)
{
    const table_line *stray = find_stray(t, LEAVES_TRIANGLE);
    if (stray)
        table_fail_text(r, t, stray, t->labelled);
    return stray;
}

static bool has_open_bracket(span text)
{
    long open = 0;
    for (const char *at = text.at; at < text.end; at++)
        open += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
    return open != 0;
}

static bool mentions_power_of_ten(span text)
{
    return span_find(text, "10^") || span_find(text, "\u00d710") || span_find(text, "\u00d7 10") ||
           span_find(text, "1e") || span_find(text, "1.0e") || span_find(text, "x 100") ||
           span_find(text, "x100");
}

static bool check_meaning(reading *r, const table *t, const table_line *line)
{
    span text = span_trim(line->text);
    if (is_factor(text))
        return reading_refuse(r, "ambiguous_table",
                              "line %zu holds '%.*s', which may be a scale factor for the entries. "
                              "Multiply them by it, or write it above them as in '1.0e+03 *'.",
                              line->number, SPAN_SHOWN(text));
    if (has_open_bracket(text))
        return reading_refuse(r, "ambiguous_table",
                              "line %zu holds '%.*s', which is a part of an expression that is not "
                              "read, perhaps with a factor. Send the matrix alone.",
                              line->number, SPAN_SHOWN(text));
    if (span_find(text, "max.print"))
        return table_refuse_ellipsis(r, line, text);
    const table_line *last = &t->lines[t->bottom - 1];
    if (t->labelled && line == last + 1 && line->number == last->number + 1 && last->ends_empty &&
        line->ends_empty && table_filled(line) == 1)
        return reading_refuse(r, "empty_cell",
                              "line %zu has the label '%.*s', but its row is empty. Is a variable "
                              "constant? Leave out its row and column.",
                              line->number, SPAN_SHOWN(table_cell(t, line, line->lead).text));
    return !mentions_power_of_ten(text) ||
           reading_warn(
               r, "line %zu, '%.*s', was passed over. If it states a factor, that was not applied.",
               line->number, SPAN_SHOWN(text));
}

/* "K = k*" has as many words as a header of three columns. */
static bool is_statement(const table *t, const table_line *line)
{
    return t->delimiter == ' ' &&
           (span_find(line->text, " = ") || span_ends(span_trim(line->text), " *"));
}

bool table_check_surroundings(reading *r, const table *t)
{
    for (size_t k = 0; k < t->line_count; k++)
        if ((k < t->top || k >= t->bottom) &&
            (&t->lines[k] != t->header || is_statement(t, t->header)) &&
            !check_meaning(r, t, &t->lines[k]))
            return false;
    loss risk = r->hints.kind == API_SVD_PROBLEM && t->width * table_rows(t) > 1 ? LEAVES_RECTANGLE
                : table_is_full(t)                                               ? SPOILS_SHAPE
                                                                                 : LEAVES_TRIANGLE;
    const table_line *stray = find_stray(t, risk);
    if (stray)
        table_fail_text(r, t, stray, t->labelled);
    return !stray;
}

/* Reports what lies between `*done` and `line`, and moves on past that. */
static bool report_gap(reading *r, table_line *done, const table_line *line, matrix *m)
{
    bool ok = line->number == done->number + 1 ||
              report_lines(r, m, (span){done->text.end, line->text.at}, done->number);
    done->text = line->text;
    done->number = line->number;
    return ok;
}

bool table_report_surroundings(reading *r, const table *t, matrix *m)
{
    const table_line *first = t->header ? t->header : &t->lines[t->top];
    table_line done = *first;
    if (!report_lines(r, m, (span){t->text.at, first->text.at}, r->lines_before + 1))
        return false;
    for (size_t k = t->top + !t->header; k < t->bottom; k++)
        if (!report_gap(r, &done, &t->lines[k], m))
            return false;
    return report_lines(r, m, (span){done.text.end, t->text.end}, done.number);
}
