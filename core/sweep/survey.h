/* How far the iterated matrix is from diagonal. */
#ifndef BJ_SWEEP_SURVEY_H
#define BJ_SWEEP_SURVEY_H

#include "sweep/iteration.h"

typedef struct bj_survey {
    double *roots;     /* sqrt|a_kk| */
    double *couplings; /* For each k, the norm over j of a_kj / sqrt|a_kk a_jj|. */
    bj_wide *block_squares;

    bj_wide off_norm; /* S, without the scale. Not finite if the iteration has broken down. */
    bool converged;
} bj_survey;

/* On failure free the survey too. */
bj_status bj_survey_make(const bj_plan *plan, bj_survey *survey);
void bj_survey_free(bj_survey *survey);

void bj_survey_take(const bj_iteration *iteration, bj_survey *survey);

#endif
