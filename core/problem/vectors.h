/* The vectors of a spectrum as they are returned, and what is measured on them. */
#ifndef BJ_PROBLEM_VECTORS_H
#define BJ_PROBLEM_VECTORS_H

#include "problem/spectrum.h"

/* Gives each the length that the problem asks for and a positive largest entry, and adds that last
 * rounding to its bound. */
bj_status bj_finish_vectors(const bj_climb *climb, bj_spectrum *spectrum);

/* Makes the largest entry real and positive, and returns what it multiplied by. */
bj_scalar bj_fix_phase(size_t n, bj_scalar *x);

/* The residual and the orthogonality. Precise vectors are measured as rounded, and stay so. */
bj_status bj_measure_defects(bj_climb *climb, bj_spectrum *spectrum);

/* X is in the pencil's coordinates, with the columns that the values name. Without a climb they
 * must have x'Bx = 1. */
bj_status bj_find_sensitivities(const bj_work *work, const bj_pencil *pencil, bj_matrix x,
                                const bj_climb *climb, bj_spectrum *spectrum);

#endif
