/* {"format": "coordinate"}: three or four lists, read in step so that none of them is stored. */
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
    bool is_number = scan_number(text, value);
    if (!is_number || !isfinite(*value))
        return reading_refuse(
            r, is_number || scan_take_nonfinite(text, value) ? "not_finite" : "not_a_number",
            "item %zu of %s is not a finite number.", k + 1, list->name);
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

static bool take_size(span *text, size_t *size)
{
    double value;
    if (!scan_number(text, &value) || value != floor(value) || value < 0)
        return false;
    *size = (size_t)fmin(value, 0x1p63);
    return true;
}

static bool read_size(const json_text *text, size_t *size)
{
    span rest = text->value;
    return take_size(&rest, size) && span_empty(rest);
}

static bool read_shape(reading *r, const json_members *members, matrix_shape *shape)
{
    const json_text *order = scan_member(members, "n"), *sides = scan_member(members, "shape");
    if (!sides) {
        if (!order || !read_size(order, &shape->rows))
            return reading_refuse(r, "invalid_field", "n must be the order, a whole number.");
        shape->columns = shape->rows;
        return true;
    }
    span rest = sides->value;
    return (!order && scan_take(&rest, '[') && take_size(&rest, &shape->rows) &&
            scan_take(&rest, ',') && take_size(&rest, &shape->columns) && scan_take(&rest, ']')) ||
           reading_refuse(r, "invalid_field", "shape must be [rows, columns], in place of n.");
}

typedef struct entry_lists {
    number_list rows, cols, real, imaginary;
} entry_lists;

static bool open_values(reading *r, const json_members *members, entry_lists *lists,
                        bool *is_complex)
{
    const json_text *values = scan_member(members, "values");
    *is_complex = values && *values->value.at == '{';
    lists->imaginary.ended = true;
    if (!*is_complex)
        return open_list(r, members, "values", &lists->real);
    json_members parts;
    return scan_members(r, *values, &parts) && open_list(r, &parts, "real", &lists->real) &&
           open_list(r, &parts, "imag", &lists->imaginary) &&
           (parts.count == 2 ||
            reading_refuse(r, "unknown_field", "values may have only the fields real and imag."));
}

static bool have_ended(const entry_lists *lists)
{
    return lists->rows.ended && lists->cols.ended && lists->real.ended && lists->imaginary.ended;
}

static bool read_entries(reading *r, entry_lists *lists, size_t base, matrix *m)
{
    bool has_lower = false, has_upper = false;
    for (size_t k = 0; !have_ended(lists); k++) {
        size_t i, j;
        double value[2] = {0};
        if (!take_index(r, &lists->rows, k, base, m->shape.rows, &i) ||
            !take_index(r, &lists->cols, k, base, m->shape.columns, &j) ||
            !take_number(r, &lists->real, k, &value[0]) ||
            (m->shape.is_complex && !take_number(r, &lists->imaginary, k, &value[1])))
            return false;
        if (!matrix_add(m, i, j, value))
            return reading_refuse(r, "not_finite",
                                  "the sum of repeated entries overflows at item %zu.", k + 1);
        has_lower |= i > j;
        has_upper |= i < j;
    }
    return matrix_complete(r, m, has_lower, has_upper);
}

bool read_json_coordinates(reading *r, const json_members *members, matrix *m)
{
    matrix_shape shape = {0};
    if (!read_shape(r, members, &shape))
        return false;
    size_t base = 1;
    const json_text *first = scan_member(members, "base");
    if (first && (!read_size(first, &base) || base > 1))
        return reading_refuse(r, "invalid_field", "base must be 0 or 1.");

    entry_lists lists = {0};
    return open_list(r, members, "rows", &lists.rows) &&
           open_list(r, members, "cols", &lists.cols) &&
           open_values(r, members, &lists, &shape.is_complex) && matrix_create(r, shape, m) &&
           read_entries(r, &lists, base, m);
}
