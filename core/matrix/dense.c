#include "matrix/dense.h"

#include <string.h>

enum {
    MIRROR_TILE = 32,
    DIVISION_STRIP = 128,
    PRODUCT_TILE = 512,
    LOWER_STRIP = 96,
    LOWER_DEPTH = 1024,
};

static double largest_in_column(bj_matrix a, size_t c)
{
    const double *parts = (const double *)bj_column(a, c);
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < a.rows * BJ_PARTS; k++)
        largest = bj_larger(fabs(parts[k]), largest);
    return largest;
}

double bj_largest_entry(bj_matrix a, const bj_team *team)
{
    double largest = 0;
    if (!team) {
        for (size_t c = 0; c < a.columns; c++)
            largest = bj_larger(largest_in_column(a, c), largest);
        return largest;
    }
#pragma omp parallel for num_threads(team->threads) reduction(max : largest)
    for (size_t c = 0; c < a.columns; c++)
        largest = bj_larger(largest_in_column(a, c), largest);
    return largest;
}

bool bj_is_diagonal(bj_matrix a)
{
    for (size_t c = 0; c < a.columns; c++)
        for (size_t r = c + 1; r < a.rows; r++)
            if (*bj_at(a, r, c) != 0)
                return false;
    return true;
}

void bj_copy(bj_matrix from, bj_matrix to)
{
    assert(from.rows == to.rows && from.columns == to.columns);
    for (size_t c = 0; c < from.columns; c++)
        memcpy(bj_column(to, c), bj_column(from, c), from.rows * sizeof *to.data);
}

void bj_copy_adjoint(bj_matrix from, bj_matrix to)
{
    for (size_t c = 0; c < to.columns; c++) {
        bj_scalar *restrict column = bj_column(to, c);
#pragma omp simd
        for (size_t r = 0; r < to.rows; r++)
            column[r] = bj_conj(*bj_at(from, c, r));
    }
}

void bj_set_zero(bj_matrix a)
{
    for (size_t c = 0; c < a.columns; c++)
        memset(bj_column(a, c), 0, a.rows * sizeof *a.data);
}

void bj_set_identity(bj_matrix a)
{
    for (size_t c = 0; c < a.columns; c++)
        for (size_t r = 0; r < a.rows; r++)
            *bj_at(a, r, c) = r == c;
}

bj_wide bj_copy_scaled(bj_matrix a, double top, bj_matrix copy, const bj_team *team)
{
    bj_wide scale = bj_scale_to(bj_largest_entry(a, team), top);
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < a.columns; c++) {
        memset(bj_column(copy, c), 0, c * sizeof *copy.data);
        for (size_t r = c; r < a.rows; r++)
            *bj_at(copy, r, c) = bj_scaled(*bj_at(a, r, c), scale);
    }
    return scale;
}

void bj_mirror_lower(bj_matrix a, const bj_team *team)
{
#pragma omp parallel for num_threads(team->threads) schedule(static, 1)
    for (size_t first = 0; first < a.rows; first += MIRROR_TILE) {
        size_t last = bj_min(first + MIRROR_TILE, a.rows);
        for (size_t r = 0; r < last; r++)
            for (size_t c = bj_max(first, r + 1); c < last; c++)
                *bj_at(a, r, c) = bj_conj(*bj_at(a, c, r));
        for (size_t k = first; k < last; k++)
            *bj_at(a, k, k) = bj_real(*bj_at(a, k, k));
    }
}

bj_status bj_scatter_rows(const uint32_t *rows, bj_matrix x, const bj_team *team)
{
    BJ_SCOPED bj_scalar *scratch = bj_allocate((size_t)team->threads * x.rows, sizeof *scratch);
    BJ_NEED(scratch);
#pragma omp parallel for num_threads(team->threads)
    for (size_t c = 0; c < x.columns; c++) {
        bj_scalar *column = bj_column(x, c), *old = scratch + bj_thread_index() * x.rows;
        memcpy(old, column, x.rows * sizeof *old);
        for (size_t k = 0; k < x.rows; k++)
            column[rows[k]] = old[k];
    }
    return BJ_OK;
}

/* Follows each cycle of the permutation, with one column to spare. */
bj_status bj_gather_columns(const uint32_t *sources, bj_matrix x)
{
    size_t bytes = x.rows * sizeof *x.data;
    BJ_SCOPED bj_scalar *spare = bj_allocate(x.rows, sizeof *spare);
    BJ_SCOPED bool *placed = bj_allocate_zeros(x.columns, sizeof *placed);
    BJ_NEED(spare && placed);
    for (size_t start = 0; start < x.columns; start++) {
        if (placed[start] || sources[start] == start)
            continue;
        memcpy(spare, bj_column(x, start), bytes);
        for (size_t place = start; !placed[place]; place = sources[place]) {
            size_t source = sources[place];
            memcpy(bj_column(x, place), source == start ? spare : bj_column(x, source), bytes);
            placed[place] = true;
        }
    }
    return BJ_OK;
}

void bj_scale_vector(size_t n, bj_scalar *x, bj_wide factor)
{
    double narrow = (double)factor;
    for (size_t k = 0; narrow == factor && k < n; k++)
        x[k] *= narrow;
    for (size_t k = 0; narrow != factor && k < n; k++)
        x[k] = bj_scaled(x[k], factor);
}

void bj_normalize_columns(bj_matrix x, bj_wide *lengths, const bj_team *team)
{
#pragma omp parallel for num_threads(team->threads)
    for (size_t c = 0; c < x.columns; c++) {
        bj_wide length = sqrtl(bj_sum_of_squares(x.rows, bj_column(x, c)));
        bj_scale_vector(x.rows, bj_column(x, c), length > 0 ? 1 / length : 0);
        if (lengths)
            lengths[c] = length;
    }
}

bj_status bj_multiply_whole(bj_matrix a, bj_op op, bj_matrix b, double beta, bj_matrix c,
                            bj_team *team)
{
    size_t down = bj_ceil_div(c.rows, PRODUCT_TILE), across = bj_ceil_div(c.columns, PRODUCT_TILE);
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t tile = 0; tile < down * across; tile++) {
        size_t row = tile % down * c.rows / down, rows = (tile % down + 1) * c.rows / down - row;
        size_t column = tile / down * c.columns / across;
        size_t columns = (tile / down + 1) * c.columns / across - column;
        bj_matrix left = op == BJ_AS_IS ? bj_rows(a, row, rows) : bj_columns(a, row, rows);
        if (!bj_team_cancelled(team))
            bj_gemm(1, left, op, bj_columns(b, column, columns), BJ_AS_IS, beta,
                    bj_window(c, row, column, rows, columns));
    }
    return bj_team_status(team);
}

bj_status bj_multiply_lower(bj_matrix a, bj_matrix b, bj_matrix c, bj_team *team)
{
    size_t strips = bj_ceil_div(c.columns, LOWER_STRIP), down = bj_ceil_div(c.rows, LOWER_DEPTH);
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t tile = 0; tile < strips * down; tile++) {
        size_t column = tile / down * LOWER_STRIP, row = column + tile % down * LOWER_DEPTH;
        if (row >= c.rows || bj_team_cancelled(team))
            continue;
        size_t rows = bj_min(LOWER_DEPTH, c.rows - row);
        size_t columns = bj_min(LOWER_STRIP, c.columns - column);
        bj_gemm(1, bj_columns(a, row, rows), BJ_ADJOINT, bj_columns(b, column, columns), BJ_AS_IS,
                0, bj_window(c, row, column, rows, columns));
    }
    return bj_team_status(team);
}

bj_status bj_divide(bj_side side, bj_matrix lower, bj_op op, bj_matrix x, bj_team *team)
{
    size_t total = side == BJ_LEFT ? x.columns : x.rows;
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t first = 0; first < total; first += DIVISION_STRIP) {
        size_t count = bj_min(DIVISION_STRIP, total - first);
        if (!bj_team_cancelled(team))
            bj_trsm(side, lower, op,
                    side == BJ_LEFT ? bj_columns(x, first, count) : bj_rows(x, first, count));
    }
    return bj_team_status(team);
}

bj_status bj_divide_both_sides(bj_matrix lower, bj_matrix a, bj_team *team)
{
    bj_mirror_lower(a, team);
    BJ_TRY(bj_divide(BJ_LEFT, lower, BJ_AS_IS, a, team));
    /* The lower triangle takes a third of the work. The longest rows go first. */
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t done = 0; done < a.rows; done += DIVISION_STRIP) {
        size_t end = a.rows - done, count = bj_min(DIVISION_STRIP, end);
        if (!bj_team_cancelled(team))
            bj_trsm(BJ_RIGHT, bj_window(lower, 0, 0, end, end), BJ_ADJOINT,
                    bj_window(a, end - count, 0, count, end));
    }
    bj_mirror_lower(a, team);
    return bj_team_status(team);
}
