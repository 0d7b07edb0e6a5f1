#include "basis/complete.h"

#include <string.h>

#include "basis/reflectors.h"
#include "matrix/dense.h"

/* The missing columns are the next ones of Q, in the QR factorization of the others. */
bj_status bj_complete_basis(const bj_wide *lengths, bj_matrix x, bj_team *team)
{
    size_t rank = 0;
    for (size_t c = 0; c < x.columns; c++)
        rank += lengths[c] != 0;
    if (rank == x.columns)
        return BJ_OK;
    BJ_OWNED(bj_matrix) q = {0};
    BJ_SCOPED bj_scalar *tau = bj_allocate(rank, sizeof *tau);
    BJ_NEED(tau);
    BJ_TRY(bj_matrix_make(x.rows, x.columns, &q));
    bj_set_identity(q);
    for (size_t c = 0, next = 0; c < x.columns; c++)
        if (lengths[c] != 0)
            bj_copy(bj_columns(x, c, 1), bj_columns(q, next++, 1));

    bj_reflectors reflectors = {bj_columns(q, 0, rank), tau};
    BJ_TRY(bj_factor_qr(&reflectors, team));
    BJ_TRY(bj_reflect(&reflectors, BJ_AS_IS, bj_columns(q, rank, x.columns - rank), team));
    for (size_t c = 0, next = rank; c < x.columns; c++)
        if (lengths[c] == 0)
            bj_copy(bj_columns(q, next++, 1), bj_columns(x, c, 1));
    return BJ_OK;
}

size_t bj_completion_memory(size_t rows, size_t columns)
{
    return bj_matrix_memory(rows, columns) + bj_reflection_memory(rows, columns);
}
