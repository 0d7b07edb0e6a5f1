/* Householder's reduction by panels: within one, the matrix is A - V W' - W V', and only at its end
 * is A updated. What remains is one product of A with a vector for each column. */

#include <string.h>

#include "basis/tridiagonal.h"
#include "kernel/kernels.h"
#include "matrix/blas.h"

enum {
    PANEL = 24,
    STRIP = 96,
    MAX_PARTS = 16,
    ROWS_FOR_TWO_PARTS = 512,
};

typedef struct {
    size_t n;
    bj_matrix a;
    bj_scalar *tau;
    bj_tridiagonal *t;
    const bj_kernels *kernels;
    bj_matrix vw;    /* The columns v_0, w_0, v_1, ... */
    bj_matrix wv;    /* Their conjugates, with each pair exchanged. */
    bj_matrix parts; /* Each part's share of A v. */
    bj_scalar dots[2 * PANEL];
} reduction;

static size_t part_count(size_t rows)
{
    return rows < 64 ? 1 : bj_min(2 * bj_ceil_div(rows, ROWS_FOR_TWO_PARTS), MAX_PARTS);
}

/* Parts have equal areas, and but for the last a multiple of four columns. */
static size_t part_start(size_t rows, size_t part)
{
    double share = (double)part / (double)part_count(rows);
    return share == 1 ? rows : (size_t)((double)rows * (1 - sqrt(1 - share))) / 4 * 4;
}

/* Brings column k up to date, and makes the reflector that clears it. It is the panel's i-th. */
static void start_column(reduction *r, size_t k, size_t i)
{
    size_t n = r->n;
    bj_scalar *column = bj_column(r->a, k), *v = bj_column(r->vw, 2 * i);
    bj_gemv(-1, bj_window(r->vw, k, 0, n - k, 2 * i), BJ_AS_IS, bj_at(r->wv, k, 0), n, 1,
            column + k);
    r->tau[k] = bj_make_reflector(n - k - 1, column + k + 1);
    r->t->diagonal[k] = bj_real(column[k]);
    r->t->below[k] = bj_real(column[k + 1]);
    memcpy(v + k + 1, column + k + 1, (n - k - 1) * sizeof *v);
    v[k + 1] = 1;
}

static void multiply_part(reduction *r, size_t k, size_t i, size_t part)
{
    size_t n = r->n, rows = n - k - 1, c = k + 1 + part_start(rows, part);
    size_t end = k + 1 + part_start(rows, part + 1);
    const bj_scalar *v = bj_column(r->vw, 2 * i);
    bj_scalar *y = bj_column(r->parts, part);
    memset(y + c, 0, (n - c) * sizeof *y);
    for (; c + 4 <= end; c += 4)
        r->kernels->four_columns_times(n - c - 4, bj_at(r->a, c, c), r->a.stride, v + c, y + c);
    if (c < end)
        bj_hemv(bj_window(r->a, c, c, n - c, n - c), v + c, y + c);

    size_t parts = part_count(rows), first = 2 * i * part / parts;
    bj_gemv(1, bj_window(r->wv, k + 1, first, rows, 2 * i * (part + 1) / parts - first),
            BJ_TRANSPOSED, v + k + 1, 1, 0, r->dots + first);
}

/* w = tau y - (|tau|^2 / 2) (y'v) v, where y is the current matrix times v. */
static void finish_column(reduction *r, size_t k, size_t i)
{
    size_t top = k + 1, rows = r->n - top;
    bj_scalar *v = bj_at(r->vw, top, 2 * i), *w = bj_at(r->vw, top, 2 * i + 1), tau = r->tau[k];
    memcpy(w, bj_at(r->parts, top, 0), rows * sizeof *w);
    for (size_t part = 1; part < part_count(rows); part++) {
        size_t start = part_start(rows, part);
        bj_add(rows - start, bj_at(r->parts, top + start, part), w + start);
    }
    bj_gemv(-1, bj_window(r->vw, top, 0, rows, 2 * i), BJ_AS_IS, r->dots, 1, 1, w);
    bj_axpby(rows, -bj_abs2(tau) / 2 * bj_dot(rows, w, v), v, tau, w);
    bj_scalar *restrict w_bar = bj_at(r->wv, top, 2 * i), *restrict v_bar = w_bar + r->wv.stride;
    for (size_t row = 0; row < rows; row++) {
        w_bar[row] = bj_conj(w[row]);
        v_bar[row] = bj_conj(v[row]);
    }
}

/* Every thread of the team runs this. */
static void reduce_panel(reduction *r, size_t first, size_t width)
{
    size_t n = r->n;
    for (size_t i = 0, k = first; i <= width; i++, k++) {
#pragma omp master
        {
            if (i > 0)
                finish_column(r, k - 1, i - 1);
            if (i < width)
                start_column(r, k, i);
        }
#pragma omp barrier
#pragma omp for schedule(static)
        for (size_t part = 0; part < (i < width ? part_count(n - k - 1) : 0); part++)
            multiply_part(r, k, i, part);
    }
#pragma omp for schedule(dynamic) nowait
    for (size_t c = first + width; c < n; c += STRIP) {
        size_t columns = bj_min(STRIP, n - c);
        bj_gemm(-1, bj_window(r->vw, c, 0, n - c, 2 * width), BJ_AS_IS,
                bj_window(r->wv, c, 0, columns, 2 * width), BJ_TRANSPOSED, 1,
                bj_window(r->a, c, c, n - c, columns));
    }
}

static size_t work_columns(size_t n)
{
    return 4 * bj_min(PANEL, n) + part_count(n);
}

bj_status bj_tridiagonalize(bj_matrix a, bj_scalar *tau, bj_tridiagonal *t, bj_team *team)
{
    size_t n = t->n, width = 2 * bj_min(PANEL, n);
    BJ_SCOPED bj_scalar *entries = bj_allocate_zeros(n * work_columns(n), sizeof *entries);
    BJ_NEED(entries);
    bj_matrix work = bj_packed(entries, n, work_columns(n));
    reduction r = {
        n,
        a,
        tau,
        t,
        team->kernels,
        .vw = bj_columns(work, 0, width),
        .wv = bj_columns(work, width, width),
        .parts = bj_columns(work, 2 * width, part_count(n)),
    };
    for (size_t first = 0; first + 1 < n && !bj_team_cancelled(team); first += PANEL) {
#pragma omp parallel num_threads((int)bj_min((size_t)team->threads, part_count(n - first)))
        reduce_panel(&r, first, bj_min(PANEL, n - 1 - first));
    }
    t->diagonal[n - 1] = bj_real(*bj_at(a, n - 1, n - 1));
    return bj_team_status(team);
}

size_t bj_tridiagonalization_memory(size_t n)
{
    return bj_matrix_memory(n, work_columns(n));
}
