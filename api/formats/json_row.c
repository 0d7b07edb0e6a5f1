#include "api/formats/json_row.h"

#include <math.h>

size_t json_row_length(span row)
{
    span inside = span_trim((span){row.at + 1, row.end - 1});
    size_t count = !span_empty(inside);
    for (const char *at = inside.at; at + 1 < inside.end; at++)
        count += *at == ',';
    return count;
}

void json_row_fail_length(reading *r, matrix_shape shape, size_t i, size_t length)
{
    if (r->hints.kind == API_SVD_PROBLEM)
        reading_fail(r, "ragged_rows", "row %zu has length %zu, but the first row has length %zu.",
                     i + 1, length, shape.columns);
    else
        reading_fail(r, i == 0 ? "not_square" : "ragged_rows",
                     "row %zu has length %zu, but a square matrix of %zu rows needs %zu. To send "
                     "one half, set triangle to lower or upper.%s",
                     i + 1, length, shape.rows, shape.rows,
                     i == 0 ? " For the singular values of a rectangle, set problem to svd." : "");
}

static bool refuse_entry(reading *r, span document, span text, size_t i, size_t j)
{
    span entry = {skip_spaces(text.at, text.end), NULL};
    for (entry.end = entry.at; entry.end < text.end && !strchr(",]", *entry.end);)
        entry.end++;
    entry = span_trim(entry);
    if (span_empty(entry))
        return scan_refuse(r, document, text.at, "a number");

    double value;
    span rest = entry;
    if (scan_number(&rest, &value) && span_empty(rest))
        return reading_refuse(r, "not_finite",
                              "row %zu, column %zu is %.*s, which is too large for a double. "
                              "Scale the matrix.",
                              i + 1, j + 1, SPAN_SHOWN(entry));
    bool named = span_is(entry, "nan") || span_find(entry, "Inf");
    return reading_refuse(r, named ? "not_finite" : "not_a_number",
                          "row %zu, column %zu is %.*s. Every entry must be a finite JSON number, "
                          "without quotes.%s",
                          i + 1, j + 1, SPAN_SHOWN(entry),
                          *entry.at == '[' ? " A stack has one leading axis, and a complex matrix "
                                             "is {\"real\": rows, \"imag\": rows}."
                                           : "");
}

/* Any number, null, NaN or Infinity. */
static bool take_any_entry(span *text, double *value)
{
    if (scan_number(text, value) || scan_take_nonfinite(text, value))
        return true;
    *value = NAN;
    return span_take(text, "null");
}

bool json_row_read(reading *r, json_text row, matrix_shape shape, size_t i, double *entries)
{
    /* With `triangle`, a row may hold only its part of that half. */
    triangle half = r->hints.triangle;
    size_t n = shape.columns, length = half == BOTH_TRIANGLES ? n : json_row_length(row.value);
    size_t first = half == UPPER_TRIANGLE && length == n - i ? i : 0;
    size_t end = half == LOWER_TRIANGLE && length == i + 1 ? length : n;
    size_t width = shape.is_complex ? 2 : 1;
    span text = {row.value.at + 1, row.value.end};

    for (size_t j = first; j < end; j++) {
        span entry = text;
        double *value = &entries[j * width];
        if (!scan_number(&text, value) || !isfinite(*value)) {
            text = entry;
            if (j == first && scan_take(&text, ']'))
                break;
            /* In a stack, what is not finite fails only its own member. */
            bool may_be_anything = shape.count > 0 || reading_skips(r, i, j);
            if (!may_be_anything || !take_any_entry(&text, value))
                return refuse_entry(r, row.document, entry, i, j);
        }
        if (j + 1 == end && scan_take(&text, ']'))
            return true;
        if (j + 1 < end && scan_take(&text, ','))
            continue;
        if (scan_take(&text, ',') && scan_take(&text, ']'))
            return scan_refuse(r, row.document, text.at - 1, "a number after the comma");
        if (json_row_length(row.value) == end - first)
            return scan_refuse(r, row.document, text.at, "',' or ']'");
        break;
    }
    json_row_fail_length(r, shape, i, json_row_length(row.value));
    return false;
}
