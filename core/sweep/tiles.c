#include "sweep/tiles.h"

#include <stdlib.h>
#include <string.h>

#include "matrix/dense.h"

bj_status bj_tiles_make(const bj_plan *plan, bj_tiles *tiles)
{
    *tiles = (bj_tiles){.plan = plan};
    tiles->column_starts = bj_allocate(plan->blocks, sizeof *tiles->column_starts);
    tiles->by_rows = bj_allocate_zeros(plan->blocks * plan->blocks, sizeof *tiles->by_rows);
    BJ_NEED(tiles->column_starts && tiles->by_rows);
    size_t size = 0;
    for (size_t j = 0; j < plan->blocks; j++) {
        tiles->column_starts[j] = size;
        size += (plan->n - plan->starts[j]) * plan->orders[j];
    }
    tiles->data = bj_allocate(size, sizeof *tiles->data);
    return tiles->data ? BJ_OK : BJ_OUT_OF_MEMORY;
}

size_t bj_tiles_memory(const bj_plan_size *size)
{
    return bj_allocation(size->n * (size->n + size->pivot) / 2 + size->n, sizeof(bj_scalar)) +
           size->blocks * size->blocks;
}

void bj_tiles_free(bj_tiles *tiles)
{
    bj_release(&tiles->data);
    free(tiles->column_starts);
    free(tiles->by_rows);
    *tiles = (bj_tiles){0};
}

static void load_block(bj_tiles *tiles, bj_matrix a, size_t i, size_t j, bj_wide scale)
{
    const bj_plan *plan = tiles->plan;
    bj_scalar *first = bj_tile_write(tiles, i, j), *out = first;
    double narrow = isnormal((double)scale) && (double)scale == scale ? (double)scale : 1;
    for (size_t c = plan->starts[j]; c < plan->starts[j + 1]; c++) {
        for (size_t r = plan->starts[i]; r < c; r++)
            *out++ = narrow * *bj_at(a, c, r);
        for (size_t r = bj_max(plan->starts[i], c); r < plan->starts[i + 1]; r++)
            *out++ = narrow * bj_conj(*bj_at(a, r, c));
    }
    for (; narrow != scale && first < out; first++)
        *first = bj_scaled(*first, scale);
}

void bj_tiles_load(bj_tiles *tiles, bj_matrix a, bj_wide scale, const bj_team *team)
{
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t j = 0; j < tiles->plan->blocks; j++)
        for (size_t i = j; i < tiles->plan->blocks; i++)
            load_block(tiles, a, i, j, scale);
}

void bj_tile_turn(bj_tiles *tiles, size_t i, size_t j, bj_scalar *scratch)
{
    bj_tile_lines tile = bj_tile_by_lines(tiles, i, j);
    size_t length = tiles->plan->orders[tile.inner], lines = tiles->plan->orders[tile.outer];
    memcpy(scratch, tile.data, length * lines * sizeof *scratch);
    bj_copy_adjoint(bj_packed(scratch, length, lines),
                    bj_packed(bj_tile_write(tiles, tile.outer, tile.inner), lines, length));
}

static void get_block(const bj_tiles *tiles, size_t i, size_t j, bj_scalar *corner, size_t stride)
{
    bj_strided block = bj_tile_read(tiles, i, j);
    size_t columns = tiles->plan->orders[j];
    for (size_t c = 0; c < columns; c++)
        for (size_t r = 0; r < block.depth; r++)
            corner[r + c * stride] = bj_strided_entry(&block, r, c);
}

static void set_block(bj_tiles *tiles, size_t i, size_t j, const bj_scalar *corner, size_t stride)
{
    bj_scalar *out = bj_tile_write(tiles, i, j);
    size_t rows = tiles->plan->orders[i], columns = tiles->plan->orders[j];
    for (size_t c = 0; c < columns; c++)
        memcpy(out + c * rows, corner + c * stride, rows * sizeof *out);
}

void bj_tiles_get_pivot(const bj_tiles *tiles, bj_pair pair, bj_scalar *a)
{
    size_t order = bj_pivot_order_of(tiles->plan, pair), leading = tiles->plan->orders[pair.i];
    get_block(tiles, pair.i, pair.i, a, order);
    if (pair.i == pair.j)
        return;
    get_block(tiles, pair.j, pair.i, a + leading, order);
    get_block(tiles, pair.i, pair.j, a + leading * order, order);
    get_block(tiles, pair.j, pair.j, a + leading * (order + 1), order);
}

void bj_tiles_set_pivot(bj_tiles *tiles, bj_pair pair, const bj_scalar *a)
{
    size_t order = bj_pivot_order_of(tiles->plan, pair), leading = tiles->plan->orders[pair.i];
    set_block(tiles, pair.i, pair.i, a, order);
    if (pair.i == pair.j)
        return;
    set_block(tiles, pair.j, pair.i, a + leading, order);
    set_block(tiles, pair.j, pair.j, a + leading * (order + 1), order);
}
