#include "basis/eigenbasis.h"

#include "basis/reflectors.h"
#include "basis/tridiagonal.h"
#include "prepare/dense.h"
#include "support/memory.h"

bj_status bj_eigenbasis(size_t n, const double *a, bj_wide *values, double *vectors, bj_team *team)
{
    BJ_SCOPED double *reduced = bj_allocate(n * n, sizeof *reduced);
    BJ_SCOPED double *tau = bj_allocate(3 * n, sizeof *tau);
    if (!reduced || !tau)
        return BJ_OUT_OF_MEMORY;
    bj_tridiagonal t = {n, tau + n, tau + 2 * n};
    bj_wide scale = bj_copy_scaled(n, a, 1, reduced, team);
    bj_status status = bj_tridiagonalize(reduced, tau, &t, team);
    status = status ? status : bj_divide_and_conquer(&t, vectors, team);
    if (status)
        return status;
    for (size_t k = 0; k < n; k++)
        values[k] = t.diagonal[k] / scale;
    bj_reflectors q = {n - 1, n - 1, reduced + 1, n, tau};
    return bj_reflect(&q, false, n, vectors + 1, team);
}
