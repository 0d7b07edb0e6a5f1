#include <blockjacobi/operators.h>

#include <math.h>

#include "matrix/real_lapack.h"
#include "strategy/check.h"
#include "strategy/one_thread.h"
#include "support/fail.h"

bj_status bj_operator_measure(size_t order, const double *matrix, double *norm, double *radius,
                              bj_error *error)
{
    *norm = *radius = 0;
    bj_status status = bj_operator_order_check(order, error);
    if (status != BJ_OK || order == 0)
        return status;
    for (size_t k = 0; k < order * order; k++)
        if (!isfinite(matrix[k]))
            return bj_fail(error, BJ_NOT_FINITE, "entry (%zu, %zu) of the operator is not finite",
                           k / order + 1, k % order + 1);

    /* LAPACK reads the transpose, which has the same norm and radius. */
    int threads = bj_one_thread_begin();
    status = bj_norm_and_radius(bj_packed(matrix, order, order), norm, radius);
    bj_one_thread_end(threads);
    if (status == BJ_OUT_OF_MEMORY)
        return bj_fail(error, BJ_OUT_OF_MEMORY, "no memory to measure the operator");
    if (status != BJ_OK)
        return bj_fail(error, BJ_NUMERICAL_FAILURE, "LAPACK did not converge on the operator");
    return BJ_OK;
}
