/* Solving a pair by one positive definite combination of its matrices after another.
 *
 * Cholesky's factorization only suggests that a combination is definite. It is the ladder that
 * proves it, or finds that it is not. */
#ifndef BJ_PROBLEM_DEFINITE_H
#define BJ_PROBLEM_DEFINITE_H

#include "problem/spectrum.h"

/* Refuses the pair unless this one of its matrices is definite. */
bj_status bj_solve_with_definite(bj_work *work, bj_pencil *pencil, bj_role role,
                                 bj_spectrum *spectrum);

bj_status bj_solve_definite_pair(bj_work *work, bj_pencil *pencil, bj_spectrum *spectrum);
size_t bj_definite_solve_memory(const bj_task *task, size_t n, const bj_team *team);

#endif
