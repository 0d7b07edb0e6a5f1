#include "sweep/panels.h"

#include <stdlib.h>
#include <string.h>

enum {
    NARROW = 32,
    GRAM_CHUNK = 64,
};

bj_status bj_panels_make(const bj_plan *plan, size_t rows, bj_panels *panels)
{
    *panels = (bj_panels){plan, rows, .data = bj_allocate(rows * plan->n, sizeof *panels->data)};
    return panels->data ? BJ_OK : BJ_OUT_OF_MEMORY;
}

void bj_panels_free(bj_panels *panels)
{
    bj_release(&panels->data);
    *panels = (bj_panels){0};
}

void bj_panels_load(bj_panels *panels, size_t first, bj_matrix x, const bj_team *team)
{
    const bj_plan *plan = panels->plan;
#pragma omp parallel for num_threads(team->threads)
    for (size_t block = 0; block < plan->blocks; block++) {
        bj_scalar *entry = bj_panel_row(panels, block, first);
        for (size_t r = 0; r < x.rows; r++)
            for (size_t c = plan->starts[block]; c < plan->starts[block + 1]; c++)
                *entry++ = x.data ? *bj_at(x, r, c) : r == c;
    }
}

void bj_panels_store(const bj_panels *panels, size_t first, bj_matrix x, const bj_team *team)
{
    const bj_plan *plan = panels->plan;
#pragma omp parallel for num_threads(team->threads)
    for (size_t block = 0; block < plan->blocks; block++) {
        const bj_scalar *top = bj_panel_row(panels, block, first);
        for (size_t c = 0, order = plan->orders[block]; c < order; c++)
            for (size_t r = 0; r < x.rows; r++)
                *bj_at(x, r, plan->starts[block] + c) = top[r * order + c];
    }
}

static void transform_two_columns(size_t rows, bj_scalar *restrict x, bj_scalar *restrict y,
                                  const bj_scalar *restrict u)
{
    for (size_t r = 0; r < rows; r++) {
        bj_scalar first = bj_times(u[0], x[r]) + bj_times(u[2], y[r]);
        y[r] = bj_times(u[1], x[r]) + bj_times(u[3], y[r]);
        x[r] = first;
    }
}

static size_t first_row_of(const bj_panels *panels, bj_share share)
{
    size_t chunks = bj_ceil_div(panels->rows, BJ_PANEL_CHUNK);
    return bj_min(bj_share_start(share, chunks) * BJ_PANEL_CHUNK, panels->rows);
}

static size_t end_row_of(const bj_panels *panels, bj_share share)
{
    return first_row_of(panels, (bj_share){share.index + 1, share.count});
}

void bj_panels_transform(bj_panels *panels, bj_pair pair, const bj_scalar *u, bj_share share,
                         bj_scalar *scratch, bj_team *team)
{
    size_t n_i = panels->plan->orders[pair.i];
    size_t n_j = pair.i == pair.j ? 0 : panels->plan->orders[pair.j];
    size_t first = first_row_of(panels, share), end = end_row_of(panels, share);
    if (n_i == 1 && n_j == 1) {
        transform_two_columns(end - first, bj_panel_row(panels, pair.i, first),
                              bj_panel_row(panels, pair.j, first), u);
        return;
    }
    for (size_t row = first; row < end; row += BJ_PANEL_CHUNK) {
        if (n_i + n_j >= BJ_LONG_STEP && bj_team_cancelled(team))
            return;
        size_t count = bj_min(BJ_PANEL_CHUNK, end - row);
        bj_scalar *x_i = bj_panel_row(panels, pair.i, row),
                  *x_j = bj_panel_row(panels, pair.j, row);
        bj_scalar *old_i = memcpy(scratch, x_i, count * n_i * sizeof *x_i);
        bj_scalar *old_j = memcpy(scratch + count * n_i, x_j, count * n_j * sizeof *x_j);
        bj_multiplication product = {
            n_i,
            count,
            u,
            n_i + n_j,
            {{old_i, n_i, 1, n_i, false}, {old_j, n_j, 1, n_j, false}},
            .out = x_i,
            .out_stride = n_i,
        };
        size_t next = bj_min(BJ_PANEL_CHUNK, end - row - count);
        product.ahead = (bj_span){x_i + count * n_i, next * n_i};
        bj_multiply(team->kernels, &product);
        product.ahead = (bj_span){x_j + count * n_j, next * n_j};
        product.rows = product.out_stride = n_j;
        product.left = u + n_i;
        product.out = x_j;
        if (n_j)
            bj_multiply(team->kernels, &product);
    }
}

/* In a chunk of rows, block `to` gains a multiple of block `from`, and announces its next chunk. */
static void shear_chunk(bj_panels *panels, size_t to, size_t from, const bj_scalar *by, size_t row,
                        const bj_team *team)
{
    size_t count = bj_min(BJ_PANEL_CHUNK, panels->rows - row), order = panels->plan->orders[to];
    size_t next = bj_min(BJ_PANEL_CHUNK, panels->rows - row - count);
    bj_scalar *out = bj_panel_row(panels, to, row);
    bj_shear shear = {
        order,
        panels->plan->orders[from],
        count,
        by,
        bj_panel_row(panels, from, row),
        out,
        .ahead = {out + count * order, next * order},
    };
    bj_apply_shear(team->kernels, &shear);
}

void bj_panels_shear(bj_panels *panels, bj_pair pair, const bj_scalar *q, const bj_scalar *p,
                     bj_share share, const bj_team *team)
{
    for (size_t row = first_row_of(panels, share), end = end_row_of(panels, share); row < end;
         row += BJ_PANEL_CHUNK) {
        shear_chunk(panels, pair.i, pair.j, q, row, team);
        shear_chunk(panels, pair.j, pair.i, p, row, team);
    }
}

/* Blocks for which the kernel is unrolled are taken in squares, and other narrow ones in chunks
 * that stay in the first-level cache. */
static size_t gram_chunk(size_t n_i, size_t n_j, size_t rows)
{
    if (n_i < 8 || bj_max(n_i, n_j) > NARROW)
        return rows;
    return n_i == n_j && n_i % 8 == 0 && n_i > 8 ? n_i : GRAM_CHUNK;
}

void bj_panels_gram(const bj_panels *panels, size_t i, size_t j, bj_scalar *out,
                    const bj_team *team)
{
    size_t n = panels->factor_rows, n_i = panels->plan->orders[i], n_j = panels->plan->orders[j];
    size_t chunk = gram_chunk(n_i, n_j, n);
    memset(out, 0, n_i * n_j * sizeof *out);
    for (size_t row = 0; row < n; row += chunk) {
        size_t count = bj_min(chunk, n - row), next = bj_min(chunk, n - row - count);
        const bj_scalar *x = bj_panel_row(panels, i, row), *y = bj_panel_row(panels, j, row);
        for (size_t k = 0; k < next * n_i; k += BJ_MAX_LANES / BJ_PARTS)
            __builtin_prefetch(x + count * n_i + k);
        bj_shear product = {n_i, count, n_j, x, y, out, {y + count * n_j, next * n_j}, true};
        bj_apply_shear(team->kernels, &product);
    }
}
