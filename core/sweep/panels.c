#include "sweep/panels.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

enum {
    NARROW = 32,
    GRAM_CHUNK = 64,
};

bj_status bj_panels_make(const bj_plan *plan, size_t rows, bj_panels *panels)
{
    *panels = (bj_panels){plan, rows, bj_allocate(rows * plan->n, sizeof *panels->data)};
    return panels->data ? BJ_OK : BJ_OUT_OF_MEMORY;
}

void bj_panels_free(bj_panels *panels)
{
    free(panels->data);
    *panels = (bj_panels){0};
}

void bj_panels_load(bj_panels *panels, size_t first, const double *x, const bj_team *team)
{
    const bj_plan *plan = panels->plan;
#pragma omp parallel for num_threads(team->threads)
    for (size_t block = 0; block < plan->blocks; block++) {
        double *entry = bj_panel_row(panels, block, first);
        for (size_t r = 0; r < plan->n; r++)
            for (size_t c = plan->starts[block]; c < plan->starts[block + 1]; c++)
                *entry++ = x ? x[r + c * plan->n] : r == c;
    }
}

void bj_panels_store(const bj_panels *panels, size_t first, double *x, const bj_team *team)
{
    const bj_plan *plan = panels->plan;
#pragma omp parallel for num_threads(team->threads)
    for (size_t block = 0; block < plan->blocks; block++) {
        const double *top = bj_panel_row(panels, block, first);
        for (size_t c = 0, order = plan->orders[block]; c < order; c++)
            for (size_t r = 0; r < plan->n; r++)
                x[r + (plan->starts[block] + c) * plan->n] = top[r * order + c];
    }
}

static void transform_two_columns(size_t rows, double *restrict x, double *restrict y,
                                  const double *restrict u)
{
    for (size_t r = 0; r < rows; r++) {
        double first = u[0] * x[r] + u[2] * y[r];
        y[r] = u[1] * x[r] + u[3] * y[r];
        x[r] = first;
    }
}

void bj_panels_transform(bj_panels *panels, bj_pair pair, const double *u, double *scratch,
                         bj_team *team)
{
    size_t n_i = panels->plan->orders[pair.i];
    size_t n_j = pair.i == pair.j ? 0 : panels->plan->orders[pair.j];
    if (n_i == 1 && n_j == 1) {
        transform_two_columns(panels->rows, bj_panel_row(panels, pair.i, 0),
                              bj_panel_row(panels, pair.j, 0), u);
        return;
    }
    for (size_t row = 0; row < panels->rows; row += BJ_PANEL_CHUNK) {
        if (n_i + n_j >= BJ_LONG_STEP && bj_team_cancelled(team))
            return;
        size_t count = bj_min(BJ_PANEL_CHUNK, panels->rows - row);
        double *x_i = bj_panel_row(panels, pair.i, row), *x_j = bj_panel_row(panels, pair.j, row);
        double *old_i = memcpy(scratch, x_i, count * n_i * sizeof *x_i);
        double *old_j = memcpy(scratch + count * n_i, x_j, count * n_j * sizeof *x_j);
        bj_multiplication product = {
            n_i,
            count,
            u,
            n_i + n_j,
            {{old_i, n_i, 1, n_i}, {old_j, n_j, 1, n_j}},
            .out = x_i,
            .out_stride = n_i,
        };
        size_t next = bj_min(BJ_PANEL_CHUNK, panels->rows - row - count);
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

/* Narrow panels are taken in chunks that stay in the first-level cache while the kernel passes over
 * them. The sums go to and fro between two arrays, and end in `out`. */
void bj_panels_gram(const bj_panels *panels, size_t i, size_t j, double *out, const bj_team *team)
{
    size_t n = panels->plan->n, n_i = panels->plan->orders[i], n_j = panels->plan->orders[j];
    bool narrow = n_i >= 8 && bj_max(n_i, n_j) <= NARROW;
    size_t chunk = narrow ? GRAM_CHUNK : n, left = bj_ceil_div(n, chunk);
    _Alignas(64) double spare[NARROW * NARROW];
    bj_multiplication product = {n_i, n_j, .left_stride = n_i, .out_stride = n_i};
    for (size_t row = 0; row < n; row += chunk) {
        product.left = bj_panel_row(panels, i, row);
        product.right[0] = (bj_view){bj_panel_row(panels, j, row), bj_min(chunk, n - row), n_j, 1};
        product.addend = product.out;
        product.out = --left % 2 ? spare : out;
        bj_multiply(team->kernels, &product);
    }
}
