/* The left singular vectors T v / sigma of a table, and their bounds (step 8 of docs/bounds.md). */
#ifndef BJ_PROBLEM_LEFT_VECTORS_H
#define BJ_PROBLEM_LEFT_VECTORS_H

#include "problem/spectrum.h"

/* The spectrum must hold the singular values. Each sine then holds for both of its vectors. Also
 * measures the residual and the orthogonality. */
bj_status bj_find_left_vectors(const bj_table *table, const bj_climb *climb, bj_spectrum *spectrum);
size_t bj_left_vectors_memory(size_t rows, size_t columns, const bj_team *team);

/* Writes a y that is no longer than 1, and returns the c for which T x = c (high + low) y. */
bj_wide bj_weigh_for_table(const bj_table *table, const bj_scalar *x, bj_scalar *y);

#endif
