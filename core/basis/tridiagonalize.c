/* Householder's reduction by panels: within one, the matrix is A - V W' - W V', and only at its end
 * is A updated. What remains is one product of A with a vector for each column. */
#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "basis/tridiagonal.h"
#include "support/memory.h"

enum {
    PANEL = 24,
    STRIP = 96,
    MAX_PARTS = 16,
    ROWS_FOR_TWO_PARTS = 512,
};

typedef struct {
    size_t n;
    double *a, *tau;
    bj_tridiagonal *t;
    const bj_kernels *kernels;
    double *vw, *wv; /* The columns v_0, w_0, v_1, ..., and the same with each pair exchanged. */
    double *parts;   /* Each part's share of A v. */
    double dots[2 * PANEL];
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
    double *column = r->a + k * n, *v = r->vw + 2 * i * n;
    cblas_dgemv(CblasColMajor, CblasNoTrans, (int)(n - k), (int)(2 * i), -1, r->vw + k, (int)n,
                r->wv + k, (int)n, 1, column + k, 1);
    (void)LAPACKE_dlarfg_work((int)(n - k - 1), column + k + 1, column + k + 2, 1, r->tau + k);
    r->t->diagonal[k] = column[k];
    r->t->below[k] = column[k + 1];
    memcpy(v + k + 1, column + k + 1, (n - k - 1) * sizeof *v);
    v[k + 1] = 1;
}

static void multiply_part(reduction *r, size_t k, size_t i, size_t part)
{
    size_t n = r->n, rows = n - k - 1, c = k + 1 + part_start(rows, part);
    size_t end = k + 1 + part_start(rows, part + 1);
    const double *v = r->vw + 2 * i * n;
    double *y = r->parts + part * n;
    memset(y + c, 0, (n - c) * sizeof *y);
    for (; c + 4 <= end; c += 4)
        r->kernels->four_columns_times(n - c - 4, r->a + c + c * n, n, v + c, y + c);
    if (c < end)
        cblas_dsymv(CblasColMajor, CblasLower, (int)(n - c), 1, r->a + c + c * n, (int)n, v + c, 1,
                    1, y + c, 1);

    size_t parts = part_count(rows), first = 2 * i * part / parts;
    cblas_dgemv(CblasColMajor, CblasTrans, (int)rows, (int)(2 * i * (part + 1) / parts - first), 1,
                r->wv + k + 1 + first * n, (int)n, v + k + 1, 1, 0, r->dots + first, 1);
}

/* w = tau y - (tau^2 / 2) (y'v) v, where y is the current matrix times v. */
static void finish_column(reduction *r, size_t k, size_t i)
{
    size_t n = r->n, top = k + 1, rows = n - top;
    double *v = r->vw + 2 * i * n + top, *w = v + n, tau = r->tau[k];
    memcpy(w, r->parts + top, rows * sizeof *w);
    for (size_t part = 1; part < part_count(rows); part++) {
        size_t start = part_start(rows, part);
        cblas_daxpy((int)(rows - start), 1, r->parts + part * n + top + start, 1, w + start, 1);
    }
    cblas_dgemv(CblasColMajor, CblasNoTrans, (int)rows, (int)(2 * i), -1, r->vw + top, (int)n,
                r->dots, 1, 1, w, 1);
    cblas_daxpby((int)rows, -tau * tau / 2 * cblas_ddot((int)rows, w, 1, v, 1), v, 1, tau, w, 1);
    memcpy(r->wv + 2 * i * n + top, w, rows * sizeof *w);
    memcpy(r->wv + (2 * i + 1) * n + top, v, rows * sizeof *v);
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
    for (size_t c = first + width; c < n; c += STRIP)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)(n - c),
                    (int)bj_min(STRIP, n - c), (int)(2 * width), -1, r->vw + c, (int)n, r->wv + c,
                    (int)n, 1, r->a + c + c * n, (int)n);
}

bj_status bj_tridiagonalize(double *a, double *tau, bj_tridiagonal *t, bj_team *team)
{
    size_t n = t->n, panel_size = 2 * bj_min(PANEL, n) * n;
    BJ_SCOPED double *work = bj_allocate_zeros(2 * panel_size + part_count(n) * n, sizeof *work);
    if (!work)
        return BJ_OUT_OF_MEMORY;
    reduction r = {n,  a, tau, t, team->kernels, work, work + panel_size, work + 2 * panel_size,
                   {0}};
    for (size_t first = 0; first + 1 < n && !bj_team_cancelled(team); first += PANEL) {
#pragma omp parallel num_threads((int)bj_min((size_t)team->threads, part_count(n - first)))
        reduce_panel(&r, first, bj_min(PANEL, n - 1 - first));
    }
    t->diagonal[n - 1] = a[n * n - 1];
    return bj_team_status(team);
}
