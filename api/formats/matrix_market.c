/* The Matrix Market exchange format: a banner, a line of sizes, then entries. Blank lines and
 * comments may stand anywhere. */
#include <math.h>
#include <stdint.h>

#include "api/formats/formats.h"
#include "api/formats/report.h"
#include "api/formats/spelled_number.h"
#include "api/pair_walk.h"
#include "api/text/number.h"

#define MALFORMED "malformed_matrix_market"

typedef struct market {
    span rest;
    span line; /* What is left of the current one. */
    size_t line_number;
    bool coordinate, pattern, is_complex;
    api_symmetry symmetry; /* With one, the file holds only a half. */
    size_t entries;
} market;

/* Text that was copied from a web page has no-break spaces, and old listings form feeds. */
static inline size_t blank_size(span text)
{
    if (span_empty(text))
        return 0;
    if (is_space(*text.at) || *text.at == '\f')
        return 1;
    return *text.at == '\xc2' && span_starts(text, "\u00a0") ? 2 : 0;
}

static void skip_blanks(span *line)
{
    for (size_t size; (size = blank_size(*line)) > 0;)
        line->at += size;
}

static span take_word(span *line)
{
    skip_blanks(line);
    const char *start = line->at;
    while (!span_empty(*line) && blank_size(*line) == 0)
        line->at++;
    return (span){start, line->at};
}

static bool take_banner_word(span *line)
{
    span word = take_word(line);
    if (!span_take(&word, "%"))
        return false;
    span_take(&word, "%");
    return span_is(word, "MatrixMarket");
}

bool is_matrix_market(span text)
{
    /* A damaged banner must not turn the entries into a table. */
    text = span_trim(text);
    span first = text;
    if (!span_starts(text, "#") && span_find(span_take_line(&first), "%MatrixMarket"))
        return true;
    /* An editor or a person may have put comments above the banner. */
    while (span_starts(text, "%") || span_starts(text, "#")) {
        span line = span_take_line(&text);
        if (take_banner_word(&line))
            return true;
        text.at = skip_spaces(text.at, text.end);
    }
    return false;
}

/* A spreadsheet that saves the file again pads each line with empty cells, and may quote it. */
static span without_padding(span line)
{
    while (!span_empty(line) &&
           (line.end[-1] == ',' || line.end[-1] == ';' || is_space(line.end[-1])))
        line.end--;
    if (span_size(line) >= 2 && *line.at == '"' && line.end[-1] == '"')
        return (span){line.at + 1, line.end - 1};
    line.at += span_size(line) >= 2 && *line.at == '"' && line.at[1] == '%';
    return line;
}

static void take_line(market *file)
{
    file->line = without_padding(span_take_line(&file->rest));
    file->line_number++;
}

static bool at_line_end(market *file)
{
    skip_blanks(&file->line);
    return span_empty(file->line) || *file->line.at == '%' || *file->line.at == '#';
}

/* Moves on to the next word of data, on this line or a later one. False at the end of the file. */
static bool find_data(market *file)
{
    while (at_line_end(file)) {
        if (span_empty(file->rest))
            return false;
        take_line(file);
    }
    return true;
}

static bool refuse_word(reading *r, const market *file, span word, const char *expected)
{
    if (span_empty(word))
        return reading_refuse(r, MALFORMED, "line %zu ends where %s should follow.",
                              file->line_number, expected);
    return reading_refuse(r, MALFORMED, "line %zu has '%.*s' where %s should stand.%s",
                          file->line_number, SPAN_SHOWN(word), expected,
                          file->line_number == 1 && span_empty(file->rest)
                              ? " It has no line breaks: with curl, use --data-binary, not -d."
                              : "");
}

static api_symmetry symmetry_named(span word)
{
    if (span_is(word, "symmetric"))
        return API_SYMMETRIC;
    if (span_is(word, "hermitian"))
        return API_HERMITIAN;
    return span_is(word, "skew-symmetric") ? API_SKEW : API_GENERAL;
}

static bool read_banner(reading *r, market *file)
{
    do {
        if (span_empty(file->rest))
            return reading_refuse(
                r, MALFORMED,
                "it must start with a line like '%%%%MatrixMarket matrix array real general'.");
        take_line(file);
    } while (!take_banner_word(&file->line));

    span object = take_word(&file->line), format = take_word(&file->line);
    span type = take_word(&file->line), symmetry = take_word(&file->line);
    file->coordinate = span_is(format, "coordinate");
    file->pattern = span_is(type, "pattern") && file->coordinate;
    file->is_complex = span_is(type, "complex");
    file->symmetry = symmetry_named(symmetry);
    file->line.at = file->line.end;

    if (!span_is(object, "matrix"))
        return refuse_word(r, file, object, "'matrix'");
    if (!file->coordinate && !span_is(format, "array"))
        return refuse_word(r, file, format, "'coordinate' or 'array'");
    if (!file->pattern && !file->is_complex && !span_is(type, "real") && !span_is(type, "double") &&
        !span_is(type, "integer") && !span_is(type, "unsigned-integer"))
        return refuse_word(r, file, type,
                           "'real', 'complex', 'integer' or, with coordinates, 'pattern'");
    return file->symmetry || span_is(symmetry, "general") ||
           refuse_word(r, file, symmetry,
                       "'symmetric', 'hermitian', 'skew-symmetric' or 'general'");
}

static bool take_size(reading *r, market *file, const char *what, size_t *size)
{
    span word = take_word(&file->line);
    return span_to_size(word, size) || refuse_word(r, file, word, what);
}

static bool end_line(reading *r, market *file)
{
    return at_line_end(file) || refuse_word(r, file, take_word(&file->line), "nothing more");
}

/* A skew-symmetric array leaves out its diagonal too. */
static size_t first_row(const market *file, size_t column)
{
    return file->symmetry ? column + (file->symmetry == API_SKEW) : 0;
}

static bool read_sizes(reading *r, market *file, matrix *m)
{
    size_t rows, columns;
    if (!find_data(file))
        return reading_refuse(r, MALFORMED,
                              "the file ends before its line of sizes. With curl, use "
                              "--data-binary: -d drops the line breaks.");
    if (!take_size(r, file, "the number of rows", &rows) ||
        !take_size(r, file, "the number of columns", &columns) ||
        (file->coordinate && !take_size(r, file, "the number of entries", &file->entries)) ||
        !end_line(r, file))
        return false;
    if (file->symmetry && rows != columns)
        return reading_refuse(r, "not_square",
                              "the banner says that one half mirrors the other, but line %zu makes "
                              "it %zu by %zu. Mark it general, and set problem to svd.",
                              file->line_number, rows, columns);
    matrix_shape shape = {.rows = rows, .columns = columns, .is_complex = file->is_complex};
    if (!matrix_check_shape(r, shape))
        return false;
    size_t longest = rows - first_row(file, 0);
    if (!file->coordinate)
        file->entries = file->symmetry ? longest * (longest + 1) / 2 : rows * columns;
    if (file->entries > span_size(file->rest))
        return reading_refuse(r, MALFORMED,
                              "line %zu announces %zu entries, but only %zu bytes follow. Is the "
                              "file cut off?",
                              file->line_number, file->entries, span_size(file->rest));
    m->declares_skew = file->symmetry == API_SKEW;
    return matrix_create(r, shape, m);
}

static bool take_number(reading *r, market *file, double *value)
{
    /* Most numbers are in C's spelling, and need only this one pass. */
    skip_blanks(&file->line);
    const char *end = number_parse(file->line.at, file->line.end, value);
    if (end == file->line.end && isfinite(*value)) {
        file->line.at = end;
        return true;
    }
    span word = take_word(&file->line);
    if (!read_fortran_number(word, value))
        return refuse_word(r, file, word, "a finite number with a decimal point");
    return isfinite(*value) ||
           reading_refuse(r, "not_finite", "line %zu has %.*s, which is too large for a double.",
                          file->line_number, SPAN_SHOWN(word));
}

static bool take_value(reading *r, market *file, double *value)
{
    return take_number(r, file, &value[0]) &&
           (!file->is_complex || take_number(r, file, &value[1]));
}

static bool find_entry(reading *r, market *file, size_t count)
{
    return find_data(file) ||
           reading_refuse(r, MALFORMED,
                          "the file ends at line %zu, after %zu of its %zu entries. Is it cut off?",
                          file->line_number, count, file->entries);
}

/* Nearly every line ends in a real number and a line feed, and needs only this one pass. */
static bool take_plain_line(market *file, double *value)
{
    span *rest = &file->rest;
    const char *end = span_empty(file->line) && !file->is_complex
                          ? number_parse(rest->at, rest->end, value)
                          : NULL;
    if (!end || end == rest->end || *end != '\n' || !isfinite(*value))
        return false;
    rest->at = end + 1;
    file->line_number++;
    return true;
}

/* Column by column; of a symmetric matrix, only from the diagonal down. */
static bool read_array(reading *r, market *file, matrix *m)
{
    size_t count = 0;
    for (size_t j = 0; j < m->shape.columns; j++)
        for (size_t i = first_row(file, j); i < m->shape.rows; i++, count++) {
            double *value = matrix_entry(m, i, j);
            if (!take_plain_line(file, value) &&
                (!find_entry(r, file, count) || !take_value(r, file, value)))
                return false;
        }
    if (file->symmetry)
        matrix_mirror(m, LOWER_TRIANGLE, file->symmetry);
    return true;
}

static bool take_index(reading *r, market *file, const char *what, size_t n, size_t *index)
{
    if (!take_size(r, file, what, index))
        return false;
    if (*index < 1 || *index > n)
        return reading_refuse(r, MALFORMED, "line %zu has %zu as %s, but they run from 1 to %zu.",
                              file->line_number, *index, what, n);
    --*index;
    return true;
}

static bool is_zero(const matrix *m, const double *entry)
{
    return entry[0] == 0 && entry[matrix_width(m) - 1] == 0;
}

/* An index in range and one space, at the start of what is left. */
static bool take_plain_index(span *rest, size_t n, size_t *index)
{
    size_t value = 0;
    for (; !span_empty(*rest) && is_digit(*rest->at) && value <= n; rest->at++)
        value = 10 * value + (size_t)(*rest->at - '0');
    *index = value - 1;
    return *index < n && span_take(rest, " ");
}

static bool take_plain_entry(market *file, const matrix *m, size_t *i, size_t *j, double *value)
{
    span start = file->rest;
    if (!file->pattern && take_plain_index(&file->rest, m->shape.rows, i) &&
        take_plain_index(&file->rest, m->shape.columns, j) && take_plain_line(file, value))
        return true;
    file->rest = start;
    return false;
}

static bool read_coordinate(reading *r, market *file, size_t count, matrix *m)
{
    size_t i, j;
    double value[2] = {1, 0};
    if (!take_plain_entry(file, m, &i, &j, value) &&
        (!find_entry(r, file, count) || !take_index(r, file, "a row index", m->shape.rows, &i) ||
         !take_index(r, file, "a column index", m->shape.columns, &j) ||
         (!file->pattern && !take_value(r, file, value)) || !end_line(r, file)))
        return false;

    /* Some readers would add the two, and others keep one. */
    if (file->symmetry && i != j && !r->hints.triangle && !is_zero(m, matrix_entry(m, j, i)))
        return reading_refuse(r, "ambiguous_entry",
                              "line %zu gives entry (%zu, %zu), but the file is marked symmetric "
                              "and has (%zu, %zu) already. Mark it general, or set triangle.",
                              file->line_number, i + 1, j + 1, j + 1, i + 1);
    return matrix_add(m, i, j, value) ||
           reading_refuse(r, "not_finite", "at line %zu the sum of repeated entries overflows.",
                          file->line_number);
}

static bool was_given(const matrix *m, const double *entry)
{
    return !is_zero(m, entry) || signbit(entry[0]);
}

/* A symmetric file should hold the lower triangle, but some hold the upper or a mixture. */
static void fill_mirror_images(matrix *m, api_symmetry symmetry)
{
    for (pair_walk at = {.n = m->shape.rows}; pair_walk_next(&at);) {
        double *lower = matrix_entry(m, at.i, at.j), *upper = matrix_entry(m, at.j, at.i);
        bool from_lower = is_zero(m, upper) && was_given(m, lower);
        if (!from_lower && !(is_zero(m, lower) && was_given(m, upper)))
            continue;
        double *from = from_lower ? lower : upper, *to = from_lower ? upper : lower;
        for (size_t part = 0; part < matrix_width(m); part++)
            to[part] = mirror_image(from[part], part, symmetry);
    }
}

static bool read_coordinates(reading *r, market *file, matrix *m)
{
    for (size_t count = 0; count < file->entries; count++)
        if (!read_coordinate(r, file, count, m))
            return false;
    if (file->symmetry)
        fill_mirror_images(m, file->symmetry);
    return true;
}

bool read_matrix_market(reading *r, span text, matrix *m)
{
    market file = {.rest = text};
    if (!report_format(r, m, "matrix-market") || !read_banner(r, &file) ||
        !read_sizes(r, &file, m) || !(file.coordinate ? read_coordinates : read_array)(r, &file, m))
        return false;
    return !find_data(&file) ||
           reading_refuse(r, MALFORMED,
                          "line %zu has '%.*s' after the last of the %zu entries that "
                          "the sizes announce.",
                          file.line_number, SPAN_SHOWN(file.line), file.entries);
}
