/* The approximate eigenbasis from which `preconditioned` starts: orthogonal to working precision,
 * with eigenvalues that are right only relative to the largest. */
#ifndef BJ_BASIS_EIGENBASIS_H
#define BJ_BASIS_EIGENBASIS_H

#include "kernel/kernels.h"

bj_status bj_eigenbasis(size_t n, const double *a, bj_wide *values, double *vectors, bj_team *team);

#endif
