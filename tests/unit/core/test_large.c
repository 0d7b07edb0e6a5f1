/* Orders that reach the blocked and parallel code. A Kronecker product of matrices with few bits is
 * exact, so its spectrum is known from those of its factors. */
#include "checks.h"

enum {
    P = 17,
    Q = 16,
    N = P * Q,
};

static double *with_few_bits(size_t n, double *a)
{
    for (size_t k = 0; k < n * n; k++)
        a[k] = a[k] != 0 ? ldexp(round(ldexp(a[k], 24 - ilogb(a[k]))), ilogb(a[k]) - 24) : 0;
    return a;
}

static int by_high(const void *a, const void *b)
{
    long double x = ((const exact_value *)a)->high, y = ((const exact_value *)b)->high;
    return (x > y) - (x < y);
}

static double *kronecker(const double *x, const double *y)
{
    double *a = zero_matrix(N);
    for (size_t r = 0; r < N; r++)
        for (size_t c = 0; c < N; c++)
            a[r + c * N] = x[r / Q + c / Q * P] * y[r % Q + c % Q * Q];
    return a;
}

static void multiply_spectra(const bj_problem *left, const bj_problem *right, exact_value *exact)
{
    exact_value *x = exact_spectrum(left), *y = exact_spectrum(right);
    for (size_t k = 0; k < N; k++) {
        long double product = x[k / Q].high * y[k % Q].high;
        exact[k] = (exact_value){product, 0, fabsl(product) * 0x1p-62L};
    }
    qsort(exact, N, sizeof *exact, by_high);
    free(x);
    free(y);
}

static void assert_same_bits(const bj_problem *problem, bj_options options, const bj_result *one)
{
    options.threads = 3;
    bj_result three = solve(problem, &options);
    assert_int_equal(three.sweeps, one->sweeps);
    assert_memory_equal(three.off_norms, one->off_norms, (one->sweeps + 1) * sizeof(double));
    assert_memory_equal(three.eigenvalues, one->eigenvalues, N * sizeof(double));
    assert_memory_equal(three.error_bounds, one->error_bounds, N * sizeof(double));
    assert_memory_equal(three.eigenvectors, one->eigenvectors, (size_t)N * N * sizeof(double));
    bj_result_free(&three);
}

static void assert_same_values_alone(const bj_problem *problem, bj_options options,
                                     const exact_value *exact, double error)
{
    options.vectors = options.certify = false;
    bj_result result = solve(problem, &options);
    assert_null(result.eigenvectors);
    assert_null(result.error_bounds);
    assert_at_most(worst_relative_error(N, exact, result.eigenvalues), error);
    bj_result_free(&result);
}

typedef struct {
    const char *name;
    bj_method method, ran;
    double condition, grading; /* Of each factor, in decades. */
    bool indefinite, singular, has_b, has_signature;
    double error;
    size_t most_sweeps; /* 0 for any number. */
} example;

static example examples[] = {
    {"auto, ill-conditioned", BJ_AUTO, BJ_PRECONDITIONED, 6, 0, .error = 1e-14},
    {"auto, past 1 / u", BJ_AUTO, BJ_PRECONDITIONED, 12, 0, true, .error = 1e-14},
    {"auto, graded", BJ_AUTO, BJ_PRECONDITIONED, 0.3, 30, .error = 1e-14},
    {"auto, strongly graded", BJ_AUTO, BJ_J_JACOBI, 0.3, 60, .error = 5e-14},
    {"auto, graded and ill-conditioned", BJ_AUTO, BJ_PRECONDITIONED, 4, 30, true, .error = 1e-13},
    {"auto, singular", BJ_AUTO, BJ_PRECONDITIONED, 1, 0, .singular = true, .error = 1e-14},
    {"auto, pair", BJ_AUTO, BJ_PRECONDITIONED, 4, 3, true, .has_b = true, .error = 1e-13},
    {"auto, graded pair", BJ_AUTO, BJ_PRECONDITIONED, 1, 15, .has_b = true, .error = 1e-13, 3},
    {"auto, signature", BJ_AUTO, BJ_PRECONDITIONED, 3, 3, .has_signature = true, .error = 1e-13},
    {"jacobi", BJ_JACOBI, BJ_JACOBI, 0.5, 0, true, .error = 1e-13},
    {"jacobi, graded", BJ_JACOBI, BJ_JACOBI, 0.5, 20, .error = 1e-13},
    {"j-jacobi, indefinite", BJ_J_JACOBI, BJ_J_JACOBI, 0.5, 0, true, .error = 1e-13},
    {"j-jacobi, singular", BJ_J_JACOBI, BJ_J_JACOBI, 0.5, 0, .singular = true, .error = 1e-13},
    {"j-jacobi, signature", BJ_J_JACOBI, BJ_J_JACOBI, 0.5, 9, .has_signature = true,
     .error = 1e-13},
};

static double *draw_factor(bj_random *random, size_t n, const example *e, bool indefinite)
{
    double *h = conditioned_matrix(random, n, e->condition, indefinite);
    return with_few_bits(n, grade(random, n, e->grading, h));
}

static void check_example(void **state)
{
    const example *e = *state;
    bj_random random = {(uint64_t)(e - examples)};
    double *x = draw_factor(&random, P, e, e->indefinite), *y = draw_factor(&random, Q, e, false);
    double *bx = e->has_b ? draw_factor(&random, P, e, false) : NULL;
    double *by = e->has_b ? draw_factor(&random, Q, e, false) : NULL;
    for (size_t k = 0; e->singular && k < P; k++)
        x[k * P] = x[k] = k ? x[k + P] : x[1 + P]; /* Index 0 repeats index 1. */
    double *a = kronecker(x, y), *b = e->has_b ? kronecker(bx, by) : NULL;
    bj_problem problem = {N, a, b, e->has_signature, (size_t)7 * Q};
    exact_value exact[N];
    multiply_spectra(&(bj_problem){P, x, bx, e->has_signature, 7}, &(bj_problem){Q, y, .b = by},
                     exact);

    bj_options options = options_for(e->method);
    bj_result result = solve(&problem, &options);
    assert_int_equal(result.method, e->ran);
    assert_int_equal(result.kernel, e->method == BJ_J_JACOBI ? BJ_STAGED : BJ_FULL);
    assert_true(!e->most_sweeps || result.sweeps <= e->most_sweeps);
    assert_decomposes(&problem, &result, b || e->has_signature ? 1e-10 : 1e-13);
    assert_bounds_hold(&result, exact);
    assert_at_most(worst_relative_error(N, exact, result.eigenvalues), e->error);
    assert_at_most(widest_relative_bound(N, exact, result.error_bounds), 1e-9);
    assert_same_bits(&problem, options, &result);
    assert_same_values_alone(&problem, options, exact, e->error);

    bj_result_free(&result);
    double *owned[] = {x, y, bx, by, a, b};
    for (size_t k = 0; k < COUNT(owned); k++)
        free(owned[k]);
}

int main(void)
{
    struct CMUnitTest tests[COUNT(examples)];
    for (size_t k = 0; k < COUNT(examples); k++)
        tests[k] =
            (struct CMUnitTest){examples[k].name, check_example, .initial_state = &examples[k]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
