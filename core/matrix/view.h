/* A matrix, stored by columns, or a window on one. It is passed by value. */
#ifndef BJ_MATRIX_VIEW_H
#define BJ_MATRIX_VIEW_H

#include <assert.h>

#include "matrix/scalar.h"
#include "support/fail.h"
#include "support/memory.h"

typedef struct bj_matrix {
    bj_scalar *data;
    size_t rows, columns;
    size_t stride; /* From one column to the next. */
} bj_matrix;

static inline bj_scalar *bj_column(bj_matrix a, size_t column)
{
    return a.data + column * a.stride;
}

static inline bj_scalar *bj_at(bj_matrix a, size_t row, size_t column)
{
    return bj_column(a, column) + row;
}

static inline bj_matrix bj_window(bj_matrix a, size_t row, size_t column, size_t rows,
                                  size_t columns)
{
    assert(row + rows <= a.rows && column + columns <= a.columns);
    return (bj_matrix){bj_at(a, row, column), rows, columns, a.stride};
}

static inline bj_matrix bj_columns(bj_matrix a, size_t first, size_t count)
{
    return bj_window(a, 0, first, a.rows, count);
}

static inline bj_matrix bj_rows(bj_matrix a, size_t first, size_t count)
{
    return bj_window(a, first, 0, count, a.columns);
}

/* Sees an array as a matrix whose columns follow each other. */
static inline bj_matrix bj_packed(const bj_scalar *data, size_t rows, size_t columns)
{
    return (bj_matrix){(bj_scalar *)data, rows, columns, rows};
}

/* A matrix that owns its entries, which are left unset. */
static inline bj_status bj_matrix_make(size_t rows, size_t columns, bj_matrix *a)
{
    *a = bj_packed(bj_allocate(rows * columns, sizeof(bj_scalar)), rows, columns);
    return a->data ? BJ_OK : BJ_OUT_OF_MEMORY;
}

static inline size_t bj_matrix_memory(size_t rows, size_t columns)
{
    return bj_allocation(rows * columns, sizeof(bj_scalar));
}

static inline void bj_matrix_free(bj_matrix *a)
{
    bj_release(&a->data);
}

#endif
