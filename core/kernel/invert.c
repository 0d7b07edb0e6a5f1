/* Gauss-Jordan elimination with partial pivoting, by rows. At these orders LAPACK costs more. */
#include "kernel/invert.h"

#include <stdint.h>
#include <string.h>

/* Moves column k out and leaves zeros. Returns the row of its largest entry from row k on. */
static size_t take_column(size_t n, bj_scalar *a, size_t k, bj_scalar *restrict column)
{
    for (size_t r = 0; r < n; r++) {
        column[r] = a[r * n + k];
        a[r * n + k] = 0;
    }
    size_t best = k;
    double largest = 0;
    for (size_t r = k; r < n; r++) {
        best = bj_size(column[r]) > largest ? r : best;
        largest = bj_larger(bj_size(column[r]), largest);
    }
    return best;
}

static void exchange_columns(size_t n, bj_scalar *a, size_t first, size_t second)
{
    for (bj_scalar *row = a; first != second && row < a + n * n; row += n) {
        bj_scalar entry = row[first];
        row[first] = row[second];
        row[second] = entry;
    }
}

void bj_invert_small(const bj_kernels *kernels, size_t n, bj_scalar *a, bj_scalar *scratch)
{
    bj_scalar *restrict pivot_row = scratch, *restrict multipliers = scratch + n;
    uint32_t *picks = (uint32_t *)(scratch + 2 * n);
    for (size_t k = 0; k < n; k++) {
        size_t best = picks[k] = (uint32_t)take_column(n, a, k, multipliers);
        bj_scalar inverse = 1 / multipliers[best];
        for (size_t c = 0; c < n; c++)
            pivot_row[c] = bj_times(inverse, a[best * n + c]);
        pivot_row[k] = inverse;
        if (best != k) {
            memcpy(a + best * n, a + k * n, n * sizeof *a);
            multipliers[best] = multipliers[k];
        }
        kernels->subtract_outer(n, pivot_row, multipliers, a);
        memcpy(a + k * n, pivot_row, n * sizeof *a);
    }
    for (size_t k = n; k-- > 0;)
        exchange_columns(n, a, k, picks[k]);
}
