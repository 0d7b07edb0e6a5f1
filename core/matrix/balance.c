#include "matrix/balance.h"

#include <stdlib.h>

#include "kernel/kernels.h"

/* Each pass of Ruiz's iteration halves the exponent of the imbalance, which is at most 2^12. */
enum {
    MAX_PASSES = 16
};

static void set_scale(bj_balanced *h, size_t k, double d)
{
    h->d[k] = d;
    h->inverse_d[k] = 1 / d;
}

/* Finds the largest entry of each row of H, and its length if `lengths` is not NULL. */
static void measure_rows(const bj_balanced *h, double *peaks, double *lengths, bj_scalar *scratch,
                         const bj_team *team)
{
    size_t n = h->n;
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < n; k++) {
        bj_scalar *row = scratch + bj_thread_index() * n;
        peaks[k] =
            team->kernels->rescale(n, bj_column(h->matrix, k), h->inverse_d, h->inverse_d[k], row);
        if (lengths)
            lengths[k] = (double)sqrtl(bj_sum_of_squares(n, row));
    }
}

static bool improve(bj_balanced *h, const double *peaks)
{
    bool changed = false;
    for (size_t k = 0; k < h->n; k++) {
        int exponent = peaks[k] > 0 ? ilogb(peaks[k]) / 2 : 0;
        /* Some sparse patterns would drive the scales apart without end. */
        double d = fmin(fmax(ldexp(h->d[k], exponent), 0x1p-540), 0x1p520);
        changed = changed || d != h->d[k];
        set_scale(h, k, d);
    }
    return changed;
}

/* Shortens the rows to 1, and gives a zero row the smallest scale. */
static void finish(bj_balanced *h, const double *lengths)
{
    double longest = 0, smallest = INFINITY, largest = 0, squares = 0;
    for (size_t k = 0; k < h->n; k++)
        if (lengths[k] > 0) {
            longest = bj_larger(longest, lengths[k]);
            smallest = fmin(smallest, h->d[k]);
            largest = bj_larger(largest, h->d[k]);
            squares += lengths[k] * lengths[k];
        }
    if (largest == 0)
        smallest = largest = 1;
    double margin = 1 + 0x1p-30, root = (double)bj_power_above(sqrt(longest) * margin);
    for (size_t k = 0; k < h->n; k++)
        set_scale(h, k, root * (lengths[k] > 0 ? h->d[k] : smallest));
    h->frobenius = margin * sqrt(squares) / (root * root);
    h->grading = bj_square((bj_wide)largest / smallest);
}

bj_status bj_balance(bj_matrix a, const bj_team *team, bj_balanced *balanced)
{
    size_t n = a.rows;
    *balanced = (bj_balanced){n, a, .d = bj_allocate(2 * n, sizeof(double))};
    BJ_SCOPED double *peaks = bj_allocate(2 * n, sizeof *peaks);
    BJ_SCOPED bj_scalar *scratch = bj_allocate((size_t)team->threads * n, sizeof *scratch);
    BJ_NEED(balanced->d && peaks && scratch);
    double *lengths = peaks + n;
    balanced->inverse_d = balanced->d + n;
    for (size_t k = 0; k < n; k++)
        set_scale(balanced, k, 1);

    for (int pass = 0; pass < MAX_PASSES; pass++) {
        measure_rows(balanced, peaks, NULL, scratch, team);
        if (!improve(balanced, peaks))
            break;
    }
    measure_rows(balanced, peaks, lengths, scratch, team);
    finish(balanced, lengths);
    return BJ_OK;
}

void bj_balanced_free(bj_balanced *balanced)
{
    free(balanced->d);
    *balanced = (bj_balanced){0};
}

bj_wide bj_weighted_norm(size_t n, const double *d, const bj_scalar *x)
{
    bj_wide sum = 0;
    for (size_t k = 0; k < n; k++)
        sum += bj_square(d[k]) * bj_wide_abs2(x[k]);
    return sqrtl(sum);
}
