/* The arithmetic that the proofs assume, whatever the caller has set: rounding to nearest, gradual
 * underflow, no traps, and the full exponent range of MPFR. */
#ifndef BJ_SUPPORT_ENVIRONMENT_H
#define BJ_SUPPORT_ENVIRONMENT_H

#include <fenv.h>

/* The calling thread's own. */
typedef struct bj_environment {
    fenv_t floating_point;
    long least_exponent, greatest_exponent;
    int blas_threads;
} bj_environment;

/* Also keeps OpenBLAS on the calling thread. */
bj_environment bj_environment_enter(void);

/* Restores what was there. */
void bj_environment_free(bj_environment *callers);

#endif
