/* NumPy's .npy: a magic string, a version, a Python dictionary as text, then the raw array. The
 * dictionary is matched against its three keys and never evaluated. */
#include "api/formats/npy_array.h"

#include <math.h>
#include <stdint.h>

#include "api/json/scan.h"

#define MALFORMED "malformed_npy"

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

static bool take_shape(span *text, npy_array *array)
{
    if (!scan_take(text, '('))
        return false;
    array->count = 1;
    for (array->dimensions = 0; !scan_take(text, ')'); array->dimensions++) {
        span digits = {text->at, text->at};
        while (digits.end < text->end && is_digit(*digits.end))
            digits.end++;
        size_t *length = &array->shape[array->dimensions % 3];
        if (!span_to_size(digits, length))
            return false;
        if (__builtin_mul_overflow(array->count, *length, &array->count))
            array->count = SIZE_MAX;
        text->at = digits.end;
        span_take(text, "L"); /* Python 2 */
        scan_take(text, ',');
    }
    return true;
}

/* Returns a bit for the key that was read, or 0. */
static unsigned take_item(span *text, npy_array *array)
{
    span key;
    if (!take_quoted(text, &key) || !scan_take(text, ':'))
        return 0;
    text->at = skip_spaces(text->at, text->end);
    if (span_is(key, "descr"))
        return take_quoted(text, &array->descr) ? 1 : 0;
    if (span_is(key, "shape"))
        return take_shape(text, array) ? 2 : 0;
    array->fortran_order = span_take(text, "True");
    return span_is(key, "fortran_order") && (array->fortran_order || span_take(text, "False")) ? 4
                                                                                               : 0;
}

static bool parse_dictionary(span text, npy_array *array)
{
    unsigned seen = 0;
    if (!scan_take(&text, '{'))
        return false;
    while (!scan_take(&text, '}')) {
        unsigned item = take_item(&text, array);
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
static bool read_header(reading *r, span *file, npy_array *array)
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
    if (parse_dictionary(dictionary, array))
        return true;
    if (span_find(dictionary, "'descr': ["))
        return reading_refuse(r, "unsupported_matrix",
                              "it is a structured array. Save a plain array of floats.");
    return reading_refuse(r, MALFORMED, "the .npy header cannot be read: %.*s",
                          SPAN_SHOWN(dictionary));
}

static void read_type(npy_array *array)
{
    static const char *const numbers[] = {"f8", "f4", "f2", "i8", "i4", "i2",  "i1",
                                          "u8", "u4", "u2", "u1", "b1", "c16", "c8"};
    span descr = array->descr;
    array->big_endian = span_take(&descr, ">");
    if (!array->big_endian && !span_take(&descr, "<") && !span_take(&descr, "|"))
        span_take(&descr, "=");
    if (span_empty(descr))
        return;
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
        array->holds_numbers |= span_equal(descr, span_of(numbers[k]));
    array->kind = *descr.at++;
    if (!span_to_size(descr, &array->item_size) || array->item_size > INT32_MAX)
        array->item_size = 0;
    array->item_size *= array->kind == 'U' ? 4 : 1;
}

bool npy_open(reading *r, span file, npy_array *array)
{
    *array = (npy_array){0};
    if (!read_header(r, &file, array))
        return false;
    read_type(array);
    array->data = file;
    return true;
}

bool npy_check_numbers(reading *r, const npy_array *array)
{
    const char *what = array->kind == 'O' ? "pickled Python objects, which are never loaded"
                       : array->kind == 'f' || array->kind == 'c'
                           ? "long doubles, whose layout depends on the machine"
                           : "no numbers";
    return array->holds_numbers ||
           reading_refuse(r, "unsupported_matrix",
                          "the array's type '%.*s' holds %s. Save it as float64 or complex128.",
                          SPAN_SHOWN(array->descr), what);
}

bool npy_check_size(reading *r, const npy_array *array)
{
    size_t size;
    if (__builtin_mul_overflow(array->count, array->item_size, &size))
        size = SIZE_MAX;
    return span_size(array->data) == size ||
           reading_refuse(r, MALFORMED,
                          "the header announces %zu bytes of data, but %zu follow. Send one "
                          "whole array; with curl, by --data-binary.",
                          size, span_size(array->data));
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

static double integer_value(uint64_t bits, const npy_array *array, bool *rounded)
{
    uint64_t sign = array->kind == 'i' ? bits & (uint64_t)1 << (8 * array->item_size - 1) : 0;
    uint64_t magnitude = sign ? 2 * sign - bits : bits;
    double value = (double)magnitude;
    *rounded |= value == 0x1p64 || (uint64_t)value != magnitude;
    return sign ? -value : value;
}

static size_t part_size(const npy_array *array)
{
    return array->kind == 'c' ? array->item_size / 2 : array->item_size;
}

static bool holds_floats(const npy_array *array)
{
    return array->kind == 'f' || array->kind == 'c';
}

void npy_number(npy_array *array, size_t index, double *value)
{
    size_t size = part_size(array);
    const char *at = array->data.at + index * array->item_size;
    for (const char *end = at + array->item_size; at < end; at += size) {
        uint64_t bits = load_bits(at, size, array->big_endian);
        *value++ = holds_floats(array) ? float_value(bits, size)
                                       : integer_value(bits, array, &array->was_rounded);
    }
}

bool npy_describe_precision(reading *r, const npy_array *array, matrix *m)
{
    if (holds_floats(array) && part_size(array) < sizeof(double))
        m->precision = part_size(array) == sizeof(float) ? SINGLE_PRECISION : 0x1p-11;
    return !array->was_rounded ||
           reading_warn(r, "integers beyond 2^53 were rounded to the nearest doubles.");
}

bool npy_text(reading *r, const npy_array *array, size_t index, span *text)
{
    const char *at = array->data.at + index * array->item_size;
    *text = (span){at, at + array->item_size};
    if (array->kind == 'U' && !reading_decode(r, text, array->big_endian ? "UTF-32BE" : "UTF-32LE"))
        return false;
    text->end = text->at + strnlen(text->at, span_size(*text));
    return true;
}
