#include <math.h>

#include "api/formats/entry.h"
#include "api/formats/formats.h"
#include "api/formats/spelled_number.h"
#include "api/formats/table/table.h"
#include "api/parallel.h"
#include "api/text/encoding.h"

typedef struct conversion {
    const reading *r;
    const table *t;
    char decimal;
    triangle half; /* The half that is read. */
    bool packed;   /* Each row of an upper triangle starts with its diagonal entry. */
    matrix *m;
} conversion;

static bool settle_decimal(reading *r, const table *t, char *decimal)
{
    size_t points = 0, commas = 0;
    const table_line *line = NULL;
    cell doubtful = {0};
    for (const table_line *row = t->lines + t->top; row < t->lines + t->bottom; row++) {
        points += row->points;
        commas += row->commas;
        if (row->doubtful_column && !(line && span_find(doubtful.text, ","))) {
            line = row;
            doubtful = table_cell(t, row, row->doubtful_column - 1);
        }
    }
    *decimal = (char)(r->hints.decimal ? r->hints.decimal : commas > points ? ',' : '.');
    if (!line || r->hints.decimal)
        return true;

    /* Semicolons come from the countries that write 1.234 for a thousand and more. */
    bool has_comma = span_find(doubtful.text, ",");
    if (points == commas && (has_comma || t->delimiter == ';'))
        return reading_refuse(
            r, "ambiguous_number",
            "line %zu, column %zu: '%.*s' may have a decimal mark or a thousands "
            "separator, and no other entry tells which. Set decimal to point or comma.",
            line->number, line->doubtful_column, SPAN_SHOWN(doubtful.text));
    bool as_thousands = has_comma == (*decimal == '.');
    if (!as_thousands && !(points == commas && t->delimiter == '\t'))
        return true;
    return reading_warn(
        r, "'%.*s' in line %zu, column %zu was read with a %s. Set decimal if that is wrong.",
        SPAN_SHOWN(doubtful.text), line->number, line->doubtful_column,
        as_thousands ? "thousands separator" : "decimal point");
}

/* The shapes that every row fits. */
typedef struct outline {
    bool lower, upper, packed_upper;
} outline;

static outline trace_outline(const table *t)
{
    size_t n = table_rows(t), first = table_first_column(t);
    outline fits = {n > 1, n > 1, n > 1};
    for (size_t i = 0; i < n; i++) {
        const table_line *line = &t->lines[t->top + i];
        /* R and MATLAB blank a triangle with NA or NaN. A single one is no triangle. */
        size_t filled = table_filled(line) - (n > 2 ? line->gaps : 0);
        bool has_label = t->labelled && line->lead == t->margin;
        size_t entries = filled - (has_label && filled > 0);
        fits.lower &= line->gaps > 0 ? entries <= i + 1 : line->width <= first + i + 1;
        fits.upper &= entries <= n - i && line->width == first + n;
        fits.packed_upper &= line->width == first + n - i && !line->ends_empty;
    }
    return fits;
}

/* Two rows of lengths 2 and 1 are a triangle only if asked for, or if the second is indented. */
static void settle_half(const reading *r, const table *t, conversion *work)
{
    if (r->hints.kind == API_SVD_PROBLEM)
        return;
    outline fits = trace_outline(t);
    span last = t->lines[t->bottom - 1].text;
    bool deliberate =
        table_rows(t) > 2 || (t->delimiter == ' ' && *last.at == ' ' &&
                              skip_spaces(last.at, last.end) - last.at >
                                  span_trim(t->lines[t->top].text).at - t->lines[t->top].text.at);
    work->half = r->hints.triangle;
    if (work->half == BOTH_TRIANGLES && fits.lower)
        work->half = LOWER_TRIANGLE;
    else if (work->half == BOTH_TRIANGLES && (fits.upper || (fits.packed_upper && deliberate)))
        work->half = UPPER_TRIANGLE;
    work->packed = work->half == UPPER_TRIANGLE && fits.packed_upper;
}

static bool refuse_entry(reading *r, const conversion *work, const table_line *line, size_t column,
                         cell c)
{
    cell_kind kind = cell_classify(c, work->t->delimiter);
    double value;
    if (kind == CELL_EMPTY)
        return reading_refuse(
            r, "empty_cell", "line %zu, column %zu is empty. Write 0 if that is meant%s.",
            line->number, column + 1,
            r->hints.kind == API_SVD_PROBLEM ? ", or remove the row if it is a missing value"
                                             : ": only one whole triangle may be left out");
    if (kind == CELL_GAP || read_local_number(c.text, work->decimal, &value))
        return reading_refuse(r, "not_finite",
                              "line %zu, column %zu holds '%.*s', which is not a finite double.",
                              line->number, column + 1, SPAN_SHOWN(c.text));
    if (kind == CELL_POINT || kind == CELL_COMMA || (kind == CELL_COMPLEX && work->decimal == ','))
        return reading_refuse(r, "ambiguous_number",
                              "line %zu, column %zu holds '%.*s', but the table's decimal mark is "
                              "the %s. Use one mark throughout.",
                              line->number, column + 1, SPAN_SHOWN(c.text),
                              work->decimal == '.' ? "point" : "comma");
    table_fail_cell(r, line, column, c.text);
    return false;
}

static bool read_cell(const conversion *work, cell c, double *value)
{
    if (read_local_number(c.text, work->decimal, value))
        return isfinite(*value);
    cell_kind kind = cell_classify(c, work->t->delimiter);
    entry found;
    if (kind < CELL_FRACTION || (kind == CELL_COMPLEX && work->decimal == ',') ||
        !entry_read(c.text, ENTRY_CELL, &found))
        return false;
    memcpy(value, found.parts, matrix_width(work->m) * sizeof *value);
    return isfinite(found.parts[0]) && isfinite(found.parts[1]);
}

static bool read_row(reading *r, const conversion *work, size_t i)
{
    const table *t = work->t;
    const table_line *line = &t->lines[t->top + i];
    size_t n = work->m->shape.columns, first = table_first_column(t), shift = work->packed ? i : 0;
    size_t from = work->half == UPPER_TRIANGLE ? i : 0;
    size_t to = work->half == LOWER_TRIANGLE ? i + 1 : n;

    bool is_real = !work->m->shape.is_complex;
    cell_cursor cursor = cells_of(line->text, t->delimiter);
    for (size_t column = 0; column + shift < first + to; column++) {
        bool is_wanted = column + shift >= first + from;
        double *value = is_wanted ? matrix_entry(work->m, i, column + shift - first) : NULL;
        if (is_wanted && is_real && cell_next_number(&cursor, work->decimal, value))
            continue;
        cell c;
        if (!cell_next(&cursor, &c))
            c = (cell){span_of(""), 0};
        if (is_wanted && !read_cell(work, c, value))
            return refuse_entry(r, work, line, column, c);
    }
    return true;
}

static bool try_row(void *context, size_t i)
{
    const conversion *work = context;
    api_error unused;
    reading own = reading_aside(work->r, &unused);
    return read_row(&own, work, i);
}

static matrix_shape shape_of(const table *t)
{
    matrix_shape shape = {.rows = table_rows(t), .columns = t->width - t->labelled};
    for (const table_line *line = t->lines + t->top; line < t->lines + t->bottom; line++)
        shape.is_complex |= line->complexes > (t->labelled && line->complexes == 1 &&
                                               cell_classify(table_cell(t, line, t->margin),
                                                             t->delimiter) == CELL_COMPLEX);
    return shape;
}

static bool convert(reading *r, const table *t, matrix *m)
{
    size_t rows = table_rows(t);
    conversion work = {.r = r, .t = t, .m = m};
    settle_half(r, t, &work);
    if (!settle_decimal(r, t, &work.decimal) || !matrix_create(r, shape_of(t), m))
        return false;
    size_t failed = api_parallel_for(rows, reading_threads(r, span_size(t->text)), try_row, &work);
    if (failed < rows)
        return read_row(r, &work, failed);
    if (r->hints.kind == API_SVD_PROBLEM || r->hints.triangle)
        return true;
    if (work.half == BOTH_TRIANGLES)
        return table_check_omissions(r, t, work.half, m);
    matrix_mirror(m, work.half, reading_symmetry(r));
    return table_check_omissions(r, t, work.half, m) &&
           reading_warn(r,
                        "only the %s triangle was filled in, so it was mirrored. Its longest "
                        "diagonal was taken as the matrix's.",
                        work.half == LOWER_TRIANGLE ? "lower" : "upper");
}

bool read_table(reading *r, span text, matrix *m)
{
    /* Excel's plain CSV is in the local code page. Only labels can come out wrong. */
    bool is_utf8 = encoding_is_utf8(text);
    if (!is_utf8 && !reading_decode(r, &text, "WINDOWS-1252"))
        return false;

    table t = {0};
    if (!table_find_lines(r, text, &t) || !table_find_block(r, &t) ||
        !(r->hints.kind == API_SVD_PROBLEM ? table_label_rectangle : table_label_square)(r, &t,
                                                                                         m) ||
        !table_check_surroundings(r, &t) || !convert(r, &t, m) ||
        !table_report_surroundings(r, &t, m))
        return false;
    return is_utf8 || !(m->labels || m->column_labels) ||
           reading_warn(r, "it is not UTF-8, so its labels were read as Windows-1252.");
}
