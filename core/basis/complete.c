#include "basis/complete.h"

#include <lapacke.h>
#include <string.h>

#include "basis/reflectors.h"
#include "support/memory.h"

static bj_status factor_qr(size_t n, size_t rank, double *a, double *tau, bj_team *team)
{
    bj_status status = BJ_OK;
    for (size_t first = 0; first < rank && !status; first += BJ_REFLECTOR_PANEL) {
        size_t width = bj_min(BJ_REFLECTOR_PANEL, rank - first);
        double *corner = a + first + first * n, work[BJ_REFLECTOR_PANEL];
        (void)LAPACKE_dgeqr2_work(LAPACK_COL_MAJOR, (int)(n - first), (int)width, corner, (int)n,
                                  tau + first, work);
        bj_reflectors panel = {n - first, width, corner, n, tau + first};
        status = bj_reflect(&panel, true, rank - first - width, corner + width * n, team);
    }
    return status;
}

/* The missing columns are the last ones of Q, in the QR factorization of the others. */
bj_status bj_complete_basis(size_t n, const bj_wide *lengths, double *x, bj_team *team)
{
    size_t rank = 0;
    for (size_t c = 0; c < n; c++)
        rank += lengths[c] != 0;
    if (rank == n)
        return BJ_OK;
    BJ_SCOPED double *q = bj_allocate_zeros(n * n + n, sizeof *q);
    if (!q)
        return BJ_OUT_OF_MEMORY;
    double *tau = q + n * n;
    for (size_t c = 0, next = 0; c < n; c++)
        if (lengths[c] != 0)
            memcpy(q + next++ * n, x + c * n, n * sizeof *x);
    for (size_t c = rank; c < n; c++)
        q[c + c * n] = 1;

    bj_status status = factor_qr(n, rank, q, tau, team);
    if (!status)
        status =
            bj_reflect(&(bj_reflectors){n, rank, q, n, tau}, false, n - rank, q + rank * n, team);
    for (size_t c = 0, next = rank; c < n; c++)
        if (lengths[c] == 0)
            memcpy(x + c * n, q + next++ * n, n * sizeof *x);
    return status;
}
