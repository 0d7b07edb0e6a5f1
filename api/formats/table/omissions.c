/* Square tables that are whole to look at, but have the marks of a lost row and column. */
#include <math.h>

#include "api/formats/table/table.h"

/* As many as are printed of a correlation. */
#define PRINTED_PLACES 1e4

static bool is_only_delimiters(span line, char delimiter)
{
    for (const char *at = line.at; at < line.end; at++)
        if (*at != delimiter && *at != '"' && *at != ' ')
            return false;
    return memchr(line.at, delimiter, span_size(line));
}

static bool has_unit_diagonal(const matrix *m)
{
    for (size_t i = 0; i < m->shape.rows; i++)
        if (fabs(*matrix_entry(m, i, i) - 1) > 1e-6)
            return false;
    return true;
}

/* pandas leaves the row and column of a constant variable empty, and so does a sheet's margin. */
static bool check_empty_edge(reading *r, const table *t, const matrix *m)
{
    const table_line *top = &t->lines[t->top], *last = &t->lines[t->bottom - 1];
    if (t->delimiter == ' ' || t->line_count > table_rows(t) || t->labelled)
        return true;
    span above = {t->text.at, top->text.at}, below = {last->text.end, t->text.end};
    span_take_line(&below);
    bool is_above = t->margin > 0 && is_only_delimiters(span_take_line(&above), t->delimiter);
    if (!is_above && !(last->ends_empty && top->ends_empty &&
                       is_only_delimiters(span_take_line(&below), t->delimiter)))
        return true;
    size_t line = is_above ? r->lines_before + 1 : last->number + 1;
    size_t column = is_above ? 1 : last->width + 1;
    if (has_unit_diagonal(m) && !r->hints.layout)
        return reading_refuse(
            r, "empty_cell",
            "line %zu and column %zu are empty, as the correlations of a constant "
            "variable are. To leave them out, set layout to table.",
            line, column);
    return r->hints.layout ||
           reading_warn(r, "line %zu and column %zu are empty, and were left out.", line, column);
}

static bool holds_printed_correlations(const matrix *m)
{
    bool has_diagonal = false;
    for (size_t i = 0; i < m->shape.rows; i++) {
        has_diagonal |= *matrix_entry(m, i, i) != 0;
        for (size_t j = 0; j <= i; j++) {
            double value = *matrix_entry(m, i, j), scaled = value * PRINTED_PLACES;
            if (fabs(value) >= 1 || fabs(scaled - round(scaled)) > 1e-6 ||
                (value != 0 && fabs(scaled) < 0.5))
                return false;
        }
    }
    return has_diagonal;
}

static bool could_be_covariances(const matrix *m)
{
    for (size_t i = 0; i < m->shape.rows; i++)
        for (size_t j = 0; j <= i; j++) {
            double value = *matrix_entry(m, i, j);
            if (*matrix_entry(m, i, i) < 0 ||
                value * value > *matrix_entry(m, i, i) * *matrix_entry(m, j, j))
                return false;
        }
    return true;
}

/* The variable that has no entries may still have its label. */
static bool has_bare_label(const table *t, triangle half)
{
    bool is_lower = half == LOWER_TRIANGLE;
    if (!t->labelled || (is_lower ? t->top == 0 : t->bottom == t->line_count))
        return false;
    const table_line *edge = &t->lines[is_lower ? t->top : t->bottom - 1];
    const table_line *line = is_lower ? edge - 1 : edge + 1;
    return line != t->header && table_filled(line) == 1 && line->lead == t->margin &&
           line->number == (is_lower ? edge->number - 1 : edge->number + 1);
}

/* "2. Income" beside a column headed "1". */
static bool numbering_is_offset(const table *t)
{
    if (!t->labelled || !t->header)
        return false;
    span row = table_cell(t, &t->lines[t->top], t->margin).text;
    span column = table_cell(t, t->header, t->header->width - table_rows(t)).text;
    span_take(&row, "(");
    span_take(&column, "(");
    size_t i, j;
    return span_to_size(span_take_digits(&row), &i) &&
           span_to_size(span_take_digits(&column), &j) && (i == j + 1 || j == i + 1);
}

bool table_check_omissions(reading *r, const table *t, triangle mirrored_from, const matrix *m)
{
    if (mirrored_from == BOTH_TRIANGLES)
        return check_empty_edge(r, t, m);
    bool is_labelled_alike = t->labelled && t->header && t->labels_agree;
    bool lacks_diagonal =
        numbering_is_offset(t) ||
        (!is_labelled_alike && !m->shape.is_complex && r->hints.kind == API_SYMMETRIC_PROBLEM &&
         holds_printed_correlations(m) &&
         (has_bare_label(t, mirrored_from) || !could_be_covariances(m)));
    return !lacks_diagonal ||
           reading_refuse(r, "ambiguous_table",
                          "the triangle on lines %zu to %zu seems to lack its diagonal, as tables "
                          "of correlations often do. Fill that in; or if it is there, set triangle "
                          "to %s.",
                          t->lines[t->top].number, t->lines[t->bottom - 1].number,
                          mirrored_from == LOWER_TRIANGLE ? "lower" : "upper");
}
