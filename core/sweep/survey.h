/* How far the iterated matrix is from diagonal. */
#ifndef BJ_SWEEP_SURVEY_H
#define BJ_SWEEP_SURVEY_H

#include "sweep/iteration.h"

typedef struct bj_survey {
    double *roots;         /* sqrt|a_kk| */
    double *inverse_roots; /* Finite, even where a_kk is zero. */
    double *couplings;     /* For each k, the norm over j of a_kj / sqrt|a_kk a_jj|. */
    bj_wide *block_squares;
    bool *settled; /* At i * blocks + j, for i <= j: that block meets the tolerance. */

    bj_wide off_norm; /* S, without the scale. Not finite if the iteration has broken down. */
    bool converged;
    bool inferred; /* Only `off_norm` and `converged` are known. True at first. */
} bj_survey;

/* On failure free the survey too. */
bj_status bj_survey_make(const bj_plan *plan, bj_survey *survey);
size_t bj_survey_memory(const bj_plan_size *size);
void bj_survey_free(bj_survey *survey);

void bj_survey_take(const bj_iteration *iteration, bj_survey *survey);

/* Infers S from the invariant, the diagonal of G'G and its blocks across the signs, which spares
 * forming the rest. Returns false once S is so small that the subtraction would leave it fewer than
 * seven digits. */
bool bj_survey_infer(const bj_iteration *iteration, bj_survey *survey);

#endif
