#include "basis/reflectors.h"

#include <string.h>

enum {
    PANEL = 64,  /* So many are applied at once, as I - V T V'. */
    STRIP = 256, /* Or half as many, if that would make too few tasks. */
    FEWEST_STRIPS = 6,
};

typedef struct {
    size_t first;
    bj_matrix v, t;
} panel;

/* Each earlier panel has PANEL columns of its own height, and as many rows again for T. */
static size_t panel_start(size_t rows, size_t first)
{
    return first * rows - first * first / 2 + 3 * first * PANEL / 2;
}

static size_t storage_size(size_t rows, size_t count)
{
    size_t side = bj_min(PANEL, count), last = count ? (count - 1) / PANEL * PANEL : 0;
    return panel_start(rows, last) + (rows + side) * side;
}

static panel panel_of(const bj_reflectors *q, size_t index, bj_scalar *storage)
{
    size_t first = index * PANEL, rows = q->v.rows - first;
    size_t side = bj_min(PANEL, q->v.columns), width = bj_min(PANEL, q->v.columns - first);
    bj_scalar *v = storage + panel_start(q->v.rows, first);
    return (panel){first, bj_packed(v, rows, width), bj_packed(v + rows * side, width, width)};
}

/* Writes V out in full, and T from V'V, which is faster than LAPACK's column-by-column way. */
static void form_panel(const bj_reflectors *q, const panel *p)
{
    for (size_t c = 0, k = p->first; c < p->v.columns; c++, k++) {
        bj_scalar *column = memset(bj_column(p->v, c), 0, c * sizeof *column);
        memcpy(column + c, bj_at(q->v, k, k), (p->v.rows - c) * sizeof *column);
        column[c] = 1;
    }
    bj_upper_gram(p->v, p->t);
    for (size_t c = 0; c < p->v.columns; c++) {
        bj_scalar *column = bj_column(p->t, c), tau = q->tau[p->first + c];
        for (size_t r = 0; r < c; r++) {
            bj_scalar sum = 0;
            for (size_t k = r; k < c; k++)
                sum += bj_times(*bj_at(p->t, r, k), column[k]);
            column[r] = bj_times(-tau, sum);
        }
        column[c] = tau;
    }
}

/* The strip's adjoint is multiplied, since GEMM is faster with the long side first. */
static void apply_panel(const panel *p, bj_op op, bj_matrix strip)
{
    bj_scalar entries[STRIP * PANEL];
    bj_matrix x = bj_rows(strip, p->first, p->v.rows);
    bj_matrix product = bj_packed(entries, x.columns, p->v.columns);
    bj_gemm(1, x, BJ_ADJOINT, p->v, BJ_AS_IS, 0, product);
    bj_trmm(p->t, op == BJ_ADJOINT ? BJ_AS_IS : BJ_ADJOINT, product);
    bj_gemm(-1, p->v, BJ_AS_IS, product, BJ_ADJOINT, 1, x);
}

bj_status bj_reflect(const bj_reflectors *q, bj_op op, bj_matrix x, bj_team *team)
{
    assert(x.rows == q->v.rows && (op == BJ_AS_IS || op == BJ_ADJOINT));
    size_t panels = bj_ceil_div(q->v.columns, PANEL);
    if (!panels || !x.columns)
        return BJ_OK;
    BJ_SCOPED bj_scalar *storage = bj_allocate(storage_size(x.rows, q->v.columns), sizeof *storage);
    BJ_NEED(storage);
    size_t strip = x.columns >= FEWEST_STRIPS * STRIP ? STRIP : STRIP / 2;
#pragma omp parallel num_threads(team->threads)
    {
#pragma omp for schedule(dynamic)
        for (size_t k = 0; k < panels; k++) {
            panel p = panel_of(q, k, storage);
            form_panel(q, &p);
        }
#pragma omp for schedule(dynamic)
        for (size_t c = 0; c < x.columns; c += strip)
            for (size_t k = 0; k < panels && !bj_team_cancelled(team); k++) {
                panel p = panel_of(q, op == BJ_ADJOINT ? k : panels - 1 - k, storage);
                apply_panel(&p, op, bj_columns(x, c, bj_min(strip, x.columns - c)));
            }
    }
    return bj_team_status(team);
}

bj_status bj_factor_qr(const bj_reflectors *q, bj_team *team)
{
    bj_matrix a = q->v;
    for (size_t first = 0; first < a.columns; first += PANEL) {
        size_t width = bj_min(PANEL, a.columns - first), rest = first + width;
        bj_scalar work[PANEL];
        bj_reflectors some = {bj_window(a, first, first, a.rows - first, width), q->tau + first};
        bj_factor_qr_panel(some.v, some.tau, work);
        BJ_TRY(bj_reflect(&some, BJ_ADJOINT,
                          bj_window(a, first, rest, a.rows - first, a.columns - rest), team));
    }
    return BJ_OK;
}

size_t bj_reflection_memory(size_t rows, size_t count)
{
    return bj_allocation(storage_size(rows, count), sizeof(bj_scalar));
}
