/* Steps whose angles are so small that their products vanish in rounding. They commute, so every
 * ordering gives the same matrix, and all of them together are one large product: X += X Theta. */
#ifndef BJ_SWEEP_TINY_STEPS_H
#define BJ_SWEEP_TINY_STEPS_H

#include "sweep/survey.h"

/* Takes these steps ahead of their sweep, if there are enough to pay for the product. Sets
 * taken[i * blocks + j] for each such pair i <= j, and clears it for the others. */
bj_status bj_take_tiny_steps(bj_iteration *iteration, const bj_survey *survey, bool *taken);
size_t bj_tiny_steps_memory(size_t n, size_t rows, const bj_team *team);

#endif
