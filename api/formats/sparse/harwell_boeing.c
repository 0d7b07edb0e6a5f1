/* Harwell-Boeing and Rutherford-Boeing: four or five lines of header, then the columns' starts, the
 * row indices and the values, each in a Fortran format that the header gives. */
#include <ctype.h>
#include <math.h>

#include "api/formats/report.h"
#include "api/formats/sparse/sparse.h"
#include "api/formats/spelled_number.h"

#define MAX_LINES_ABOVE_TYPE 6
#define MAX_FIELD 80

/* One of the three runs of numbers. */
typedef struct section {
    span rest, line;
    size_t line_number;
    size_t per_line, width, decimals;
    bool is_scaled;
    size_t left, left_on_line;
    bool by_blanks; /* This line's numbers stand apart. */
} section;

typedef struct boeing_file {
    span title, counts, type, sizes, formats;
    span rest;
    size_t line_number; /* Of the last that was taken. */
    size_t entries;
    section starts, rows, values;
} boeing_file;

static bool is_type(span word)
{
    return span_size(word) == 3 && word.at[0] && strchr("rcipqRCIPQ", word.at[0]) && word.at[1] &&
           strchr("suhzrSUHZR", word.at[1]) && word.at[2] && strchr("aeAE", word.at[2]);
}

static bool find_header(span text, boeing_file *file)
{
    *file = (boeing_file){.title = span_of(""), .counts = span_of(""), .rest = text};
    while (file->line_number++ < MAX_LINES_ABOVE_TYPE && !span_empty(file->rest)) {
        span line = file->sizes = span_take_line(&file->rest), after = file->rest;
        file->type = span_take_word(&file->sizes);
        if (is_type(file->type) &&
            span_starts(file->formats = span_trim(span_take_line(&after)), "(")) {
            file->rest = after;
            file->line_number++;
            return true;
        }
        file->title = file->counts;
        file->counts = line;
    }
    return false;
}

bool is_harwell_boeing(span text)
{
    boeing_file unused;
    return find_header(text, &unused);
}

static size_t take_count(span *text, size_t otherwise)
{
    size_t count;
    return span_to_size(span_take_digits(text), &count) ? count : otherwise;
}

/* Such as (16I5), (4E20.12) or (1P,3D25.16). */
static bool take_format(reading *r, boeing_file *file, section *part)
{
    char plain[32];
    span shown = file->formats = span_trim(file->formats), text = {plain, plain};
    const char *close = memchr(shown.at, ')', span_size(shown));
    for (const char *at = shown.at; close && at < close && text.end < plain + sizeof plain; at++)
        if (*at != ' ' && *at != '(')
            plain[text.end++ - plain] = (char)toupper((unsigned char)*at);
    file->formats.at = close ? close + 1 : shown.end;
    span_take(&file->formats, ")");

    size_t count = take_count(&text, 1);
    if (span_take(&text, "P")) {
        part->is_scaled = count > 0;
        span_take(&text, ",");
        count = take_count(&text, 1);
    }
    static const char *const letters[] = {"I", "ES", "E", "D", "F", "G", NULL};
    bool ok = span_take_any(&text, letters);
    part->per_line = count;
    part->width = take_count(&text, 0);
    part->decimals = span_take(&text, ".") ? take_count(&text, 0) : 0;
    if (span_take(&text, "E"))
        span_take_digits(&text);
    return (ok && span_empty(text) && count > 0 && part->width > 0 && part->width <= MAX_FIELD) ||
           reading_refuse(
               r, MALFORMED_FILE,
               "line %zu has '%.*s' where a Fortran format such as (4E20.12) should stand.",
               file->line_number, SPAN_SHOWN(shown));
}

/* The section starts where the file has got to, and the file moves past its `count` numbers. */
static bool open_section(reading *r, boeing_file *file, size_t count, section *part)
{
    part->rest = file->rest;
    part->line_number = file->line_number;
    part->left = count;
    for (size_t done = 0; done < count; done += part->per_line < count ? part->per_line : count) {
        if (span_empty(file->rest))
            return reading_refuse(
                r, MALFORMED_FILE,
                "the Harwell-Boeing file ends at line %zu, before its last entry. Is it cut off?",
                file->line_number);
        span_take_line(&file->rest);
        file->line_number++;
    }
    return true;
}

/* Numbers may touch, and then only their width parts them. But writers in C often miss that width,
 * so blanks are followed wherever they give the right count. */
static span take_field(section *part)
{
    if (part->left_on_line == 0) {
        part->line = span_take_line(&part->rest);
        part->line_number++;
        part->left_on_line = part->left < part->per_line ? part->left : part->per_line;
        size_t words = 0;
        for (span rest = part->line;
             words <= part->left_on_line && !span_empty(span_take_word(&rest));)
            words++;
        part->by_blanks = words == part->left_on_line;
    }
    part->left--;
    part->left_on_line--;
    if (part->by_blanks)
        return span_take_word(&part->line);
    span field = {part->line.at, span_size(part->line) < part->width ? part->line.end
                                                                     : part->line.at + part->width};
    part->line.at = field.end;
    return span_trim(field);
}

static bool refuse_field(reading *r, const section *part, span field, const char *expected)
{
    return reading_refuse(r, MALFORMED_FILE, "line %zu has '%.*s' where %s should stand.",
                          part->line_number, SPAN_SHOWN(field), expected);
}

static bool take_index(reading *r, section *part, size_t least, size_t most, const char *what,
                       size_t *index)
{
    span field = take_field(part);
    return (span_to_size(field, index) && *index >= least && *index <= most) ||
           refuse_field(r, part, field, what);
}

/* Fortran scales a number that has no point, or under P no exponent. Other writers do not mean
 * that. */
static bool take_value(reading *r, section *part, double *value)
{
    span field = take_field(part);
    if (!read_fortran_number(field, value) || !isfinite(*value))
        return refuse_field(r, part, field, "a finite number");
    bool has_exponent = false;
    for (const char *at = field.at + 1; part->is_scaled && at < field.end; at++)
        has_exponent |= !is_digit(*at) && *at != '.';
    return *value == 0 ||
           ((part->decimals == 0 || memchr(field.at, '.', span_size(field))) &&
            (!part->is_scaled || has_exponent)) ||
           refuse_field(r, part, field, "a number with a point and an exponent");
}

static api_symmetry symmetry_of(const boeing_file *file)
{
    int letter = tolower((unsigned char)file->type.at[1]);
    return letter == 's'   ? API_SYMMETRIC
           : letter == 'h' ? API_HERMITIAN
           : letter == 'z' ? API_SKEW
                           : API_GENERAL;
}

static bool read_shape(reading *r, boeing_file *file, matrix_shape *shape)
{
    int kind = tolower((unsigned char)file->type.at[0]);
    if (kind == 'q' || tolower((unsigned char)file->type.at[2]) == 'e')
        return reading_refuse(
            r, "unsupported_matrix",
            "its Harwell-Boeing type %.3s has %s. Send the assembled matrix.", file->type.at,
            kind == 'q' ? "its values in another file" : "one matrix for each element");
    span sizes = file->sizes;
    shape->is_complex = kind == 'c';
    if (!span_to_size(span_take_word(&sizes), &shape->rows) ||
        !span_to_size(span_take_word(&sizes), &shape->columns) ||
        !span_to_size(span_take_word(&sizes), &file->entries) ||
        (symmetry_of(file) && shape->rows != shape->columns) ||
        file->entries > span_size(file->rest))
        return reading_refuse(r, MALFORMED_FILE,
                              "the rows, columns and entries on line %zu, '%.*s', do not fit the "
                              "file. Is it cut off?",
                              file->line_number - 1, SPAN_SHOWN(span_trim(file->sizes)));
    return matrix_check_shape(r, *shape);
}

static bool open_sections(reading *r, boeing_file *file, matrix_shape shape, matrix *m)
{
    bool is_pattern = tolower((unsigned char)file->type.at[0]) == 'p';
    if (!take_format(r, file, &file->starts) || !take_format(r, file, &file->rows) ||
        (!is_pattern && !take_format(r, file, &file->values)))
        return false;
    size_t side_lines = 0;
    for (int k = 0; k < 4; k++)
        span_take_word(&file->counts);
    span_to_size(span_take_word(&file->counts), &side_lines);
    if (side_lines > 0) {
        span_take_line(&file->rest);
        file->line_number++;
    }
    size_t values = is_pattern ? 0 : file->entries * (shape.is_complex ? 2 : 1);
    if (!open_section(r, file, shape.columns + 1, &file->starts) ||
        !open_section(r, file, file->entries, &file->rows) ||
        !open_section(r, file, values, &file->values))
        return false;
    if (side_lines > 0)
        return report_passed_over(r, m, "the right-hand sides, from line %zu",
                                  file->line_number + 1);
    return span_empty(span_trim(file->rest)) ||
           reading_refuse(r, MALFORMED_FILE, "'%.*s' follows the last entry, which is on line %zu.",
                          SPAN_SHOWN(span_trim(file->rest)), file->line_number);
}

static bool read_columns(reading *r, boeing_file *file, matrix *m, bool *has_lower, bool *has_upper)
{
    const char *start = "the start of the next column";
    size_t k, end, i;
    if (!take_index(r, &file->starts, 1, 1, "1", &k))
        return false;
    for (size_t j = 0; j < m->shape.columns; j++) {
        size_t last = file->entries + 1;
        if (!take_index(r, &file->starts, j + 1 < m->shape.columns ? k : last, last, start, &end))
            return false;
        for (; k < end; k++) {
            double value[2] = {1, 0};
            if (!take_index(r, &file->rows, 1, m->shape.rows, "a row index", &i))
                return false;
            for (size_t part = 0; part < matrix_width(m) && file->values.width > 0; part++)
                if (!take_value(r, &file->values, &value[part]))
                    return false;
            if (!matrix_add(m, i - 1, j, value))
                return reading_refuse(r, "not_finite",
                                      "at line %zu the sum of repeated entries overflows.",
                                      file->values.line_number);
            *has_lower |= i - 1 > j;
            *has_upper |= i - 1 < j;
        }
    }
    return true;
}

bool read_harwell_boeing(reading *r, span text, matrix *m)
{
    boeing_file file;
    matrix_shape shape = {0};
    bool has_lower = false, has_upper = false;
    if (!find_header(text, &file))
        return reading_refuse(r, MALFORMED_FILE, "it has no Harwell-Boeing header.");
    if (!read_shape(r, &file, &shape) || !report_lines(r, m, file.title, file.line_number - 3) ||
        !open_sections(r, &file, shape, m) || !matrix_create(r, shape, m) ||
        !read_columns(r, &file, m, &has_lower, &has_upper))
        return false;
    api_symmetry symmetry = symmetry_of(&file);
    m->declares_skew = symmetry == API_SKEW;
    /* One that has both halves is left for the check of symmetry. */
    if (symmetry && has_lower != has_upper)
        matrix_mirror(m, has_lower ? LOWER_TRIANGLE : UPPER_TRIANGLE, symmetry);
    return report_format(r, m, "harwell-boeing");
}
