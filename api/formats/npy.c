/* NumPy's .npy: a magic string, a version, a Python dictionary as text, then the raw array. The
 * dictionary is matched against its three keys and never evaluated. */
#include <math.h>
#include <stdint.h>

#include "api/formats/formats.h"
#include "api/pages.h"

#define MALFORMED "malformed_npy"

typedef struct npy_header {
    span descr;
    bool fortran_order;
    size_t dimensions, shape[3];
    char kind; /* f, i, u or b */
    bool is_complex;
    size_t item_size; /* Of a complex number, that of one part. */
    bool big_endian;
} npy_header;

static bool take_quoted(span *text, span *inside)
{
    char quote = scan_take(text, '\'') ? '\'' : '"';
    if (quote == '"' && !scan_take(text, '"'))
        return false;
    const char *close = memchr(text->at, quote, span_size(*text));
    if (!close)
        return false;
    *inside = (span){text->at, close};
    text->at = close + 1;
    return true;
}

static bool take_shape(span *text, npy_header *header)
{
    if (!scan_take(text, '('))
        return false;
    for (header->dimensions = 0; !scan_take(text, ')'); header->dimensions++) {
        span digits = {text->at, text->at};
        while (digits.end < text->end && is_digit(*digits.end))
            digits.end++;
        if (!span_to_size(digits, &header->shape[header->dimensions % 3]))
            return false;
        text->at = digits.end;
        span_take(text, "L"); /* Python 2 */
        scan_take(text, ',');
    }
    return true;
}

/* Returns a bit for the key that was read, or 0. */
static unsigned take_item(span *text, npy_header *header)
{
    span key;
    if (!take_quoted(text, &key) || !scan_take(text, ':'))
        return 0;
    text->at = skip_spaces(text->at, text->end);
    if (span_is(key, "descr"))
        return take_quoted(text, &header->descr) ? 1 : 0;
    if (span_is(key, "shape"))
        return take_shape(text, header) ? 2 : 0;
    header->fortran_order = span_take(text, "True");
    return span_is(key, "fortran_order") && (header->fortran_order || span_take(text, "False")) ? 4
                                                                                                : 0;
}

static bool parse_dictionary(span text, npy_header *header)
{
    unsigned seen = 0;
    if (!scan_take(&text, '{'))
        return false;
    while (!scan_take(&text, '}')) {
        unsigned item = take_item(&text, header);
        if (item == 0 || (seen & item))
            return false;
        seen |= item;
        scan_take(&text, ',');
    }
    return seen == 7;
}

static uint64_t load_bits(const char *at, size_t size, bool big_endian)
{
    uint64_t bits = 0;
    if (size == sizeof bits)
        memcpy(&bits, at, sizeof bits);
    else
        for (size_t k = 0; k < size; k++)
            bits |= (uint64_t)(unsigned char)at[k] << 8 * k;
    return big_endian ? __builtin_bswap64(bits) >> (64 - 8 * size) : bits;
}

/* Leaves `file` at the array. */
static bool read_header(reading *r, span *file, npy_header *header)
{
    if (!span_take(file, "\x93NUMPY") || span_size(*file) < 6)
        return reading_refuse(r, MALFORMED, "this is no .npy file, or it is cut off.");
    int version = (unsigned char)file->at[0];
    if (version < 1 || version > 3)
        return reading_refuse(r, MALFORMED, ".npy version %d is unknown; 1 to 3 are read.",
                              version);

    size_t length_size = version == 1 ? 2 : 4;
    size_t length = load_bits(file->at + 2, length_size, false);
    file->at += 2 + length_size;
    if (length > span_size(*file))
        return reading_refuse(r, MALFORMED, "the .npy file is cut off in its header.");
    span dictionary = {file->at, file->at + length};
    file->at = dictionary.end;
    if (parse_dictionary(dictionary, header))
        return true;
    if (span_find(dictionary, "'descr': ["))
        return reading_refuse(r, "unsupported_matrix",
                              "it is a structured array. Save a plain array of floats.");
    return reading_refuse(r, MALFORMED, "the .npy header cannot be read: %.*s",
                          SPAN_SHOWN(dictionary));
}

static bool read_type(reading *r, npy_header *header)
{
    span descr = header->descr;
    header->big_endian = span_take(&descr, ">");
    if (!header->big_endian && !span_take(&descr, "<") && !span_take(&descr, "|"))
        span_take(&descr, "=");

    static const char *const known[] = {"f8", "f4", "f2", "i8", "i4", "i2",
                                        "i1", "u8", "u4", "u2", "u1", "b1"};
    for (size_t k = 0; k < sizeof known / sizeof *known; k++)
        if (span_equal(descr, span_of(known[k]))) {
            header->kind = known[k][0];
            header->item_size = (size_t)(known[k][1] - '0');
            return true;
        }
    header->is_complex = span_equal(descr, span_of("c16")) || span_equal(descr, span_of("c8"));
    if (header->is_complex) {
        header->kind = 'f';
        header->item_size = span_size(descr) == 3 ? 8 : 4;
        return true;
    }
    const char *what = span_starts(descr, "O") ? "pickled Python objects, which are never loaded"
                       : span_starts(descr, "f") || span_starts(descr, "c")
                           ? "long doubles, whose layout depends on the machine"
                           : "no numbers";
    return reading_refuse(r, "unsupported_matrix",
                          "the array's type '%.*s' holds %s. Save it as float64 or complex128.",
                          SPAN_SHOWN(header->descr), what);
}

static double half_value(uint64_t bits)
{
    int exponent = (int)(bits >> 10 & 31);
    double fraction = (double)(bits & 1023);
    double magnitude = exponent == 31  ? NAN
                       : exponent == 0 ? ldexp(fraction, -24)
                                       : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -magnitude : magnitude;
}

static double float_value(uint64_t bits, size_t size)
{
    union {
        uint64_t bits;
        double wide;
        float narrow;
    } value = {bits};
    return size == 8 ? value.wide : size == 4 ? value.narrow : half_value(bits);
}

static double integer_value(uint64_t bits, const npy_header *header, bool *rounded)
{
    uint64_t sign = header->kind == 'i' ? bits & (uint64_t)1 << (8 * header->item_size - 1) : 0;
    uint64_t magnitude = sign ? 2 * sign - bits : bits;
    double value = (double)magnitude;
    *rounded |= value == 0x1p64 || (uint64_t)value != magnitude;
    return sign ? -value : value;
}

static double number_at(const char *at, const npy_header *header, bool *rounded)
{
    uint64_t bits = load_bits(at, header->item_size, header->big_endian);
    return header->kind == 'f' ? float_value(bits, header->item_size)
                               : integer_value(bits, header, rounded);
}

/* In the file's order: the last axis runs fastest, or with Fortran the first. */
static bool convert_entries(reading *r, const char *at, const npy_header *header, matrix *m)
{
    size_t width = matrix_width(m), row = m->shape.columns * width;
    const struct axis {
        size_t length, step;
    } members = {matrix_members(m), m->shape.rows * row}, rows = {m->shape.rows, row},
      columns = {m->shape.columns, width}, slow = header->fortran_order ? columns : members,
      fast = header->fortran_order ? members : columns;
    bool rounded = false;
    for (size_t s = 0; s < slow.length; s++)
        for (size_t i = 0; i < rows.length; i++)
            for (size_t f = 0; f < fast.length; f++) {
                double *entry = m->entries + s * slow.step + i * rows.step + f * fast.step;
                for (size_t part = 0; part < width; part++, at += header->item_size)
                    entry[part] = number_at(at, header, &rounded);
            }
    return !rounded || reading_warn(r, "integers beyond 2^53 were rounded to the nearest doubles.");
}

static bool check_finite(reading *r, const matrix *m)
{
    size_t width = matrix_width(m), length = m->shape.columns * width;
    for (size_t i = 0; i < m->shape.rows; i++) {
        const double *row = matrix_entry(m, i, 0);
        for (size_t k = 0; k < length; k++)
            if (!isfinite(row[k]) && !reading_skips(r, i, k / width))
                return reading_refuse(
                    r, "not_finite",
                    "row %zu, column %zu is NaN or infinite. Every entry must be finite.", i + 1,
                    k / width + 1);
    }
    return true;
}

static bool read_shape(reading *r, const npy_header *header, matrix_shape *shape)
{
    if (header->dimensions != 2 && header->dimensions != 3)
        return reading_refuse(r, "not_square",
                              "the array is %zu-dimensional, but a matrix has 2 dimensions, and a "
                              "stack of matrices 3. Reshape it.",
                              header->dimensions);
    bool is_stack = header->dimensions == 3;
    if (is_stack && header->shape[0] == 0)
        return reading_refuse(r, "empty_matrix", "the stack has no members. Send at least one.");
    *shape = (matrix_shape){.rows = header->shape[is_stack],
                            .columns = header->shape[is_stack + 1],
                            .count = is_stack ? header->shape[0] : 0,
                            .is_complex = header->is_complex};
    return matrix_check_shape(r, *shape);
}

bool read_npy(reading *r, span file, matrix *m)
{
    npy_header header = {0};
    if (!read_header(r, &file, &header) || !read_type(r, &header) ||
        !read_shape(r, &header, &m->shape))
        return false;
    size_t size =
        matrix_members(m) * m->shape.rows * m->shape.columns * matrix_width(m) * header.item_size;
    if (span_size(file) != size)
        return reading_refuse(r, MALFORMED,
                              "the header announces %zu bytes of data, but %zu follow. Send one "
                              "whole array; with curl, by --data-binary.",
                              size, span_size(file));
    if (!matrix_create(r, m->shape, m))
        return false;
    api_on_huge_pages(m->entries);

    bool is_float = header.kind == 'f';
    if (is_float && header.item_size < 8)
        m->precision = header.item_size == 4 ? 0x1p-24 : 0x1p-11;
    if (is_float && header.item_size == 8 && !header.big_endian && !header.fortran_order)
        memcpy(m->entries, file.at, size);
    else if (!convert_entries(r, file.at, &header, m))
        return false;
    return m->shape.count > 0 || check_finite(r, m);
}
