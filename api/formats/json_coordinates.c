/* {"format": "coordinate"}: three lists, read in step so that none of them is stored. */
#include <math.h>

#include "api/formats/formats.h"

typedef struct number_list {
    const char *name;
    json_text rest;
    bool ended;
} number_list;

static bool open_list(reading *r, const json_members *members, const char *name, number_list *list)
{
    const json_text *text = scan_member(members, name);
    if (!text || *text->value.at != '[')
        return reading_refuse(r, "invalid_field", "%s must be a list of numbers.", name);
    *list = (number_list){.name = name, .rest = *text};
    list->rest.value.at++;
    list->ended = scan_take(&list->rest.value, ']');
    return true;
}

static bool take_number(reading *r, number_list *list, size_t k, double *value)
{
    span *text = &list->rest.value;
    if (list->ended)
        return reading_refuse(r, "invalid_matrix",
                              "rows, cols and values must have one length, but %s ends after %zu.",
                              list->name, k);
    if (!scan_number(text, value) || !isfinite(*value))
        return reading_refuse(r, "not_a_number", "item %zu of %s is not a finite number.", k + 1,
                              list->name);
    list->ended = scan_take(text, ']');
    return list->ended || scan_take(text, ',') ||
           scan_refuse(r, list->rest.document, text->at, "',' or ']'");
}

static bool take_index(reading *r, number_list *list, size_t k, size_t base, size_t n,
                       size_t *index)
{
    double value;
    if (!take_number(r, list, k, &value))
        return false;
    if (value != floor(value) || value < (double)base || value >= (double)(base + n))
        return reading_refuse(r, "invalid_matrix",
                              "item %zu of %s is %.17g, but indices run from %zu to %zu.%s", k + 1,
                              list->name, value, base, base + n - 1,
                              value == 0 ? " To count from 0, add \"base\": 0." : "");
    *index = (size_t)value - base;
    return true;
}

static bool read_size(const json_text *text, size_t *size)
{
    double value;
    span rest = text->value;
    if (!scan_number(&rest, &value) || !span_empty(rest) || value != floor(value) || value < 0)
        return false;
    *size = (size_t)fmin(value, 0x1p63);
    return true;
}

/* Entries on one side of the diagonal alone can only mean a symmetric matrix's half. */
static bool complete(reading *r, matrix *m, bool has_lower, bool has_upper)
{
    if (has_lower == has_upper || r->hints.triangle)
        return true;
    matrix_mirror(m, has_lower ? LOWER_TRIANGLE : UPPER_TRIANGLE);
    return reading_warn(r, "only the %s triangle was given, so it was mirrored.",
                        has_lower ? "lower" : "upper");
}

bool read_json_coordinates(reading *r, const json_members *members, matrix *m)
{
    size_t n, base = 1;
    const json_text *order = scan_member(members, "n"), *first = scan_member(members, "base");
    if (!order || !read_size(order, &n))
        return reading_refuse(r, "invalid_field", "n must be the order, a whole number.");
    if (first && (!read_size(first, &base) || base > 1))
        return reading_refuse(r, "invalid_field", "base must be 0 or 1.");

    number_list rows, cols, values;
    if (!open_list(r, members, "rows", &rows) || !open_list(r, members, "cols", &cols) ||
        !open_list(r, members, "values", &values) || !matrix_create(r, n, n, m))
        return false;

    bool has_lower = false, has_upper = false;
    for (size_t k = 0; !(rows.ended && cols.ended && values.ended); k++) {
        size_t i, j;
        double value;
        if (!take_index(r, &rows, k, base, n, &i) || !take_index(r, &cols, k, base, n, &j) ||
            !take_number(r, &values, k, &value))
            return false;
        if (!matrix_add(m, i, j, value))
            return reading_refuse(r, "not_finite",
                                  "the sum of repeated entries overflows at item %zu.", k + 1);
        has_lower |= i > j;
        has_upper |= i < j;
    }
    return complete(r, m, has_lower, has_upper);
}
