/* Labels that are numbers show only in the shape: one row or one column too many, or a corner with
 * no number in it. Since a stray row or a lost entry looks the same, they must also be numbers of a
 * kind that labels are. */
#include <math.h>

#include "api/formats/spelled_number.h"
#include "api/formats/table/table.h"

#define FIRST_YEAR 1000

/* So many entries of a matrix rise by chance once in 720 times. */
#define LONG_RUN 6
#define BRIEF_LENGTH 8

typedef struct series {
    double first, step;
    bool whole;    /* Written with digits alone. */
    bool brief;    /* In a few characters each. */
    bool rising;   /* Strictly. */
    bool even;     /* In equal steps. */
    bool changing; /* No two neighbours are equal. */
} series;

static bool trace_series(const cell *cells, size_t n, series *found)
{
    *found = (series){
        .step = 1, .whole = true, .brief = true, .rising = true, .even = true, .changing = true};
    double previous = 0, value;
    for (size_t k = 0; k < n; k++, previous = value) {
        size_t unused;
        if (!read_local_number(cells[k].text, '.', &value) &&
            !read_local_number(cells[k].text, ',', &value))
            return false;
        found->whole &= span_to_size(cells[k].text, &unused);
        found->brief &= span_size(cells[k].text) <= BRIEF_LENGTH;
        if (k == 0) {
            found->first = value;
            continue;
        }
        found->step = k == 1 ? value - previous : found->step;
        found->rising &= value > previous;
        found->changing &= value != previous;
        found->even &= fabs(value - previous - found->step) <= 1e-9 * found->step;
    }
    return true;
}

size_t table_count_decimals(const table *t)
{
    size_t count = 0;
    for (size_t k = t->top; k < t->bottom; k++)
        count += t->lines[k].points + t->lines[k].commas + t->lines[k].doubtful;
    return count;
}

static bool is_counting(series s)
{
    return s.whole && s.even && s.step == 1 && (s.first <= 1 || s.first >= FIRST_YEAR);
}

bool table_counts_up(const cell *cells, size_t n)
{
    series s;
    return trace_series(cells, n, &s) && is_counting(s);
}

/* Such as 2020/21 or 2i, beside entries that are written otherwise. */
static bool are_only_spelled_as_numbers(const table *t, const cell *cells, size_t n)
{
    cell_kind kind = cell_classify(cells[0], t->delimiter);
    for (size_t k = 0; k < n; k++)
        if (kind < CELL_FRACTION || cell_classify(cells[k], t->delimiter) != kind)
            return false;
    for (const table_line *line = t->lines + t->top; line < t->lines + t->bottom; line++)
        if (line->fractions + line->complexes > t->labelled)
            return false;
    return true;
}

bool table_look_like_labels(const table *t, const cell *cells, size_t n, bool supported)
{
    const table_line *last = &t->lines[t->bottom - 1];
    if (cells[0].quote && !table_cell(t, last, last->width - 1).quote)
        return true; /* As R writes them. */

    series s;
    if (!trace_series(cells, n, &s))
        return are_only_spelled_as_numbers(t, cells, n);
    if (is_counting(s) && n + supported + (s.first == 0) >= 3)
        return true;
    if (!supported || n < 2)
        return false;
    if (s.rising && ((n >= LONG_RUN && s.brief) || (n >= 3 && s.even)))
        return true;
    /* Whole numbers stand out among fractions. */
    size_t fractions = table_count_decimals(t);
    return s.whole && (s.rising ? fractions > 0 : s.changing && n >= 3 && 2 * fractions > n * n);
}

bool table_labels_agree(const label_cells *labels)
{
    for (size_t k = 0; k < labels->n; k++)
        if (!span_equal(labels->rows[k].text, labels->columns[k].text))
            return false;
    return true;
}

static bool row_labels_are_credible(const table *t, const label_cells *labels)
{
    const table_line *header = t->header;
    if (header && header->numbers == 0 && header->lead == t->margin + 1)
        return true;
    return table_look_like_labels(t, labels->rows, labels->n, header);
}

void table_fail_numeric_labels(reading *r, const table *found)
{
    const table_line *top = &found->lines[found->top];
    if (table_rows(found) != found->width || found->labelled || top->lead == found->margin)
        table_fail_shape(r, found);
    else
        reading_fail(r, "ambiguous_table",
                     "line %zu, column %zu is empty: either an entry is missing, or the first row "
                     "and column are labels. Fill it in, or set header and row_labels to true.",
                     top->number, found->margin + 1);
}

bool table_check_numeric_labels(reading *r, const table *found, const table *t,
                                const label_cells *labels)
{
    bool took_row = t->top != found->top, told = took_row && r->hints.header == CHOICE_YES;
    bool rows = t->labelled && !found->labelled && !told;
    bool columns = took_row && !told && !(t->labelled && table_labels_agree(labels));
    if ((rows && !row_labels_are_credible(t, labels)) ||
        (columns && !table_look_like_labels(t, labels->columns, labels->n, t->labelled))) {
        table_fail_numeric_labels(r, found);
        return false;
    }

    /* What pandas and R write by default is too common to warn about. */
    const cell *first = labels->rows;
    bool customary = rows && t->header &&
                     (span_is(first->text, "0") || (first->quote && span_is(first->text, "1")));
    if (!(rows || columns) || customary)
        return true;
    return reading_warn(r, "the numbers in its first %s were taken as labels.",
                        !rows      ? "row"
                        : took_row ? "row and column"
                                   : "column");
}
