#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "api/formats/reading.h"

static size_t largest_order(const reading *r)
{
    return r->limits->max_n < BJ_MAX_ORDER ? r->limits->max_n : BJ_MAX_ORDER;
}

size_t matrix_most_rows(const reading *r)
{
    size_t max_n = largest_order(r);
    return r->hints.kind == API_SVD_PROBLEM ? max_n * max_n : max_n;
}

/* A rectangle or a stack may have as many entries as the largest square matrix. */
static bool check_entries(reading *r, matrix_shape shape)
{
    size_t max_n = largest_order(r), most = max_n * max_n;
    if (shape.rows > most / shape.columns)
        return reading_refuse(r, "too_large",
                              "it is %zu by %zu, and this server's limit is %zu entries (the "
                              "square of --max-n).",
                              shape.rows, shape.columns, most);
    size_t most_members = most / (shape.rows * shape.columns);
    size_t order = shape.rows < shape.columns ? shape.rows : shape.columns;
    if (shape.count <= most_members && shape.count > API_MAX_STACK_VALUES / order)
        return reading_refuse(r, "too_large",
                              "the stack has %zu members, and the limit is %zu of this shape (%zu "
                              "values in all). Send it in parts.",
                              shape.count, API_MAX_STACK_VALUES / order, API_MAX_STACK_VALUES);
    return shape.count <= most_members ||
           reading_refuse(r, "too_large",
                          "the stack has %zu members, and this server's limit is %zu of this shape "
                          "(as many entries as the square of --max-n). Send it in parts.",
                          shape.count, most_members);
}

static bool check_shape(reading *r, matrix_shape shape)
{
    size_t rows = shape.rows, columns = shape.columns, max_n = largest_order(r);
    if (rows > max_n && columns > max_n)
        return reading_refuse(r, "too_large",
                              "it has %zu rows and %zu columns, and this server's limit is %zu "
                              "(--max-n).",
                              rows, columns, max_n);
    if (rows != columns && r->hints.kind != API_SVD_PROBLEM)
        return reading_refuse(r, "not_square",
                              "%s must be square, but it is %zu by %zu. For singular values, set "
                              "problem to svd.",
                              shape.count ? "a member" : "it", rows, columns);
    if (rows == 0 || columns == 0)
        return reading_refuse(r, "empty_matrix", "it has no %s. Send at least one.",
                              rows == 0 ? "rows" : "columns");
    return check_entries(r, shape);
}

bool matrix_check_shape(reading *r, matrix_shape shape)
{
    bool ok = check_shape(r, shape);
    if (!ok && r->probe)
        *r->probe = shape;
    return ok;
}

bool matrix_create(reading *r, matrix_shape shape, matrix *m)
{
    if (r->probe) {
        *r->probe = shape;
        return reading_refuse(r, "invalid_matrix", "only its shape was wanted.");
    }
    if (!matrix_check_shape(r, shape))
        return false;
    m->shape = shape;
    m->precision = DBL_EPSILON / 2;
    size_t doubles = matrix_members(m) * shape.rows * shape.columns * matrix_width(m);
    if (!reading_reserve(r, doubles * sizeof(double)))
        return false;
    m->entries = calloc(doubles, sizeof(double));
    return m->entries || api_out_of_memory(r->error);
}

void matrix_mirror(matrix *m, triangle from, api_symmetry symmetry)
{
    mirror_matrices(m->entries, matrix_members(m), m->shape.rows, m->shape.is_complex, from,
                    symmetry);
}

bool matrix_add(matrix *m, size_t i, size_t j, const double *value)
{
    double *entry = matrix_entry(m, i, j);
    for (size_t part = 0; part < matrix_width(m); part++) {
        entry[part] = entry[part] == 0 ? value[part] : entry[part] + value[part];
        if (!isfinite(entry[part]))
            return false;
    }
    return true;
}

bool matrix_complete(reading *r, matrix *m, bool has_lower, bool has_upper)
{
    if (has_lower == has_upper || r->hints.triangle || r->hints.kind == API_SVD_PROBLEM)
        return true;
    matrix_mirror(m, has_lower ? LOWER_TRIANGLE : UPPER_TRIANGLE, reading_symmetry(r));
    return reading_warn(r, "only the %s triangle was given, so it was mirrored.",
                        has_lower ? "lower" : "upper");
}

bool matrix_check_finite(reading *r, const matrix *m)
{
    size_t width = matrix_width(m), length = m->shape.columns * width;
    for (size_t i = 0; i < m->shape.rows && m->shape.count == 0; i++) {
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

static bool counts_from_zero(const json_t *labels)
{
    size_t count = json_array_size(labels), last;
    return span_is(span_of(json_string_value(json_array_get(labels, 0))), "0") &&
           span_to_size(span_of(json_string_value(json_array_get(labels, count - 1))), &last) &&
           last == count - 1;
}

bool matrix_settle_labels(reading *r, matrix *m)
{
    size_t n = m->shape.rows;
    if ((m->labels && json_array_size(m->labels) != n) ||
        (m->column_labels && json_array_size(m->column_labels) != m->shape.columns))
        return reading_refuse(r, "invalid_matrix", "it has not one label for each row and column.");
    if (r->hints.kind == API_SVD_PROBLEM || !m->labels || !m->column_labels)
        return true;
    for (size_t i = 0; i < n; i++) {
        const json_t *label = json_array_get(m->labels, i);
        for (size_t j = 0; j < n && !json_equal(label, json_array_get(m->column_labels, i)); j++)
            if (json_equal(label, json_array_get(m->column_labels, j)))
                return reading_refuse(r, "ambiguous_table",
                                      "'%.60s' labels row %zu but column %zu. Put the rows and the "
                                      "columns in the same order.",
                                      json_string_value(label), i + 1, j + 1);
    }
    /* pandas' default index names nothing, and the columns' labels then stand in. */
    if (counts_from_zero(m->labels)) {
        json_decref(m->labels);
        m->labels = NULL;
    }
    return true;
}

void matrix_free(matrix *m)
{
    free(m->entries);
    json_decref(m->labels);
    json_decref(m->column_labels);
    json_decref(m->report);
    *m = (matrix){0};
}
