#include <stdint.h>

#include "api/formats/table/table.h"

/* Numbers and nothing else, perhaps after a label. */
static bool is_row(const table_line *line)
{
    return line->texts == 0 && line->numbers + line->gaps > 0;
}

static bool refuse_no_rows(reading *r, const table *t)
{
    if (t->line_count == 0)
        return reading_refuse(r, "empty_matrix", "it has only comments and empty lines.");
    for (size_t k = 0; k < t->line_count; k++)
        if (t->lines[k].numbers > 0) {
            table_fail_text(r, t, &t->lines[k], t->lines[k].starts_with_text);
            return false;
        }
    const table_line *last = &t->lines[t->line_count - 1];
    table_fail_cell(r, last, last->width - 1, table_cell(t, last, last->width - 1).text);
    api_error_set(r->error, 422, "unknown_format",
                  "%s The body is not JSON, a table of numbers or any other format that is read.",
                  r->error->detail);
    return false;
}

static size_t count_text_labels(const table *t)
{
    size_t count = 0;
    for (size_t k = t->top; k < t->bottom; k++)
        count += t->lines[k].starts_with_text;
    return count;
}

/* "Table 1" looks like a labelled row, but is none if the rows next to it have no labels. */
static void settle_text_labels(table *t, choice hint)
{
    t->labelled =
        hint == CHOICE_YES || (hint == CHOICE_DETECT && 2 * count_text_labels(t) > table_rows(t));
    if (2 * count_text_labels(t) > table_rows(t))
        return;
    t->top += t->lines[t->top].starts_with_text;
    t->bottom -= t->lines[t->bottom - 1].starts_with_text && table_rows(t) > 1;
}

static void measure_block(table *t)
{
    size_t end = 0;
    t->margin = SIZE_MAX;
    for (const table_line *line = t->lines + t->top; line < t->lines + t->bottom; line++) {
        t->margin = line->lead < t->margin ? line->lead : t->margin;
        end = line->width > end ? line->width : end;
    }
    t->width = end - t->margin;
}

/* Above two columns of any length, "4 2" is as good a row as it is their size. */
static bool drop_size_line(reading *r, table *t)
{
    const table_line *top = &t->lines[t->top];
    if (table_rows(t) < 2 || table_filled(top) > 2)
        return true;
    table rest = *t;
    rest.top++;
    settle_text_labels(&rest, r->hints.row_labels);
    measure_block(&rest);
    if (!table_states_size(top, table_rows(&rest), rest.width - rest.labelled))
        return true;
    bool may_be_row =
        r->hints.kind == API_SVD_PROBLEM && table_filled(top) == rest.width && !rest.labelled;
    if (may_be_row && r->hints.header == CHOICE_NO)
        return true;
    if (may_be_row && r->hints.header == CHOICE_DETECT)
        return reading_refuse(r, "ambiguous_table",
                              "line %zu, '%.*s', may be the table's size or its first row. For the "
                              "size, set header to true; for a row, to false.",
                              top->number, SPAN_SHOWN(top->text));
    t->top += !may_be_row; /* Else it goes as a header. */
    return true;
}

bool table_find_block(reading *r, table *t)
{
    size_t most = 0;
    for (size_t k = 0; k < t->line_count; k++)
        if (is_row(&t->lines[k]) && t->lines[k].numbers + t->lines[k].gaps >= most) {
            most = t->lines[k].numbers + t->lines[k].gaps;
            t->top = k;
        }
    if (most == 0)
        return refuse_no_rows(r, t);

    t->bottom = t->top;
    while (t->top > 0 && is_row(&t->lines[t->top - 1]))
        t->top--;
    while (t->bottom < t->line_count && is_row(&t->lines[t->bottom]))
        t->bottom++;
    if (!drop_size_line(r, t))
        return false;
    settle_text_labels(t, r->hints.row_labels);
    measure_block(t);
    return true;
}

/* Looks for two cells such as 1,234 or 1,5 that may be one number. */
static bool blame_comma(reading *r, const table *t, const table_line *line, bool any_digits)
{
    cell_cursor cursor = cells_of(line->text, ',');
    cell left, right;
    cell_next(&cursor, &left);
    for (size_t column = 1; cell_next(&cursor, &right); column++, left = right) {
        cell both = {{left.text.at, right.text.end}, 0};
        cell_kind kind = cell_classify(both, ';');
        if (kind < CELL_PLAIN || (kind == CELL_COMMA && !any_digits) || left.quote || right.quote ||
            span_empty(left.text))
            continue;
        reading_fail(r, "ambiguous_number",
                     "line %zu, column %zu: '%.*s' may be one number or two. As two, the table is "
                     "%zu by %zu, which is not square. Quote such numbers, or separate "
                     "the cells by semicolons.",
                     line->number, column, SPAN_SHOWN(both.text), table_rows(t),
                     t->width - t->labelled);
        return true;
    }
    return false;
}

/* In a list of entries, a gap is the fault and the shape is not. */
static bool blame_gap(reading *r, const table *t)
{
    for (const table_line *line = t->lines + t->top; line < t->lines + t->bottom; line++)
        if (line->gaps > 0 && table_rows(t) > t->width + 1)
            return !reading_refuse(r, "not_finite",
                                   "line %zu, '%.*s', holds something that is not a finite double.",
                                   line->number, SPAN_SHOWN(line->text));
    return false;
}

void table_fail_shape(reading *r, const table *t)
{
    if (table_blame_stray(r, t) || blame_gap(r, t))
        return;
    const table_line *odd = NULL;
    size_t rows = table_rows(t), columns = t->width - t->labelled;
    bool uneven = rows > 1 && !table_is_full(t);
    size_t square_width = table_first_column(t) + rows;
    for (const table_line *line = t->lines + t->top; line < t->lines + t->bottom; line++) {
        if (t->delimiter == ',' && line->width > square_width &&
            blame_comma(r, t, line, columns == 2 * rows))
            return;
        if (!odd && line->width != square_width && uneven)
            odd = line;
    }
    if (odd)
        reading_fail(r, "ragged_rows",
                     "line %zu ends at column %zu, but in a square table of %zu rows it would end "
                     "at column %zu.%s",
                     odd->number, odd->width, rows, square_width,
                     odd == t->lines + t->top ? " If it holds labels, set header to true." : "");
    else
        reading_fail(
            r, "not_square",
            "it must be square, but the numbers on lines %zu to %zu are %zu by %zu. If some are "
            "labels, set header or row_labels to true. For singular values, set problem to svd.",
            t->lines[t->top].number, t->lines[t->bottom - 1].number, rows, columns);
}
