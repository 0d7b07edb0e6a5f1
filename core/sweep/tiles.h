/* A Hermitian matrix as one triangle of contiguous blocks.
 *
 * Each block is stored by rows or by columns, whichever its last update found natural, and a flag
 * says which. So an update touches one triangle only and transposes nothing.
 *
 * The tiles hold the conjugate of the matrix. Its update multiplies by U^T from the left, as that
 * of the panels does, and its columns are the rows in which a pivot submatrix is stored. */
#ifndef BJ_SWEEP_TILES_H
#define BJ_SWEEP_TILES_H

#include "kernel/kernels.h"
#include "matrix/view.h"
#include "sweep/plan.h"

typedef struct bj_tiles {
    const bj_plan *plan;
    bj_scalar *data;
    size_t *column_starts;
    bool *by_rows; /* For block (i, j) with i >= j, at j * blocks + i. */
} bj_tiles;

/* The entries are left unset. On failure free the tiles too. */
bj_status bj_tiles_make(const bj_plan *plan, bj_tiles *tiles);
size_t bj_tiles_memory(const bj_plan_size *size);
void bj_tiles_free(bj_tiles *tiles);

/* Sets the entries to `scale` times those of the lower triangle of `a`. */
void bj_tiles_load(bj_tiles *tiles, bj_matrix a, bj_wide scale, const bj_team *team);

/* Copies the pivot submatrix of a pair out and in. A pair (i, i) stands for one diagonal block. */
void bj_tiles_get_pivot(const bj_tiles *tiles, bj_pair pair, bj_scalar *a);
void bj_tiles_set_pivot(bj_tiles *tiles, bj_pair pair, const bj_scalar *a);

static inline bj_scalar *bj_tile_data(const bj_tiles *tiles, size_t i, size_t j)
{
    const bj_plan *plan = tiles->plan;
    size_t row = bj_max(i, j), column = bj_min(i, j);
    return tiles->data + tiles->column_starts[column] +
           (plan->starts[row] - plan->starts[column]) * plan->orders[column];
}

static inline bool *bj_tile_flag(const bj_tiles *tiles, size_t i, size_t j)
{
    return &tiles->by_rows[bj_min(i, j) * tiles->plan->blocks + bj_max(i, j)];
}

/* Block (i, j), in either triangle. */
static inline bj_strided bj_tile_read(const bj_tiles *tiles, size_t i, size_t j)
{
    size_t rows = tiles->plan->orders[i], columns = tiles->plan->orders[j];
    bool by_rows = *bj_tile_flag(tiles, i, j) != (i < j);
    return (bj_strided){bj_tile_data(tiles, i, j), rows, by_rows ? columns : 1, by_rows ? 1 : rows,
                        by_rows};
}

/* Block (i, j) or (j, i), whichever lies by columns: a line for each index of block `outer`. */
typedef struct bj_tile_lines {
    bj_scalar *data;
    size_t inner, outer;
} bj_tile_lines;

static inline bj_tile_lines bj_tile_by_lines(const bj_tiles *tiles, size_t i, size_t j)
{
    bool by_rows = *bj_tile_flag(tiles, i, j) != (i < j);
    return (bj_tile_lines){bj_tile_data(tiles, i, j), by_rows ? j : i, by_rows ? i : j};
}

/* Where to write the whole of block (i, j), by columns. */
static inline bj_scalar *bj_tile_write(bj_tiles *tiles, size_t i, size_t j)
{
    *bj_tile_flag(tiles, i, j) = i < j;
    return bj_tile_data(tiles, i, j);
}

/* Stores block (i, j) the other way round. `scratch` holds as many scalars. */
void bj_tile_turn(bj_tiles *tiles, size_t i, size_t j, bj_scalar *scratch);

/* Entry k of the diagonal of block i. */
static inline bj_scalar *bj_tile_diagonal(const bj_tiles *tiles, size_t i, size_t k)
{
    return tiles->data + tiles->column_starts[i] + k * (tiles->plan->orders[i] + 1);
}

static inline size_t bj_pivot_order_of(const bj_plan *plan, bj_pair pair)
{
    return plan->orders[pair.i] + (pair.i == pair.j ? 0 : plan->orders[pair.j]);
}

#endif
