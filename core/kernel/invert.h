#ifndef BJ_KERNEL_INVERT_H
#define BJ_KERNEL_INVERT_H

#include "kernel/kernels.h"

/* Inverts a small packed matrix in place. If it is singular, some entries end up not finite.
 * `scratch` holds 3 n scalars. */
void bj_invert_small(const bj_kernels *kernels, size_t n, bj_scalar *a, bj_scalar *scratch);

#endif
