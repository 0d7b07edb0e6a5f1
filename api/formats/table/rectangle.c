/* Labels in a table of any shape. No square is there to confirm a guess, so numbers are data unless
 * a convention says otherwise, and what could go either way is refused or warned of. */
#include "api/formats/notes.h"
#include "api/formats/table/table.h"

static size_t end_of(const table *t)
{
    return t->margin + t->width;
}

static size_t count_lookalikes(const cell *cells, size_t count, char delimiter)
{
    size_t found = 0;
    for (size_t k = 0; k < count; k++)
        found += cell_classify(cells[k], delimiter) != CELL_TEXT ||
                 resembles_number(cells[k].text) || is_placeholder(cells[k].text);
    return found;
}

/* The last `count` cells of `line`. */
static void take_cells(const table *t, const table_line *line, size_t count, cell *cells)
{
    cell_cursor cursor = cells_of(line->text, t->delimiter);
    for (size_t column = 0; column < line->width; column++)
        cell_next(&cursor, &cells[column + count < line->width ? 0 : column + count - line->width]);
}

static void take_row_labels(const table *t, cell *rows)
{
    for (size_t k = t->top; k < t->bottom; k++)
        rows[k - t->top] = table_cell(t, &t->lines[k], t->margin);
}

/* Whether `line` has a cell over each column but the first. */
static bool lacks_corner(const table *t, const table_line *line)
{
    if (line->lead == t->margin + 1)
        return line->width == end_of(t);
    return t->width >= 3 && line->lead == t->margin && line->width == end_of(t) - 1 &&
           !line->ends_empty;
}

static bool covers_all(const table *t, const table_line *line)
{
    return line->lead == t->margin && line->width == end_of(t);
}

static bool first_column_is_index(const reading *r, const table *t, label_cells *labels,
                                  bool supported)
{
    take_row_labels(t, labels->rows);
    return r->hints.row_labels != CHOICE_NO && t->width >= 2 &&
           table_look_like_labels(t, labels->rows, table_rows(t), supported);
}

/* pandas puts the name of its index on a line between the header and the rows. */
static const table_line *line_above(const table *t)
{
    if (t->top == 0)
        return NULL;
    const table_line *line = &t->lines[t->top - 1];
    bool names_index = t->top > 1 && table_filled(line) == 1 && t->width > 2 &&
                       lacks_corner(t, line - 1) && line[-1].number + 1 == line->number;
    return line - names_index;
}

static bool find_header_above(reading *r, table *t, label_cells *labels)
{
    const table_line *line = line_above(t);
    if (!line || (t->delimiter == ' ' && line[1].number > line->number + 1 && !t->labelled))
        return true;
    bool cornerless = lacks_corner(t, line), told = r->hints.header == CHOICE_YES;
    if (!cornerless && !covers_all(t, line))
        return t->delimiter == ' ' || table_filled(line) < 2 || line->numbers > 0 ||
               (line[1].number > line->number + 1 && table_filled(line) < t->width) ||
               reading_refuse(r, "ambiguous_table",
                              "line %zu has %zu labels, but the rows below it have %zu cells. Is a "
                              "column empty or missing?",
                              line->number, table_filled(line), t->width);

    size_t count = t->width - cornerless;
    take_cells(t, line, count, labels->columns);
    bool words = 2 * count_lookalikes(labels->columns, count, t->delimiter) < count;
    /* As pandas writes "id,0,1,2". */
    bool counts = !cornerless && count > 2 && line->texts == 0 &&
                  table_look_like_labels(t, labels->columns + 1, count - 1, true) &&
                  (t->labelled || first_column_is_index(r, t, labels, true));
    if (!told && !words && !counts && !(cornerless && line->lead > t->margin && t->labelled))
        return true;
    if (cornerless && !t->labelled && line->lead == t->margin &&
        !first_column_is_index(r, t, labels, true))
        return true;
    t->header = line;
    t->labelled |= (cornerless || counts) && r->hints.row_labels != CHOICE_NO;
    return true;
}

static bool find_header_of_numbers(reading *r, table *t, label_cells *labels)
{
    const table_line *top = &t->lines[t->top];
    bool cornerless = lacks_corner(t, top), told = r->hints.header == CHOICE_YES;
    if (table_rows(t) < 2 || (!cornerless && !covers_all(t, top)))
        return true;
    table rest = *t;
    rest.header = &t->lines[rest.top++];
    rest.labelled |= cornerless && r->hints.row_labels != CHOICE_NO;
    size_t count = t->width - rest.labelled;
    take_cells(t, top, count, labels->columns);
    bool credible =
        table_look_like_labels(&rest, labels->columns, count, cornerless || t->labelled);
    if (cornerless && rest.labelled &&
        (t->labelled ? top->lead > t->margin || credible
                     : credible && first_column_is_index(r, &rest, labels, true)))
        told = true;
    if (told) {
        *t = rest;
        return true;
    }
    if (!credible || cornerless || !table_counts_up(labels->columns, count))
        return true;
    if (table_count_decimals(&rest) == 0)
        return reading_warn(r, "its first row counts up, and was taken as data. If it holds "
                               "labels, set header to true.");
    *t = rest;
    return reading_warn(r, "the numbers in its first row were taken as labels. If they are data, "
                           "set header to false.");
}

/* A column that is dropped leaves no trace in the shape. */
static bool check_first_column(reading *r, const table *t, label_cells *labels)
{
    size_t rows = table_rows(t), ratios = 0, others = 0;
    if (r->hints.row_labels != CHOICE_DETECT || (t->header && !covers_all(t, t->header)))
        return true;
    const table_line *top = &t->lines[t->top];
    span first = table_cell(t, top, t->margin).text;
    for (size_t k = t->top; k < t->bottom; k++)
        *(t->lines[k].fractions == 1 ? &ratios : &others) += 1;
    bool may_be_dates =
        rows > 2 && t->width > 1 && others == 0 &&
        cell_classify((cell){first, 0}, t->delimiter) == CELL_FRACTION &&
        cell_classify(table_cell(t, top + rows - 1, t->margin), t->delimiter) == CELL_FRACTION;
    take_row_labels(t, labels->rows);
    if (may_be_dates || (t->labelled && top->starts_with_text &&
                         2 * count_lookalikes(labels->rows, rows, t->delimiter) > rows))
        return reading_refuse(r, "ambiguous_table",
                              "line %zu, column %zu holds '%.*s'. If that column holds labels, set "
                              "row_labels to true; if data, write plain numbers.",
                              top->number, t->margin + 1, SPAN_SHOWN(first));
    return t->labelled || rows < 4 || t->width < 2 || !table_counts_up(labels->rows, rows) ||
           reading_warn(r, "its first column counts up, and was taken as data. If it holds labels, "
                           "set row_labels to true.");
}

static bool check_last_row(reading *r, const table *t, span label)
{
    static const char *const summaries[] = {"total", "totals", "sum", "mean", "average", "all"};
    for (size_t k = 0; k < sizeof summaries / sizeof *summaries; k++)
        if (span_is(label, summaries[k]))
            return reading_warn(r,
                                "the row '%.*s' on line %zu was taken as data. If it sums up the "
                                "others, leave it out.",
                                SPAN_SHOWN(label), t->lines[t->bottom - 1].number);
    return true;
}

bool table_label_rectangle(reading *r, table *t, matrix *m)
{
    size_t most_rows = table_rows(t);
    if (t->width > matrix_most_rows(r) + 1)
        return matrix_check_shape(r, (matrix_shape){.rows = most_rows, .columns = t->width - 1});
    cell *cells = reading_scratch(r, (most_rows + t->width) * sizeof *cells);
    if (!cells)
        return false;
    label_cells labels = {.rows = cells, .columns = cells + most_rows};
    if (r->hints.header != CHOICE_NO && (!find_header_above(r, t, &labels) ||
                                         (!t->header && !find_header_of_numbers(r, t, &labels))))
        return false;
    size_t rows = table_rows(t), columns = t->width - t->labelled;
    if (!check_first_column(r, t, &labels) ||
        !matrix_check_shape(r, (matrix_shape){.rows = rows, .columns = columns}))
        return false;
    if (t->header && t->header->width < columns)
        return reading_refuse(r, "ragged_rows",
                              "the header on line %zu has fewer cells than the rows.",
                              t->header->number);
    if (t->header)
        take_cells(t, t->header, columns, labels.columns);
    if (t->labelled)
        take_row_labels(t, labels.rows);
    return (!t->labelled || (table_collect_labels(r, t, labels.rows, rows, &m->labels) &&
                             check_last_row(r, t, labels.rows[rows - 1].text))) &&
           (!t->header || table_collect_labels(r, t, labels.columns, columns, &m->column_labels));
}
