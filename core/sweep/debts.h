/* Gentleman's fast Givens transformations, by blocks. They halve the arithmetic of an update.
 *
 * An update multiplies two block rows Y by W = U^T. Here each block row may owe a square factor:
 * the true Y_i is E_i times what is stored. A step splits what is now due as
 *
 *     W diag(E_i, E_j) = diag(new E_i, new E_j) [I 0; P I] [I Q; 0 I],
 *
 * applies only the two shears, and owes the rest. If that would leave a factor far from unitary, it
 * pays in full instead. The diagonal blocks of the tiles never owe anything. */
#ifndef BJ_SWEEP_DEBTS_H
#define BJ_SWEEP_DEBTS_H

#include "sweep/iteration.h"

typedef struct bj_debts {
    const bj_iteration *iteration;
    bj_scalar *factors; /* NULL where the blocks are such that owing would not gain. */
    size_t slot;        /* The room for one factor. */
    bool *owes;         /* Otherwise the block's factor is I. */
} bj_debts;

/* Packed by columns, or all NULL. */
typedef struct bj_shears {
    bj_scalar *q, *p, *q_adjoint, *p_adjoint;
} bj_shears;

/* On failure free the debts too. */
bj_status bj_debts_make(const bj_iteration *iteration, bj_debts *debts);
size_t bj_debts_memory(const bj_plan_size *size);
void bj_debts_free(bj_debts *debts);

/* Turns a pivot submatrix as it is stored into the true one. Here and below, `scratch` holds twice
 * the scalars of that matrix, and three more for each of its rows. */
void bj_debts_reveal(const bj_debts *debts, bj_pair pair, bj_scalar *a, bj_scalar *scratch);

/* Replaces a step's W by what is to be applied, and its new pivot submatrix by what is to be
 * stored. If that is shears, they are returned, and lie in the room of `w`. */
bj_shears bj_debts_renew(bj_debts *debts, bj_pair pair, bj_scalar *w, bj_scalar *a,
                         bj_scalar *scratch);

/* Hands over a block's factor, to be applied as `w`. Returns false if it owes nothing. */
bool bj_debts_call_in(bj_debts *debts, size_t block, bj_scalar *w);

#endif
