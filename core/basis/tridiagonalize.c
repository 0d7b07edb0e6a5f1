/* Householder's reduction by panels: within one, the matrix is A - V W' - W V', and only at its end
 * is A updated. What remains is one product of A with a vector for each column.
 *
 * A column takes two stages, each cut into the same number of parts. The few scalars between them
 * are found by every thread for itself, so that none waits for another to do it. */

#include <omp.h>
#include <string.h>

#include "basis/tridiagonal.h"
#include "kernel/kernels.h"
#include "matrix/blas.h"

enum {
    PANEL = 24,
    STRIP = 64,
    MAX_PARTS = 16,
    ROWS_FOR_TWO_PARTS = 512,
    ROWS_FOR_ONE_PART = 128,
};

/* One part's share of v'Av, and of the products of the panel's columns with v. */
typedef struct {
    _Alignas(64) bj_scalar dots[2 * PANEL];
    double form;
} shares;

typedef struct {
    size_t n;
    bj_matrix a;
    bj_scalar *tau;
    bj_tridiagonal *t;
    const bj_kernels *kernels;
    bj_matrix vw;     /* The columns v_0, w_0, v_1, ... */
    bj_matrix wv;     /* The same, with each pair exchanged. */
    bj_matrix images; /* Each part's share of A v. */
    bj_matrix copies; /* Each thread's v. */
    shares shares[MAX_PARTS];
} reduction;

/* The column that is being cleared, as one thread sees it. */
typedef struct {
    size_t top;     /* The first row below the diagonal. */
    size_t earlier; /* The columns of `vw` that are finished. */
    size_t parts;
    bj_scalar *v, tau, beta;
    bj_scalar of_v; /* w = tau (A v - VW dots) + of_v v */
    bj_scalar dots[2 * PANEL];
    bj_scalar weights[2 * PANEL]; /* The next column loses VW times these. */
} column;

static size_t part_count(size_t rows)
{
    if (rows < ROWS_FOR_ONE_PART)
        return 1;
    return bj_min(2 * bj_ceil_div(rows, ROWS_FOR_TWO_PARTS), MAX_PARTS);
}

/* Parts have equal areas, and but for the last a multiple of four columns. */
static size_t first_column(const reduction *r, const column *c, size_t part)
{
    double share = (double)part / (double)c->parts, rows = (double)(r->n - c->top);
    return part == c->parts ? r->n : c->top + (size_t)(rows * (1 - sqrt(1 - share))) / 4 * 4;
}

/* They share the rows below the top one equally. */
static size_t first_row(const reduction *r, const column *c, size_t part)
{
    return c->top + 1 + (r->n - c->top - 1) * part / c->parts;
}

static void make_reflector(const reduction *r, column *c)
{
    size_t rows = r->n - c->top;
    memcpy(c->v + c->top, bj_at(r->a, c->top, c->top - 1), rows * sizeof *c->v);
    c->tau = bj_make_reflector(rows, c->v + c->top);
    c->beta = c->v[c->top];
    c->v[c->top] = 1;
}

/* The columns are taken forwards and backwards in turn, so that the first are still in the cache.
 */
static void multiply_part(reduction *r, const column *c, size_t part)
{
    size_t n = r->n, first = first_column(r, c, part), end = first_column(r, c, part + 1);
    size_t groups = (end - first) / 4, rest = first + 4 * groups;
    bj_scalar *y = bj_column(r->images, part);
    memset(y + first, 0, (n - first) * sizeof *y);
    for (size_t g = 0; g < groups; g++) {
        size_t k = first + 4 * (c->top % 2 ? g : groups - 1 - g);
        r->kernels->four_columns_times(n - k - 4, bj_at(r->a, k, k), r->a.stride, c->v + k, y + k);
    }
    for (size_t k = rest; k < end; k++) {
        y[k] += bj_real(*bj_at(r->a, k, k)) * c->v[k];
        for (size_t row = k + 1; row < n; row++) {
            y[row] += bj_times(*bj_at(r->a, row, k), c->v[k]);
            y[k] += bj_times(bj_conj(*bj_at(r->a, row, k)), c->v[row]);
        }
    }
    r->shares[part].form = bj_real(bj_dot(n - first, c->v + first, y + first));
}

static void project_part(reduction *r, const column *c, size_t part)
{
    size_t first = part ? first_row(r, c, part) : c->top, rows = first_row(r, c, part + 1) - first;
    bj_gemv(1, bj_window(r->wv, first, 0, rows, c->earlier), BJ_ADJOINT, c->v + first, 1, 0,
            r->shares[part].dots);
}

/* w = tau y - (|tau|^2 / 2) (y'v) v, where y is the current matrix times v. */
static void gather_shares(const reduction *r, column *c)
{
    size_t earlier = c->earlier;
    double form = 0;
    memset(c->dots, 0, earlier * sizeof *c->dots);
    for (const shares *s = r->shares; s < r->shares + c->parts; s++) {
        form += s->form;
        for (size_t k = 0; k < earlier; k++)
            c->dots[k] += s->dots[k];
    }
    bj_scalar y_top = 0;
    for (size_t part = 0; part < c->parts && first_column(r, c, part) == c->top; part++)
        y_top += *bj_at(r->images, c->top, part);
    for (size_t k = 0; k < earlier; k++) {
        form -= bj_overlap(c->dots[k], c->dots[k ^ 1]);
        y_top -= bj_times(*bj_at(r->vw, c->top, k), c->dots[k]);
        c->weights[k ^ 1] = bj_conj(*bj_at(r->vw, c->top, k));
    }
    c->of_v = -bj_abs2(c->tau) / 2 * form;
    c->weights[earlier] = bj_conj(bj_times(c->tau, y_top) + c->of_v);
    c->weights[earlier + 1] = 1;
}

/* Finishes v and w in a part's rows, and brings the next column up to date there. */
static void finish_part(const reduction *r, const column *c, size_t part)
{
    size_t first = first_row(r, c, part), end = first_row(r, c, part + 1), rows = end - first;
    size_t bytes = rows * sizeof *c->v;
    bj_scalar *w = bj_column(r->vw, c->earlier + 1);
    memcpy(w + first, bj_at(r->images, first, 0), bytes);
    for (size_t other = 1; other < c->parts; other++) {
        size_t start = bj_max(first, first_column(r, c, other));
        if (start < end)
            bj_add(end - start, bj_at(r->images, start, other), w + start);
    }
    bj_gemv(-1, bj_window(r->vw, first, 0, rows, c->earlier), BJ_AS_IS, c->dots, 1, 1, w + first);
    bj_axpby(rows, c->of_v, c->v + first, c->tau, w + first);
    memcpy(bj_at(r->wv, first, c->earlier), w + first, bytes);
    memcpy(bj_at(r->wv, first, c->earlier + 1), c->v + first, bytes);
    memcpy(bj_at(r->vw, first, c->earlier), c->v + first, bytes);
    memcpy(bj_at(r->a, first, c->top - 1), c->v + first, bytes);
    bj_gemv(-1, bj_window(r->vw, first, 0, rows, c->earlier + 2), BJ_AS_IS, c->weights, 1, 1,
            bj_at(r->a, first, c->top));
}

static void finish_top(const reduction *r, const column *c)
{
    double diagonal = bj_real(*bj_at(r->a, c->top, c->top)) - 2 * bj_real(c->weights[c->earlier]);
    for (size_t k = 0; k < c->earlier; k++)
        diagonal -= bj_overlap(c->weights[k], c->weights[k ^ 1]);
    r->t->diagonal[c->top] = diagonal;
    r->t->below[c->top - 1] = bj_real(c->beta);
    r->tau[c->top - 1] = c->tau;
}

/* Every thread of the team runs this. The panel's first column is up to date, and the one after
 * its last is left so. */
static void reduce_panel(reduction *r, size_t first, size_t width)
{
    size_t n = r->n, thread = bj_thread_index(), threads = (size_t)omp_get_num_threads();
    column c = {.v = bj_column(r->copies, thread), .parts = part_count(n - first)};
    size_t own = thread * c.parts / threads, end = (thread + 1) * c.parts / threads;
    for (c.top = first + 1; c.top <= first + width; c.top++, c.earlier += 2) {
        make_reflector(r, &c);
        for (size_t part = own; part < end; part++)
            project_part(r, &c, part);
        for (size_t part = own; part < end; part++)
            multiply_part(r, &c, c.top % 2 ? part : own + end - 1 - part);
#pragma omp barrier
        gather_shares(r, &c);
        for (size_t part = own; part < end; part++)
            finish_part(r, &c, part);
        if (thread == 0)
            finish_top(r, &c);
#pragma omp barrier
    }
#pragma omp for schedule(dynamic) nowait
    for (size_t k = first + width + 1; k < n; k += STRIP) {
        size_t columns = bj_min(STRIP, n - k);
        bj_gemm(-1, bj_window(r->vw, k, 0, n - k, 2 * width), BJ_AS_IS,
                bj_window(r->wv, k, 0, columns, 2 * width), BJ_ADJOINT, 1,
                bj_window(r->a, k, k, n - k, columns));
    }
}

static size_t work_columns(size_t n)
{
    return 4 * bj_min(PANEL, n) + 2 * part_count(n);
}

bj_status bj_tridiagonalize(bj_matrix a, bj_scalar *tau, bj_tridiagonal *t, bj_team *team)
{
    size_t n = t->n, width = 2 * bj_min(PANEL, n), parts = part_count(n);
    BJ_OWNED(bj_matrix) work = {0};
    BJ_TRY(bj_matrix_make(n, work_columns(n), &work));
    reduction r = {
        n,
        a,
        tau,
        t,
        team->kernels,
        .vw = bj_columns(work, 0, width),
        .wv = bj_columns(work, width, width),
        .images = bj_columns(work, 2 * width, parts),
        .copies = bj_columns(work, 2 * width + parts, parts),
    };
    t->diagonal[0] = bj_real(*a.data);
    for (size_t first = 0; first + 1 < n && !bj_team_cancelled(team); first += PANEL) {
#pragma omp parallel num_threads((int)bj_min((size_t)team->threads, part_count(n - first)))
        reduce_panel(&r, first, bj_min(PANEL, n - 1 - first));
    }
    return bj_team_status(team);
}

size_t bj_tridiagonalization_memory(size_t n)
{
    return bj_matrix_memory(n, work_columns(n));
}
