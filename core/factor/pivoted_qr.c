/* Householder's QR keeps the grading of the columns in any order, and that of the rows if they are
 * sorted. So a tall matrix is first reduced by the blocked method, and only its triangle is
 * pivoted.
 */
#include "factor/pivoted_qr.h"

#include <string.h>

#include "basis/reflectors.h"
#include "support/sort.h"

/* Its square is BJ_TOP. */
static const double longest_column = 0x1p490;

/* The sweeps could not orthogonalize a shorter one, since its inner products underflow. */
static const double shortest_column = 0x1p-450;

/* Copies T with its rows by falling size, and returns the scale. */
static bj_status load(bj_matrix a, const bj_wide *scales, bj_matrix t, bj_wide *scale,
                      const bj_team *team)
{
    BJ_SCOPED bj_wide *keys = bj_allocate_zeros(a.rows, sizeof *keys);
    BJ_SCOPED uint32_t *order = bj_allocate(a.rows, sizeof *order);
    BJ_NEED(keys && order);
    bj_wide largest = 0;
    for (size_t c = 0; c < a.columns; c++) {
        largest = bj_wide_larger(largest, scales[c]);
        for (size_t r = 0; r < a.rows; r++)
            keys[r] = bj_wide_smaller(keys[r], -scales[c] * bj_size(*bj_at(a, r, c)));
    }
    bj_sort_by_key(a.rows, keys, order);
    *scale = longest_column / largest;
#pragma omp parallel for num_threads(team->threads)
    for (size_t c = 0; c < a.columns; c++)
        for (size_t r = 0; r < a.rows; r++)
            *bj_at(t, r, c) = bj_scaled(*bj_at(a, order[r], c), *scale * scales[c]);
    return BJ_OK;
}

static void exchange_columns(bj_matrix t, size_t k, size_t later, bj_factor *factor)
{
    for (size_t r = 0; r < t.rows; r++) {
        bj_scalar entry = *bj_at(t, r, k);
        *bj_at(t, r, k) = *bj_at(t, r, later);
        *bj_at(t, r, later) = entry;
    }
    uint32_t row = factor->rows[k];
    factor->rows[k] = factor->rows[later];
    factor->rows[later] = row;
}

static double length_of(size_t n, const bj_scalar *x)
{
    double squares = bj_real(bj_dot(n, x, x));
    return squares > 0x1p-900 ? sqrt(squares) : bj_norm(n, x);
}

/* Clears column k below the diagonal, and measures what is left of the later ones. */
static void reflect(bj_matrix t, size_t k, double *lengths, const bj_team *team)
{
    size_t height = t.rows - k;
    bj_scalar *v = bj_at(t, k, k), tau = bj_conj(bj_make_reflector(height, v)), diagonal = *v;
    *v = 1;
#pragma omp parallel for num_threads(height < 128 ? 1 : team->threads)
    for (size_t c = k + 1; c < t.columns; c++) {
        bj_scalar *x = bj_at(t, k, c), step = bj_times(tau, bj_dot(height, v, x));
        for (size_t r = 0; r < height; r++)
            x[r] -= bj_times(step, v[r]);
        lengths[c] = length_of(height - 1, x + 1);
    }
    *v = diagonal;
}

static bj_status pivot(bj_matrix t, bj_factor *factor, bj_team *team)
{
    size_t n = t.columns;
    BJ_SCOPED double *lengths = bj_allocate(n, sizeof *lengths);
    BJ_NEED(lengths);
    for (size_t c = 0; c < n; c++)
        lengths[c] = length_of(t.rows, bj_column(t, c));
    for (size_t k = 0; k < n; factor->rank = ++k) {
        size_t longest = k;
        for (size_t c = k; c < n; c++)
            longest = lengths[c] > lengths[longest] ? c : longest;
        if (lengths[longest] < shortest_column)
            break;
        exchange_columns(t, k, longest, factor);
        reflect(t, k, lengths, team);
        BJ_TRY(bj_team_status(team));
    }
    return BJ_OK;
}

bj_status bj_factor_gram(bj_matrix a, const bj_wide *scales, bj_factor *factor, bj_team *team)
{
    size_t n = a.columns;
    bj_wide scale = 1;
    BJ_OWNED(bj_matrix) copy = {0};
    BJ_SCOPED bj_scalar *tau = bj_allocate(n, sizeof *tau);
    BJ_NEED(tau);
    BJ_TRY(bj_matrix_make(a.rows, n, &copy));
    BJ_TRY(load(a, scales, copy, &scale, team));
    bj_factor_reset(factor, scale * scale);

    bj_matrix t = copy;
    if (a.rows > 2 * n) {
        BJ_TRY(bj_factor_qr(&(bj_reflectors){copy, tau}, team));
        t = bj_rows(copy, 0, n);
        for (size_t c = 0; c < n; c++)
            bj_set_zero(bj_window(t, c + 1, c, n - c - 1, 1));
    }
    BJ_TRY(pivot(t, factor, team));
    for (size_t c = 0; c < n; c++)
        for (size_t r = 0; r < n; r++)
            *bj_at(factor->g, r, c) = r >= c && c < factor->rank ? bj_conj(*bj_at(t, c, r)) : 0;
    return BJ_OK;
}

size_t bj_gram_factor_memory(size_t rows, size_t columns)
{
    size_t sorting =
        bj_allocation(rows, sizeof(bj_wide)) + 2 * bj_allocation(rows, sizeof(uint32_t));
    return bj_matrix_memory(rows, columns) + bj_max(sorting, bj_reflection_memory(rows, columns));
}
