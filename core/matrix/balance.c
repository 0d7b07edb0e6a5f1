#include "matrix/balance.h"

#include "kernel/kernels.h"
#include "matrix/blas.h"

/* Each pass of Ruiz's iteration halves the exponent of the imbalance, which is at most 2^12. */
enum {
    MAX_PASSES = 16
};

typedef struct {
    double peak, length, sum;
} row_sizes;

static void measure_rows(bj_matrix a, const double *inverse_d, row_sizes *rows, bj_scalar *scratch,
                         const bj_team *team)
{
    size_t n = a.rows;
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < n; k++) {
        bj_scalar *row = scratch + bj_thread_index() * n;
        double peak = team->kernels->rescale(n, bj_column(a, k), inverse_d, inverse_d[k], row);
        /* Until the last pass the squares may leave the range. */
        bool is_plain = peak > 0x1p-400 && peak < 0x1p400;
        double length = is_plain ? sqrt(bj_real(bj_dot(n, row, row))) : bj_norm(n, row);
        rows[k] = (row_sizes){peak, length, bj_sum_of_parts(n, row)};
    }
}

static bool improve(size_t n, const row_sizes *rows, double *inverse_d)
{
    bool changed = false;
    for (size_t k = 0; k < n; k++) {
        int exponent = rows[k].peak > 0 ? ilogb(rows[k].peak) / 2 : 0;
        /* Some sparse patterns would drive the scales apart without end. */
        double inverse = fmin(fmax(ldexp(inverse_d[k], -exponent), 0x1p-520), 0x1p540);
        changed = changed || inverse != inverse_d[k];
        inverse_d[k] = inverse;
    }
    return changed;
}

static bool is_zero(size_t n, const bj_scalar *x)
{
    size_t k = 0;
    while (k < n && x[k] == 0)
        k++;
    return k == n;
}

/* Shortens the rows to 1. A margin covers the rounding and the underflow in their sizes. */
static void finish(bj_matrix a, const row_sizes *rows, bj_balance *h)
{
    size_t n = a.rows;
    double longest = 0x1p-20, heaviest = 0, squares = 0, least = INFINITY, most = 0;
    for (size_t k = 0; k < n; k++)
        if (rows[k].peak > 0) {
            longest = bj_larger(longest, rows[k].length);
            heaviest = bj_larger(heaviest, rows[k].sum);
            squares += rows[k].length * rows[k].length;
            least = fmin(least, h->inverse_d[k]);
            most = bj_larger(most, h->inverse_d[k]);
        }
    if (most == 0)
        least = most = 1;
    double root = (double)bj_power_above(sqrt(longest) * BJ_MARGIN);
    for (size_t k = 0; k < n; k++) {
        bool is_zero_row = rows[k].peak == 0 && is_zero(n, bj_column(a, k));
        h->zero_rows += is_zero_row;
        h->inverse_d[k] = (is_zero_row ? most : h->inverse_d[k]) / root;
    }
    h->norm = (BJ_MARGIN * fmin(sqrt(squares), heaviest) + 0x1p-300) / (root * root);
    h->grading = bj_square((bj_wide)most / least);
}

bj_status bj_balance_make(bj_matrix a, const bj_team *team, bj_balance *balance)
{
    size_t n = a.rows;
    *balance = (bj_balance){.inverse_d = bj_allocate(n, sizeof(double))};
    BJ_SCOPED row_sizes *rows = bj_allocate(n, sizeof *rows);
    BJ_SCOPED bj_scalar *scratch = bj_allocate((size_t)team->threads * n, sizeof *scratch);
    BJ_NEED(balance->inverse_d && rows && scratch);
    for (size_t k = 0; k < n; k++)
        balance->inverse_d[k] = 1;
    measure_rows(a, balance->inverse_d, rows, scratch, team);
    for (int pass = 0; pass < MAX_PASSES && improve(n, rows, balance->inverse_d); pass++)
        measure_rows(a, balance->inverse_d, rows, scratch, team);
    finish(a, rows, balance);
    return BJ_OK;
}

void bj_balance_free(bj_balance *balance)
{
    bj_release(&balance->inverse_d);
}

bj_wide bj_weighted_norm(size_t n, const double *d, const bj_scalar *x)
{
    bj_wide sum = 0;
    for (size_t k = 0; k < n; k++)
        sum += bj_square(d[k]) * bj_wide_abs2(x[k]);
    return sqrtl(sum);
}
