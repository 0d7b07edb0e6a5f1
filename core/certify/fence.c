/* If A - sigma I + W W' is positive definite, and W has m columns, then at most m eigenvalues of A
 * lie below sigma. Cholesky's factorization shows that, up to its known backward error. */
#include "certify/fence.h"

#include "factor/cholesky.h"
#include "matrix/product.h"

enum {
    STRIP = 96
};

static void add_outer_products(bj_matrix w, bj_matrix m, const bj_team *team)
{
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t c = 0; c < m.columns; c += STRIP) {
        size_t width = bj_min(STRIP, m.columns - c);
        bj_gemm(1, bj_rows(w, c, m.rows - c), BJ_AS_IS, bj_rows(w, c, width), BJ_ADJOINT, 1,
                bj_window(m, c, c, m.rows - c, width));
    }
}

bj_status bj_prove_fence(const bj_pencil *pencil, const bj_basis *basis, bool is_top, bj_wide next,
                         bj_team *team, bj_fence *fence)
{
    size_t n = pencil->n, count = basis->n;
    double sign = is_top ? -1 : 1;
    *fence = (bj_fence){is_top, -sign * INFINITY};
    BJ_OWNED(bj_factor) factor = {0};
    BJ_OWNED(bj_matrix) w = {0};
    BJ_TRY(bj_factor_make(n, &factor));
    BJ_TRY(bj_matrix_make(n, count, &w));
    bj_wide scale = sign * bj_copy_scaled(pencil->a.matrix, 1, factor.g, team);
    bj_wide lowest = INFINITY, highest = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        lowest = bj_wide_smaller(lowest, scale * basis->values[k]);
        highest = bj_wide_larger(highest, scale * basis->values[k]);
    }
    double sigma = (double)(scale * next - (scale * next - highest) / 8), trace = 0;
    bj_copy(basis->x, w);
    bj_scale_vector(n * count, w.data, sqrtl(2 * bj_wide_larger(sigma - lowest, 0)));
    for (size_t c = 0; c < n; c++) {
        if (is_top)
            bj_scale_vector(n - c, bj_at(factor.g, c, c), -1);
        *bj_at(factor.g, c, c) -= sigma;
    }
    add_outer_products(w, factor.g, team);
    for (size_t c = 0; c < n; c++)
        trace += fabs(bj_real(*bj_at(factor.g, c, c)));

    bj_factor_reset(&factor, 1);
    bj_status status = bj_cholesky(&factor, false, team);
    if (status)
        return status == BJ_NOT_POSITIVE_DEFINITE ? BJ_OK : status;
    bj_wide terms = 2 * (bj_wide)n + fabs(sigma) + bj_sum_of_squares(n * count, w.data);
    bj_wide error = bj_sum_error(count + 2, BJ_UNIT_ROUNDOFF) * terms +
                    2 * bj_sum_error(n + 2, BJ_UNIT_ROUNDOFF) * trace + 0x1p-500;
    fence->value = (sigma - BJ_MARGIN * error) / scale;
    return BJ_OK;
}
