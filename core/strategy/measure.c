#include <blockjacobi/operators.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <lapacke.h>

#include "strategy/check.h"
#include "strategy/one_thread.h"
#include "support/fail.h"

/* LAPACK reads the transpose, which has the same norm and radius. `work` holds K + 2 rows. */
static lapack_int measure(size_t order, const double *matrix, double *work, double *norm,
                          double *radius)
{
    lapack_int n = (lapack_int)order;
    double *values = work + order * order;
    double *imaginary = values + order;
    memcpy(work, matrix, order * order * sizeof *work);
    lapack_int info =
        LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', n, n, work, n, values, NULL, 1, NULL, 1);
    if (info != 0)
        return info;
    *norm = values[0];

    memcpy(work, matrix, order * order * sizeof *work);
    info =
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, work, n, values, imaginary, NULL, 1, NULL, 1);
    for (size_t k = 0; info == 0 && k < order; k++)
        *radius = fmax(*radius, hypot(values[k], imaginary[k]));
    return info;
}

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

    double *work = malloc((order + 2) * order * sizeof *work);
    int threads = bj_one_thread_begin();
    lapack_int info = work ? measure(order, matrix, work, norm, radius) : LAPACK_WORK_MEMORY_ERROR;
    bj_one_thread_end(threads);
    free(work);
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return bj_fail(error, BJ_OUT_OF_MEMORY, "no memory to measure the operator");
    if (info != 0)
        return bj_fail(error, BJ_NUMERICAL_FAILURE, "LAPACK did not converge on the operator");
    return BJ_OK;
}
