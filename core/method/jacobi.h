/* The two-sided block Jacobi method of section 2.1. */
#ifndef BJ_METHOD_JACOBI_H
#define BJ_METHOD_JACOBI_H

#include "task/course.h"

/* Sweeps the Hermitian matrix in the lower triangle of `a`, and leaves its eigenvalues. If
 * `vectors` is set, the transformations multiply X, which stands for I if it has no data. X is
 * released while they run, and so is `spent`, which may be NULL. */
bj_status bj_jacobi(bj_course *course, bj_matrix a, bj_wide scale, bj_matrix *spent, bool vectors,
                    bj_matrix *x, bj_wide *values, bj_team *team);
size_t bj_jacobi_memory(const bj_options *options, size_t n, const bj_team *team);

#endif
