/* Finds the header and the column of labels of a table that must be square. */
#include "api/formats/notes.h"
#include "api/formats/report.h"
#include "api/formats/table/table.h"

/* pandas puts the name of its index on a line between the header and the rows. */
#define HEADER_REACH 2

static void take_row_labels(const table *t, label_cells *labels)
{
    for (size_t k = 0; k < labels->n; k++)
        labels->rows[k] = table_cell(t, &t->lines[t->top + k], t->margin);
}

/* Takes the last n cells of `line`, if no more than a corner comes before them. */
static bool take_column_labels(const table *t, const table_line *line, label_cells *labels)
{
    if (line->width < labels->n)
        return false;
    size_t start = line->width - labels->n;
    if (start > table_first_column(t) || line->lead > start || start - line->lead > t->labelled)
        return false;
    cell_cursor cursor = cells_of(line->text, t->delimiter);
    for (size_t column = 0; column < line->width; column++)
        cell_next(&cursor, &labels->columns[column < start ? 0 : column - start]);
    return true;
}

/* Whether the top line is as much as a header can be, and less than a row would have to be. */
static bool lacks_corner(const table *t)
{
    const table_line *top = &t->lines[t->top];
    size_t end = t->margin + t->width;
    if (top->lead == t->margin + 1)
        return top->width == end;
    return t->width >= 3 && top->width == end - 1 && !top->ends_empty;
}

/* Sets `labelled` and moves a header of numbers out of the rows, if that makes them square. */
static bool fit_square(const reading *r, table *t)
{
    size_t rows = table_rows(t);
    choice header = r->hints.header, row_labels = r->hints.row_labels;
    table fitted = *t;
    if (!t->labelled && row_labels != CHOICE_NO)
        fitted.labelled =
            t->width == rows + 1 || (t->width == rows && header != CHOICE_NO &&
                                     (lacks_corner(t) || (header == CHOICE_YES && t->top == 0)));
    size_t columns = t->width - fitted.labelled;
    if (rows == columns + 1 && header != CHOICE_NO)
        fitted.header = &t->lines[fitted.top++];
    if (columns == 0 || table_rows(&fitted) != columns)
        return false;
    *t = fitted;
    return true;
}

/* Whether a line above the rows, which has the right number of cells, is their header and not a
 * row with a slip in it. */
static bool reads_as_header(const table *t, const table_line *line, const label_cells *labels)
{
    if (line->numbers == 0)
        return true;
    if (t->labelled && (table_labels_agree(labels) || line->numbers == labels->n))
        return true;
    return table_is_full(t) && table_words(line) > line->numbers;
}

/* A first row and column of cells like "-", "0.5*" or "missing" must not pass for labels. */
static bool check_corner(reading *r, const table *t, const table_line *line,
                         const label_cells *labels)
{
    span corner = table_cell(t, line, line->lead).text;
    bool repeats = t->labelled && span_equal(corner, labels->columns[labels->n - 1].text) &&
                   span_equal(corner, labels->columns[0].text) &&
                   span_equal(corner, labels->rows[0].text);
    if (table_filled(line) <= labels->n ||
        !(repeats || strchr("0123456789+-.($", *corner.at) || resembles_number(corner)))
        return true;
    table_fail_text(r, t, line, false);
    return false;
}

/* Labels over columns with no numbers: pandas leaves those of a constant variable empty. */
static bool has_spare_labels(const table *t, const table_line *line, size_t n)
{
    bool room = !table_is_full(t) || t->lines[t->top].ends_empty || line->lead < t->margin;
    return room && t->delimiter != ' ' && line->numbers == 0 && table_filled(line) > n;
}

static bool find_header_above(reading *r, table *t, label_cells *labels)
{
    size_t k = t->top;
    while (k > 0 && t->top - k < HEADER_REACH - 1 && labels->n > 1 &&
           table_filled(&t->lines[k - 1]) < 2)
        k--;
    if (k == 0 || r->hints.header == CHOICE_NO)
        return true;
    const table_line *line = &t->lines[k - 1], *rows = &t->lines[t->top];
    bool full = table_is_full(t);
    /* Between spaces, a title of n words can only be told by the gap below it. */
    if (t->delimiter == ' ' && full &&
        line[1].number - line->number > rows[1].number - rows->number)
        return true;

    if ((full || k == t->top) && take_column_labels(t, line, labels)) {
        bool told = r->hints.header == CHOICE_YES;
        t->header = told || reads_as_header(t, line, labels) ? line : NULL;
        return told || check_corner(r, t, line, labels);
    }
    return !has_spare_labels(t, line, labels->n) ||
           reading_refuse(r, "ambiguous_table",
                          "line %zu has %zu labels, but the rows of numbers on lines %zu to %zu "
                          "are only %zu. Is a row empty or missing, or the diagonal?",
                          line->number, table_filled(line), rows->number,
                          t->lines[t->bottom - 1].number, labels->n);
}

/* Rows that were sorted without their columns no longer make the same matrix, and the labels of a
 * triangle without its diagonal are one step apart. */
static bool check_order(reading *r, const table *t, const label_cells *labels)
{
    for (size_t i = 0; i < labels->n; i++) {
        span label = labels->rows[i].text;
        if (span_empty(label) || span_equal(label, labels->columns[i].text))
            continue;
        for (size_t j = 0; j < labels->n; j++)
            if (span_equal(label, labels->columns[j].text))
                return reading_refuse(
                    r, "ambiguous_table",
                    "line %zu: '%.*s' labels row %zu but column %zu. Put the rows "
                    "and the columns in the same order, with the diagonal.",
                    t->lines[t->top + i].number, SPAN_SHOWN(label), i + 1, j + 1);
    }
    return true;
}

/* The result has one label for each unknown. */
static bool report_other_labels(reading *r, const table *t, const cell *others, bool are_rows,
                                matrix *m)
{
    return !t->labelled || !t->header || t->labels_agree ||
           report_passed_over(r, m, "the %s labels, from '%.*s' to '%.*s'",
                              are_rows ? "row" : "column", SPAN_SHOWN(others[0].text),
                              SPAN_SHOWN(others[table_rows(t) - 1].text));
}

bool table_label_square(reading *r, table *t, matrix *m)
{
    const table found = *t;
    if (!fit_square(r, t)) {
        table_fail_shape(r, &found);
        return false;
    }
    size_t n = table_rows(t);
    cell *cells = matrix_check_shape(r, (matrix_shape){.rows = n, .columns = n})
                      ? reading_scratch(r, 2 * n * sizeof *cells)
                      : NULL;
    if (!cells)
        return false;
    label_cells labels = {n, cells, cells + n};
    take_row_labels(t, &labels);
    if (t->header && !take_column_labels(t, t->header, &labels)) {
        table_fail_numeric_labels(r, &found);
        return false;
    }
    if ((!t->header && !find_header_above(r, t, &labels)) ||
        !table_check_numeric_labels(r, &found, t, &labels))
        return false;

    bool row_words = t->labelled && t->lines[t->top].starts_with_text;
    bool column_words = t->header && t->header->numbers < n;
    bool comparable =
        t->labelled && t->header && ((row_words && column_words) || !table_is_full(t));
    bool by_rows = t->labelled && (row_words || !column_words);
    t->labels_agree = t->labelled && t->header && table_labels_agree(&labels);
    return !(t->labelled || t->header) ||
           (table_collect_labels(r, t, by_rows ? labels.rows : labels.columns, n, &m->labels) &&
            (!comparable || check_order(r, t, &labels)) &&
            report_other_labels(r, t, by_rows ? labels.columns : labels.rows, !by_rows, m));
}
