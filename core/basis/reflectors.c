#include "basis/reflectors.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "support/memory.h"

enum {
    PANEL = BJ_REFLECTOR_PANEL,
    STRIP = 128,
};

typedef struct {
    size_t first;
    int rows, width;
    double *v, *t;
} panel;

static panel panel_of(const bj_reflectors *q, size_t index, double *storage)
{
    size_t first = index * PANEL, side = bj_min(PANEL, q->count);
    /* Each earlier panel has PANEL columns of its own height, and as many rows again for T. */
    double *v = storage + first * q->rows - first * first / 2 + 3 * first * PANEL / 2;
    return (panel){first, (int)(q->rows - first), (int)bj_min(PANEL, q->count - first), v,
                   v + (q->rows - first) * side};
}

/* Writes V out in full, and T from V'V, which is faster than LAPACK's column-by-column way. */
static void form_panel(const bj_reflectors *q, const panel *p)
{
    size_t rows = (size_t)p->rows, width = (size_t)p->width;
    for (size_t c = 0; c < width; c++) {
        double *column = memset(p->v + c * rows, 0, c * sizeof *column);
        memcpy(column + c, q->v + (p->first + c) * (q->stride + 1), (rows - c) * sizeof *column);
        column[c] = 1;
    }
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, p->width, p->rows, 1, p->v, p->rows, 0, p->t,
                p->width);
    for (size_t c = 0; c < width; c++) {
        double *column = p->t + c * width, tau = q->tau[p->first + c];
        for (size_t r = 0; r < c; r++) {
            double sum = 0;
            for (size_t k = r; k < c; k++)
                sum += p->t[r + k * width] * column[k];
            column[r] = -tau * sum;
        }
        column[c] = tau;
    }
}

/* The strip's transpose is multiplied, since GEMM is faster with the long side first. */
static void apply_panel(const panel *p, bool transpose, int columns, double *x, int stride)
{
    double product[STRIP * PANEL];
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, columns, p->width, p->rows, 1,
                x + p->first, stride, p->v, p->rows, 0, product, columns);
    cblas_dtrmm(CblasColMajor, CblasRight, CblasUpper, transpose ? CblasNoTrans : CblasTrans,
                CblasNonUnit, columns, p->width, 1, p->t, p->width, product, columns);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, p->rows, columns, p->width, -1, p->v,
                p->rows, product, columns, 1, x + p->first, stride);
}

bj_status bj_reflect(const bj_reflectors *q, bool transpose, size_t columns, double *x,
                     bj_team *team)
{
    size_t panels = bj_ceil_div(q->count, PANEL);
    if (!panels)
        return BJ_OK;
    size_t side = bj_min(PANEL, q->count), last = (panels - 1) * PANEL;
    size_t size = last * q->rows - last * last / 2 + 3 * last * PANEL / 2 + (q->rows + side) * side;
    BJ_SCOPED double *storage = bj_allocate(size, sizeof *storage);
    if (!storage)
        return BJ_OUT_OF_MEMORY;
#pragma omp parallel num_threads(team->threads)
    {
#pragma omp for schedule(dynamic)
        for (size_t k = 0; k < panels; k++) {
            panel p = panel_of(q, k, storage);
            form_panel(q, &p);
        }
#pragma omp for schedule(dynamic)
        for (size_t c = 0; c < columns; c += STRIP)
            for (size_t k = 0; k < panels && !bj_team_cancelled(team); k++) {
                panel p = panel_of(q, transpose ? k : panels - 1 - k, storage);
                apply_panel(&p, transpose, (int)bj_min(STRIP, columns - c), x + c * q->stride,
                            (int)q->stride);
            }
    }
    return bj_team_status(team);
}
