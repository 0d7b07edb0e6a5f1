/* More threads than OpenBLAS was built for. */
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#include <cblas.h>
#include <cmocka.h>

#include "matrix/blas.h"
#include "support/blas_gate.h"

enum {
    THREADS = 300
};

static atomic_uint inside, most_inside;

/* Stands between the core and OpenBLAS, and stays long enough for the others to arrive. */
/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
__typeof__(cblas_dgemv) __real_cblas_dgemv, __wrap_cblas_dgemv;

void __wrap_cblas_dgemv(CBLAS_ORDER order, CBLAS_TRANSPOSE op, blasint m, blasint n, double alpha,
                        const double *a, blasint stride, const double *x, blasint x_step,
                        double beta, double *y, blasint y_step)
{
    unsigned now = ++inside, most = most_inside;
    while (most < now && !atomic_compare_exchange_weak(&most_inside, &most, now))
        ;
    nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
    __real_cblas_dgemv(order, op, m, n, alpha, a, stride, x, x_step, beta, y, y_step);
    inside--;
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void *multiply(void *product)
{
    bj_matrix a = {.data = &(double){2}, .rows = 1, .columns = 1, .stride = 1};
    bj_gemv(1, a, BJ_AS_IS, &(double){3}, 1, 0, product);
    return NULL;
}

static void threads_beyond_the_limit_wait(void **state)
{
    (void)state;
    pthread_t threads[THREADS];
    double products[THREADS] = {0};
    for (size_t k = 0; k < THREADS; k++)
        assert_int_equal(pthread_create(&threads[k], NULL, multiply, &products[k]), 0);
    for (size_t k = 0; k < THREADS; k++) {
        pthread_join(threads[k], NULL);
        assert_true(products[k] == 6);
    }
    assert_in_range(most_inside, 2, bj_blas_seats(openblas_get_config()));
}

static void the_limit_is_the_builds_own(void **state)
{
    (void)state;
    assert_int_equal(bj_blas_seats("OpenBLAS 0.3.21 USE_OPENMP Haswell MAX_THREADS=64"), 64);
    assert_int_equal(bj_blas_seats("OpenBLAS 0.3.21 Haswell SINGLE_THREADED"), 1);
}

static void the_openmp_build_is_linked(void **state)
{
    (void)state;
    assert_int_equal(openblas_get_parallel(), OPENBLAS_OPENMP);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_beyond_the_limit_wait),
        cmocka_unit_test(the_limit_is_the_builds_own),
        cmocka_unit_test(the_openmp_build_is_linked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
