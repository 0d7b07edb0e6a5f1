/* One matrix u A + v B of the pencil, balanced and rounded to doubles, and what factoring it proves
 * (step 9 of docs/bounds.md). */
#ifndef BJ_CERTIFY_MEMBER_H
#define BJ_CERTIFY_MEMBER_H

#include "certify/measurement.h"
#include "factor/factor.h"

/* The exact matrix is omega S omega, and the factor holds the lower triangle of S up to `error`, in
 * the 2-norm. */
typedef struct bj_member {
    const bj_pencil *pencil;
    bj_wide *omega;
    bj_factor factor;
    bj_wide error;
    bj_wide slack, trace; /* Once it is proven that S >= L L' + slack I, with |L|_F^2 <= trace. */
} bj_member;

/* The mix times `sign`. On failure free the member too. */
bj_status bj_member_make(const bj_pencil *pencil, bj_mix mix, double sign, const bj_team *team,
                         bj_member *member);
void bj_member_free(bj_member *member);

/* The exact matrix gains weights[k] c c' for each exact column c of C X. `masses` is used up. */
void bj_member_add_masses(bj_member *member, bj_matrix masses, const bj_column_facts *facts,
                          const bj_wide *weights, const bj_team *team);

/* Returns BJ_NOT_POSITIVE_DEFINITE if it cannot show that the matrix is. */
bj_status bj_member_prove_definite(bj_member *member, bj_team *team);

/* After that: r' M^-1 r <= forms[k], for each exact residual r. `residuals` is used up. */
bj_status bj_member_bound_forms(const bj_member *member, bj_matrix residuals,
                                const bj_column_facts *facts, bj_team *team, bj_wide *forms);

/* At least so many of its eigenvalues are negative, and not many fewer than lie below -2 shift in
 * S. */
bj_status bj_member_count_negative(bj_member *member, double shift, bj_team *team, size_t *count);

#endif
