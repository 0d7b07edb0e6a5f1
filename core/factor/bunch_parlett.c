/* Complete pivoting must see every entry of every Schur complement, so it cannot be blocked.
 * Instead one pass both updates a column and finds its largest entry. */
#include "factor/bunch_parlett.h"

#include "kernel/kernels.h"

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

    for (size_t c = k + 1; c < n; c++) {
        best = sizes[c].diagonal > sizes[best].diagonal ? c : best;
        column = sizes[c].largest_below > sizes[column].largest_below ? c : column;
    }
    if (!(sizes[best].diagonal < alpha * sizes[column].largest_below)) {
        bj_factor_exchange(factor, k, k, best);
        return bj_real(*bj_at(factor->g, k, k)) != 0;
    }
    size_t row = column + 1;
    while (row + 1 < n && bj_size(*bj_at(factor->g, row, column)) != sizes[column].largest_below)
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
        *bj_at(factor->g, r, k) /= divisor;
    return root;
}

/* One rotation diagonalizes the pivot. Its eigenvalues have opposite signs and like sizes. */
static void take_two_columns(bj_factor *factor, size_t k)
{
    bj_scalar *x = bj_column(factor->g, k), *y = bj_column(factor->g, k + 1), phase = 1;
    double a = bj_real(x[k]), b = bj_amplitude(x[k + 1], &phase), d = bj_real(y[k + 1]);
    double gap = (d / 2 - a / 2) / b;
    double t = copysign(1, gap) / (fabs(gap) + sqrt(1 + gap * gap));
    double c = 1 / sqrt(1 + t * t), s = t * c;
    for (size_t r = k + 2; r < factor->n; r++)
        y[r] = bj_times(y[r], phase);
    bj_rotate(factor->n - k - 2, x + k + 2, y + k + 2, c, -s);
    double first = scale_column(factor, k, k + 2, a - t * b);
    double second = scale_column(factor, k + 1, k + 2, d + t * b);
    x[k] = c * first, y[k] = s * second;
    x[k + 1] = -s * first * phase, y[k + 1] = c * second * phase;
}

static magnitudes update_column(bj_factor *factor, size_t k, size_t order, size_t c,
                                const bj_kernels *kernels)
{
    bj_scalar *target = bj_at(factor->g, c, c);
    double largest = 0;
    for (size_t p = k; p < k + order; p++) {
        const bj_scalar *source = bj_at(factor->g, c, p);
        bj_scalar weight = factor->negative[p] ? -*source : *source;
        *target -= bj_overlap(weight, *source);
        largest = kernels->eliminate(factor->n - c - 1, bj_conj(weight), source + 1, target + 1);
    }
    return (magnitudes){bj_size(*target), largest};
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
    bj_matrix g = factor->g;
    BJ_SCOPED magnitudes *sizes = bj_allocate(n, sizeof *sizes);
    BJ_SCOPED size_t *first_missed = bj_allocate(n, sizeof *first_missed);
    BJ_NEED(sizes && first_missed);
    for (size_t c = 0; c < n; c++) {
        double largest = 0;
        for (size_t r = c + 1; r < n; r++)
            largest = bj_larger(bj_size(*bj_at(g, r, c)), largest);
        sizes[c] = (magnitudes){bj_size(*bj_at(g, c, c)), largest};
    }

    for (size_t order = 0; k < n && (order = choose_pivot(factor, k, sizes)); k += order) {
        if (order == 1)
            *bj_at(g, k, k) = scale_column(factor, k, k + 1, bj_real(*bj_at(g, k, k)));
        else
            take_two_columns(factor, k);
        first_missed[k] = first_missed[k + order - 1] = k + order;
        update_rest(factor, k, order, sizes, team);
        BJ_TRY(bj_team_status(team));
    }
    factor->rank = k;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < k; c++)
        bj_factor_catch_up(factor, c, first_missed[c]);
    return BJ_OK;
}
