#include <stdint.h>

#include "api/formats/table/table.h"

/* Numbers and nothing else, perhaps after a label. */
static bool is_row(const table_line *line)
{
    return line->texts == 0 && line->numbers + line->gaps > 0;
}

void table_fail_cell(reading *r, const table_line *line, size_t column, span text)
{
    const char *last = text.end - 1 - (span_size(text) > 1 && text.end[-1] == ')');
    bool complex = last > text.at && (*last == 'i' || *last == 'j') && is_digit(last[-1]);
    reading_fail(r, "not_a_number", "line %zu, column %zu holds '%.*s', which is %s.", line->number,
                 column + 1, SPAN_SHOWN(text),
                 complex ? "complex. Only real matrices are solved"
                         : "not a finite number. Write plain numbers, without units or marks");
}

void table_fail_text(reading *r, const table *t, const table_line *line, bool has_label)
{
    cell_cursor cursor = cells_of(line->text, t->delimiter);
    cell c;
    bool skip_label = line->texts > 0 && has_label;
    for (size_t column = 0; cell_next(&cursor, &c); column++)
        if (cell_classify(c, t->delimiter) == CELL_TEXT && !(skip_label && column == line->lead)) {
            table_fail_cell(r, line, column, c.text);
            return;
        }
    reading_fail(r, "ambiguous_table",
                 "line %zu holds numbers, but stands apart from the rows on lines %zu to %zu.",
                 line->number, t->lines[t->top].number, t->lines[t->bottom - 1].number);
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
                  "%s The body is not JSON, Matrix Market, .npy or a table of numbers.",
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

/* MATLAB's display takes a power of ten out of all entries, and prints "1.0e+03 *" above them. */
static bool check_no_common_factor(reading *r, const table *t)
{
    for (const table_line *line = t->lines; line < t->lines + t->top; line++) {
        span text = span_trim(line->text);
        if (is_digit(*text.at) && text.end[-1] == '*')
            return reading_refuse(r, "ambiguous_table",
                                  "line %zu holds '%.*s', a factor for entries that were rounded "
                                  "for display. Save the matrix with writematrix and send that.",
                                  line->number, SPAN_SHOWN(text));
    }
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
    settle_text_labels(t, r->hints.row_labels);

    size_t end = 0;
    t->margin = SIZE_MAX;
    for (const table_line *line = t->lines + t->top; line < t->lines + t->bottom; line++) {
        t->margin = line->lead < t->margin ? line->lead : t->margin;
        end = line->width > end ? line->width : end;
    }
    t->width = end - t->margin;
    return check_no_common_factor(r, t);
}

bool table_is_full(const table *t)
{
    for (size_t k = t->top; k < t->bottom; k++)
        if (t->lines[k].lead != t->margin || t->lines[k].width != t->margin + t->width)
            return false;
    return table_rows(t) >= 2;
}

/* The line that broke the run of rows, if numbers lie beyond it or in it. Losing a row does not
 * spoil the shape of a triangle, so there any number next to the block counts. */
static const table_line *find_stray(const table *t, bool strict)
{
    for (size_t k = 0; k < t->line_count; k++) {
        const table_line *line = &t->lines[k];
        if ((k >= t->top && k < t->bottom) || line == t->header)
            continue;
        const table_line *neighbour = &t->lines[k < t->top ? t->top - 1 : t->bottom];
        if (strict && line == neighbour && line->numbers > 0)
            return line;
        if ((line->numbers >= 2 || (strict && line->numbers == 1)) &&
            line->numbers > table_words(line))
            return neighbour == t->header ? line : neighbour;
    }
    return NULL;
}

bool table_check_surroundings(reading *r, const table *t)
{
    const table_line *stray = find_stray(t, !table_is_full(t));
    if (stray)
        table_fail_text(r, t, stray, t->labelled);
    return !stray;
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

void table_fail_shape(reading *r, const table *t)
{
    const table_line *stray = find_stray(t, true), *odd = NULL;
    if (stray) {
        table_fail_text(r, t, stray, t->labelled);
        return;
    }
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
        reading_fail(r, "not_square",
                     "it must be square, but the numbers on lines %zu to %zu are %zu by %zu. %s",
                     t->lines[t->top].number, t->lines[t->bottom - 1].number, rows, columns,
                     rows == 1 ? "With curl, use --data-binary: -d drops the line breaks."
                               : "If some are labels, set header or row_labels to true.");
}
