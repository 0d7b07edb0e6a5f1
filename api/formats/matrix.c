#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "api/formats/pair_walk.h"
#include "api/formats/reading.h"

bool matrix_check_shape(reading *r, size_t rows, size_t columns)
{
    size_t max_n = r->limits->max_n < BJ_MAX_ORDER ? r->limits->max_n : BJ_MAX_ORDER;
    if (rows > max_n)
        return reading_refuse(r, "too_large",
                              "it has %zu rows, and this server's limit is %zu (--max-n).", rows,
                              max_n);
    if (rows != columns)
        return reading_refuse(r, "not_square", "it must be square, but it is %zu by %zu.", rows,
                              columns);
    return rows > 0 || reading_refuse(r, "empty_matrix", "it has no rows. Send at least one.");
}

bool matrix_create(reading *r, size_t rows, size_t columns, matrix *m)
{
    if (!matrix_check_shape(r, rows, columns) || !reading_reserve(r, rows * rows * sizeof(double)))
        return false;
    m->n = rows;
    m->epsilon = DBL_EPSILON;
    m->entries = calloc(rows * rows, sizeof(double));
    return m->entries || api_out_of_memory(r->error);
}

void matrix_mirror(matrix *m, triangle from)
{
    size_t n = m->n;
    size_t down = from == LOWER_TRIANGLE ? n : 1, across = from == LOWER_TRIANGLE ? 1 : n;
    for (pair_walk at = {.n = n}; pair_walk_next(&at);)
        m->entries[at.j * down + at.i * across] = m->entries[at.i * down + at.j * across];
}

bool matrix_add(matrix *m, size_t i, size_t j, double value)
{
    double *entry = &m->entries[i * m->n + j];
    *entry = *entry == 0 ? value : *entry + value;
    return isfinite(*entry);
}

void matrix_free(matrix *m)
{
    free(m->entries);
    json_decref(m->labels);
    *m = (matrix){0};
}
