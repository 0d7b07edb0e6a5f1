/* Complete pivoting must see every entry of every Schur complement, so it cannot be blocked.
 * Instead one pass both updates a column and finds its largest entry. */
#include <cblas.h>

#include "prepare/factor.h"
#include "support/memory.h"

/* (1 + sqrt 17) / 8, which minimizes the bound on growth. */
static const double alpha = 0.6403882032022076;

/* The columns that one thread updates at a time. Their magnitudes fill whole cache lines. */
enum {
    GROUP = 8
};

/* Of a column, kept apart so that the search for a pivot does not touch the matrix. */
typedef struct {
    double diagonal, largest_below;
} magnitudes;

/* Brings the next pivot to index k, and returns its order: 0 if only zeros remain. */
static size_t choose_pivot(bj_factor *factor, size_t k, const magnitudes *sizes)
{
    size_t n = factor->n, best = k, column = k;
    const double *g = factor->g;
    for (size_t c = k + 1; c < n; c++) {
        best = sizes[c].diagonal > sizes[best].diagonal ? c : best;
        column = sizes[c].largest_below > sizes[column].largest_below ? c : column;
    }
    if (!(sizes[best].diagonal < alpha * sizes[column].largest_below)) {
        bj_factor_exchange(factor, k, k, best);
        return g[k + k * n] != 0;
    }
    size_t row = column + 1;
    while (row + 1 < n && fabs(g[row + column * n]) != sizes[column].largest_below)
        row++;
    bj_factor_exchange(factor, k, k, column);
    bj_factor_exchange(factor, k, k + 1, row);
    return 2;
}

/* Turns the part of column k from row `below` on into that of G, and returns sqrt|pivot|. */
static double scale_column(bj_factor *factor, size_t k, size_t below, double pivot)
{
    double root = sqrt(fabs(pivot)), divisor = copysign(root, pivot);
    factor->negative[k] = pivot < 0;
    for (size_t r = below; r < factor->n; r++)
        factor->g[r + k * factor->n] /= divisor;
    return root;
}

/* One rotation diagonalizes the pivot. Its eigenvalues have opposite signs and like sizes. */
static void take_two_columns(bj_factor *factor, size_t k)
{
    double *x = factor->g + k * factor->n, *y = x + factor->n;
    double a = x[k], b = x[k + 1], d = y[k + 1], gap = (d / 2 - a / 2) / b;
    double t = copysign(1, gap) / (fabs(gap) + sqrt(1 + gap * gap));
    double c = 1 / sqrt(1 + t * t), s = t * c;
    cblas_drot((int)(factor->n - k - 2), x + k + 2, 1, y + k + 2, 1, c, -s);
    double first = scale_column(factor, k, k + 2, a - t * b);
    double second = scale_column(factor, k + 1, k + 2, d + t * b);
    x[k] = c * first, y[k] = s * second;
    x[k + 1] = -s * first, y[k + 1] = c * second;
}

static magnitudes update_column(bj_factor *factor, size_t k, size_t order, size_t c,
                                const bj_kernels *kernels)
{
    size_t n = factor->n;
    double *target = factor->g + c + c * n, largest = 0;
    for (size_t p = k; p < k + order; p++) {
        const double *source = factor->g + c + p * n;
        double weight = factor->negative[p] ? -*source : *source;
        *target -= weight * *source;
        largest = kernels->eliminate(n - c - 1, weight, source + 1, target + 1);
    }
    return (magnitudes){fabs(*target), largest};
}

static void update_rest(bj_factor *factor, size_t k, size_t order, magnitudes *sizes,
                        const bj_team *team)
{
    size_t n = factor->n, next = k + order, groups = bj_ceil_div(n, GROUP);
    /* Counted from the end, a column stays with one thread, and so in one cache, at every step. */
#pragma omp parallel for num_threads(team->threads) schedule(static, 1) if (n - next > 256)
    for (size_t from_end = 1; from_end <= groups - next / GROUP; from_end++) {
        size_t first = (groups - from_end) * GROUP;
        for (size_t c = bj_max(first, next); c < bj_min(first + GROUP, n); c++)
            sizes[c] = update_column(factor, k, order, c, team->kernels);
    }
}

bj_status bj_bunch_parlett(bj_factor *factor, bj_team *team)
{
    size_t n = factor->n, k = 0;
    double *g = factor->g;
    BJ_SCOPED magnitudes *sizes = bj_allocate(n, sizeof *sizes);
    BJ_SCOPED size_t *first_missed = bj_allocate(n, sizeof *first_missed);
    if (!sizes || !first_missed)
        return BJ_OUT_OF_MEMORY;
    for (size_t c = 0; c < n; c++) {
        double largest = 0;
        for (size_t r = c + 1; r < n; r++)
            largest = bj_larger(fabs(g[r + c * n]), largest);
        sizes[c] = (magnitudes){fabs(g[c + c * n]), largest};
    }

    for (size_t order = 0; k < n && (order = choose_pivot(factor, k, sizes)); k += order) {
        if (order == 1)
            g[k + k * n] = scale_column(factor, k, k + 1, g[k + k * n]);
        else
            take_two_columns(factor, k);
        first_missed[k] = first_missed[k + order - 1] = k + order;
        update_rest(factor, k, order, sizes, team);
        if (bj_team_cancelled(team))
            return BJ_CANCELLED;
    }
    factor->rank = k;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < k; c++)
        bj_factor_catch_up(factor, c, first_missed[c]);
    return BJ_OK;
}
