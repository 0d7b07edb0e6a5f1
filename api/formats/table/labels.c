/* Labels that are words show themselves. Labels that are numbers show only in the shape: one row or
 * one column too many, or a corner with no number in it. Since a stray row or a lost entry looks
 * the same, they must also be numbers of a kind that labels are. */
#include "api/formats/spelled_number.h"
#include "api/formats/table/table.h"

/* pandas puts the name of its index on a line between the header and the rows. */
#define HEADER_REACH 2

#define FIRST_YEAR 1000

/* The n candidates for each kind of label. */
typedef struct candidates {
    size_t n;
    cell *rows, *columns;
} candidates;

static void take_row_labels(const table *t, candidates *labels)
{
    for (size_t k = 0; k < labels->n; k++)
        labels->rows[k] = table_cell(t, &t->lines[t->top + k], t->margin);
}

/* Takes the last n cells of `line`, if no more than a corner comes before them. */
static bool take_column_labels(const table *t, const table_line *line, candidates *labels)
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

static bool labels_agree(const candidates *labels)
{
    for (size_t k = 0; k < labels->n; k++)
        if (!span_equal(labels->rows[k].text, labels->columns[k].text))
            return false;
    return true;
}

static bool has_fractions(const table *t)
{
    for (size_t k = t->top; k < t->bottom; k++)
        if (t->lines[k].points + t->lines[k].commas > 0 || t->lines[k].doubtful_column)
            return true;
    return false;
}

/* `supported` says that the other kind of label is there too. */
static bool look_like_labels(const table *t, const cell *cells, size_t n, bool supported)
{
    const table_line *last = &t->lines[t->bottom - 1];
    if (cells[0].quote && !table_cell(t, last, last->width - 1).quote)
        return true; /* As R writes them. */

    size_t first = 0, previous = 0;
    for (size_t k = 0; k < n; k++) {
        size_t value;
        if (!span_to_size(cells[k].text, &value) || (k > 0 && value <= previous))
            return false;
        first = k == 0 ? value : first;
        previous = value;
    }
    bool counting = previous - first == n - 1;
    if (counting && (first <= 1 || first >= FIRST_YEAR) && n + supported + (first == 0) >= 3)
        return true;
    return supported && n >= 2 && has_fractions(t);
}

/* Whether the top line is as much as a header can be, and less than a row would have to be. */
static bool lacks_corner(const table *t)
{
    const table_line *top = &t->lines[t->top];
    size_t end = t->margin + t->width;
    if (top->lead == t->margin + 1)
        return top->width == end;
    return t->delimiter == ' ' && t->width >= 3 && top->width == end - 1;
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
static bool reads_as_header(const table *t, const table_line *line, const candidates *labels)
{
    if (line->numbers == 0)
        return true;
    bool has_corner = table_filled(line) > labels->n;
    if (has_corner && strchr("0123456789+-.", *table_cell(t, line, line->lead).text.at))
        return false;
    if (t->labelled && (labels_agree(labels) || line->numbers == labels->n))
        return true;
    return table_is_full(t) && table_words(line) > line->numbers;
}

static bool find_header_above(reading *r, table *t, candidates *labels)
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

    if ((full || k == t->top) && take_column_labels(t, line, labels) &&
        (r->hints.header == CHOICE_YES || reads_as_header(t, line, labels)))
        t->header = line;
    else if (!full && t->delimiter != ' ' && line->numbers == 0 && table_filled(line) > labels->n)
        return reading_refuse(
            r, "ambiguous_table",
            "line %zu has %zu labels, but the rows of numbers on lines %zu to %zu "
            "are only %zu. Is a row or the diagonal missing?",
            line->number, table_filled(line), rows->number, t->lines[t->bottom - 1].number,
            labels->n);
    return true;
}

static bool row_labels_are_credible(const table *t, const candidates *labels)
{
    const table_line *header = t->header;
    if (header && header->numbers == 0 && header->lead == t->margin + 1)
        return true;
    return look_like_labels(t, labels->rows, labels->n, header);
}

static bool refuse_numeric_labels(reading *r, const table *found, const table *t)
{
    if (table_rows(found) != found->width || found->labelled) {
        table_fail_shape(r, found);
        return false;
    }
    return reading_refuse(
        r, "ambiguous_table",
        "line %zu, column %zu is empty: either an entry is missing, or the first "
        "row and column are labels. Fill it in, or set header and row_labels to true.",
        found->lines[found->top].number, t->margin + 1);
}

/* `found` is the block before any numbers in it were taken for labels. */
static bool check_numeric_labels(reading *r, const table *found, const table *t,
                                 const candidates *labels)
{
    bool rows = t->labelled && !found->labelled;
    bool columns = t->top != found->top && r->hints.header != CHOICE_YES;
    if (r->hints.header == CHOICE_YES && t->top != found->top)
        rows = false;
    if (columns && t->labelled && labels_agree(labels))
        columns = false;
    if ((rows && !row_labels_are_credible(t, labels)) ||
        (columns && !look_like_labels(t, labels->columns, labels->n, t->labelled)))
        return refuse_numeric_labels(r, found, t);

    bool as_pandas_does = rows && t->header && span_is(labels->rows[0].text, "0");
    if (!(rows || columns) || as_pandas_does)
        return true;
    return reading_warn(r, "the numbers in its first %s were taken as labels.",
                        !rows                  ? "row"
                        : t->top == found->top ? "column"
                                               : "row and column");
}

static json_t *label_json(cell c)
{
    char text[MAX_LABEL_SIZE];
    size_t size = 0;
    for (const char *at = c.text.at; at < c.text.end; at++) {
        text[size++] = (char)(*at ? *at : ' ');
        at += c.quote && *at == c.quote;
    }
    return json_stringn(text, size);
}

static bool collect(reading *r, const table *t, const cell *cells, size_t n, json_t **labels)
{
    if (!reading_reserve(r, n * (MAX_LABEL_SIZE + 128)))
        return false;
    *labels = json_array();
    for (size_t k = 0; k < n; k++) {
        if (span_size(cells[k].text) > MAX_LABEL_SIZE)
            return reading_refuse(
                r, "too_large", "the label '%.*s...' on line %zu is longer than %d bytes.",
                SPAN_SHOWN(cells[k].text),
                span_place((span){t->lines->text.at, cells[k].text.at}, cells[k].text.at).line +
                    t->lines->number - 1,
                MAX_LABEL_SIZE);
        if (json_array_append_new(*labels, label_json(cells[k])) != 0)
            return api_out_of_memory(r->problem);
    }
    return true;
}

/* Rows that were sorted without their columns no longer make the same matrix. */
static bool check_order(reading *r, const table *t, const candidates *labels)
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
                    "and the columns in the same order.",
                    t->lines[t->top + i].number, SPAN_SHOWN(label), i + 1, j + 1);
    }
    return true;
}

bool table_find_labels(reading *r, table *t, json_t **result)
{
    const table found = *t;
    if (!fit_square(r, t)) {
        table_fail_shape(r, &found);
        return false;
    }
    size_t n = table_rows(t);
    cell *cells = matrix_check_shape(r, n, n) ? reading_scratch(r, 2 * n * sizeof *cells) : NULL;
    if (!cells)
        return false;
    candidates labels = {n, cells, cells + n};
    take_row_labels(t, &labels);
    if (t->header && !take_column_labels(t, t->header, &labels))
        return refuse_numeric_labels(r, &found, t);
    if ((!t->header && !find_header_above(r, t, &labels)) ||
        !check_numeric_labels(r, &found, t, &labels))
        return false;

    bool row_words = t->labelled && t->lines[t->top].starts_with_text;
    bool column_words = t->header && t->header->numbers < n;
    if (row_words && column_words && !check_order(r, t, &labels))
        return false;
    if (t->labelled && (row_words || !column_words))
        return collect(r, t, labels.rows, n, result);
    return !t->header || collect(r, t, labels.columns, n, result);
}
