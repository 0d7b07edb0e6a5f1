#include "basis/eigenbasis.h"

#include <lapacke.h>

#include "prepare/dense.h"
#include "support/memory.h"

bj_status bj_eigenbasis(size_t n, const double *a, bj_wide *values, double *vectors, bj_team *team)
{
    BJ_SCOPED double *w = bj_allocate(n, sizeof *w);
    if (!w)
        return BJ_OUT_OF_MEMORY;
    bj_wide scale = bj_scale_to(bj_largest_entry(n, a, team), 1);
    for (size_t k = 0; k < n * n; k++)
        vectors[k] = (double)(scale * a[k]);
    if (LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', (int)n, vectors, (int)n, w))
        return BJ_NUMERICAL_FAILURE;
    for (size_t k = 0; k < n; k++)
        values[k] = w[k] / scale;
    return BJ_OK;
}
