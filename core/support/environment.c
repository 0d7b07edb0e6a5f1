#include "support/environment.h"

#include <omp.h>

#include <mpfr.h>

bj_environment bj_environment_enter(void)
{
    bj_environment callers = {
        .least_exponent = mpfr_get_emin(), mpfr_get_emax(), omp_get_max_threads()};
    (void)fegetenv(&callers.floating_point);
    (void)fesetenv(FE_DFL_ENV);
    (void)mpfr_set_emin(MPFR_EMIN_DEFAULT);
    (void)mpfr_set_emax(MPFR_EMAX_DEFAULT);
    omp_set_num_threads(1); /* OpenBLAS starts as many as OpenMP would give its caller. */
    return callers;
}

void bj_environment_free(bj_environment *callers)
{
    omp_set_num_threads(callers->blas_threads);
    (void)mpfr_set_emin(callers->least_exponent);
    (void)mpfr_set_emax(callers->greatest_exponent);
    (void)fesetenv(&callers->floating_point);
}
