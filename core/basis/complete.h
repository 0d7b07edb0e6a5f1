#ifndef BJ_BASIS_COMPLETE_H
#define BJ_BASIS_COMPLETE_H

#include "kernel/kernels.h"

/* The n columns of X are orthonormal, but for those whose length is given as 0. Fills those in. */
bj_status bj_complete_basis(size_t n, const bj_wide *lengths, double *x, bj_team *team);

#endif
