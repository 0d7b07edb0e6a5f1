/* Approximate eigenpairs of a pencil, in no order, with X'CX near I. */
#ifndef BJ_PENCIL_BASIS_H
#define BJ_PENCIL_BASIS_H

#include "pencil/positions.h"

#define BJ_NO_SLOT UINT32_MAX

typedef struct bj_basis {
    size_t n;
    bj_matrix x;     /* Without data if the method was spared the vectors. */
    bj_wide *values; /* As the sweeps left them. */
    bj_positions positions;

    /* Columns for which doubles are not enough. X holds their roundings. */
    bj_digits precise;
    uint32_t *slots; /* For each column, its place there or BJ_NO_SLOT. */
    /* C is so ill-conditioned that all columns are precise, and inner products must be exact. */
    bool needs_exact_forms;
} bj_basis;

/* It has no vectors yet. On failure free it too. */
bj_status bj_basis_make(size_t n, bj_basis *basis);
size_t bj_basis_memory(size_t n);
void bj_basis_free(bj_basis *basis);

bj_status bj_basis_allocate_vectors(bj_basis *basis);

static inline bool bj_is_precise(const bj_basis *basis, size_t k)
{
    return basis->slots[k] != BJ_NO_SLOT;
}

/* Puts pair sources[k] in place k. */
bj_status bj_basis_permute(bj_basis *basis, const uint32_t *sources);

/* Sorts by the magnitude of the values, and puts the positions there. */
bj_status bj_basis_settle(bj_basis *basis);

/* Keeps only the roundings of the precise columns. */
void bj_basis_forget_digits(bj_basis *basis);

#endif
