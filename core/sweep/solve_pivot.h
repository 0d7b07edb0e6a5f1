#ifndef BJ_SWEEP_SOLVE_PIVOT_H
#define BJ_SWEEP_SOLVE_PIVOT_H

#include "sweep/level.h"

/* Finds a step's transformation, if it needs one, and applies it to its pivot submatrix. */
void bj_solve_pivot(bj_level *level, bj_step *step, bj_scalar *scratch);

#endif
