/* One step of Newton's method for all eigenvectors, after Ogita and Aishima. Between groups it is
 * of first order, and a group that is unresolved is solved as a small pencil of its own:
 *
 *     X becomes X W + X E,  with W block diagonal, and E zero within the groups. */
#ifndef BJ_METHOD_CORRECTION_H
#define BJ_METHOD_CORRECTION_H

#include "certify/proof.h"
#include "method/verdict.h"

typedef struct bj_correction {
    const bj_proof *proof; /* The basis must be in its order. */
    bj_matrix *turns;      /* W, for each group. Without data for I. */
    bj_matrix e;           /* Column k is stored over 2^exponents[k]. Borrowed from F. */
    int *exponents;
    bool *is_precise; /* For each column: it is to be held in digits. Its exponent is 0 if not. */
} bj_correction;

/* Moves the positions of the groups that it turns, and uses up F. On failure free it too. */
bj_status bj_correction_make(bj_basis *basis, bj_measurement *measurement, const bj_proof *proof,
                             const bj_verdict *verdict, bj_team *team, bj_correction *correction);
size_t bj_correction_memory(size_t n, const bj_team *team);
void bj_correction_free(bj_correction *correction);

#endif
