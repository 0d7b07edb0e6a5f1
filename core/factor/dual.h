/* The small entries of the eigenvectors of a graded matrix.
 *
 * A normalized column of the orthogonal G is an eigenvector with errors of about u in every entry.
 * In a row much longer than that column the true entry is far smaller than u, and x'Ax depends on
 * it. The dual basis G^-T has the same directions, and is accurate in just those rows. */
#ifndef BJ_FACTOR_DUAL_H
#define BJ_FACTOR_DUAL_H

#include "factor/factor.h"

/* Takes such entries of X from the dual basis, wherever the two agree to about `tolerance`. `d` has
 * the lengths of the factor's rows. The factor must have full rank, and is used up. */
bj_status bj_sharpen_by_dual(bj_factor *factor, const double *d, const bj_wide *values,
                             double tolerance, bj_matrix x, bj_team *team);
size_t bj_dual_memory(size_t n);

#endif
