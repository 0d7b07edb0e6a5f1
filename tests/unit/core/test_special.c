/* Degenerate matrices, and input that must be refused. */
#include <float.h>

#include "checks.h"

static void solve_every_way(size_t n, double *a, const double *wanted, double limit)
{
    bj_problem problem = {n, .a = a};
    for (size_t k = 0; k < 3 * COUNT(all_methods); k++) {
        bj_options options = options_for(all_methods[k / 3]);
        options.block_size = k % 3 == 2 ? n : k % 3;
        bj_result result = solve(&problem, &options);
        assert_decomposes(&problem, &result, 1e-15 * (double)(n + 20));
        for (size_t e = 0; e < n; e++) {
            assert_at_most(fabs(result.eigenvalues[e] - wanted[e]), result.error_bounds[e]);
            assert_at_most(result.error_bounds[e], limit);
        }
        bj_result_free(&result);
    }
}

TEST(order_one_and_zero)
{
    solve_every_way(1, (double[]){-7}, (double[]){-7}, 1e-14);
    solve_every_way(1, (double[]){0}, (double[]){0}, 0);
    solve_every_way(5, (double[25]){0}, (double[5]){0}, 0);
}

TEST(rank_one_and_repeated_eigenvalues)
{
    enum {
        N = 70
    };
    for (int shift = -1; shift <= 1; shift++) {
        double *a = zero_matrix(N), wanted[N];
        for (size_t k = 0; k < (size_t)N * N; k++)
            a[k] = 1 + (k / N == k % N ? shift : 0);
        for (size_t k = 0; k < N; k++)
            wanted[k] = shift + (k == N - 1 ? N : 0);
        solve_every_way(N, a, wanted, 1e-11);
        free(a);
    }
}

TEST(the_ends_of_the_range)
{
    const double sizes[] = {DBL_MAX / 8, DBL_MIN, 0x1p-1040};
    for (size_t k = 0; k < COUNT(sizes); k++) {
        double x = sizes[k];
        solve_every_way(2, (double[]){2 * x, 4 * x, 4 * x, 2 * x}, (double[]){-2 * x, 6 * x},
                        1e-13 * x + 2 * DBL_TRUE_MIN);
    }
}

TEST(a_diagonal_matrix_keeps_its_bits)
{
    const double sorted[] = {-DBL_MAX, -0.1, 0, DBL_TRUE_MIN, 3e-308, 0.7, DBL_MAX};
    double a[49] = {0};
    for (size_t k = 0; k < 7; k++)
        a[8 * k] = sorted[3 * k % 7];
    bj_result result = solve(&(bj_problem){7, .a = a}, NULL);
    assert_memory_equal(result.eigenvalues, sorted, sizeof sorted);
    assert_memory_equal(result.error_bounds, (double[7]){0}, sizeof sorted);
    bj_result_free(&result);
}

static void assert_refused(bj_problem problem, const bj_options *options, bj_status status,
                           const char *words)
{
    bj_result result;
    bj_error error;
    assert_int_equal(bj_solve(&problem, options, NULL, &result, &error), status);
    assert_null(result.eigenvalues);
    if (error.status != status || !strstr(error.detail, words))
        fail_msg("\"%s\" does not say \"%s\"", error.detail, words);
}

static const double identity[] = {1, 0, 0, 1};

TEST(bad_entries_are_named)
{
    assert_refused((bj_problem){2, .a = (double[]){1, 0, 0, INFINITY}}, NULL, BJ_NOT_FINITE,
                   "(2, 2) of A");
    assert_refused((bj_problem){2, identity, .b = (double[]){1, NAN, NAN, 1}}, NULL, BJ_NOT_FINITE,
                   "(1, 2) of B");
    assert_refused((bj_problem){2, .a = (double[]){1, 2, 3, 1}}, NULL, BJ_NOT_SYMMETRIC,
                   "(2, 1) is 3");
    assert_refused((bj_problem){.n = 2}, NULL, BJ_INVALID_ARGUMENT, "A is missing");
}

TEST(every_method_names_a_bad_pivot_or_an_overflow)
{
    const double indefinite[] = {1, 2, 2, 1}, huge[] = {DBL_MAX, DBL_MAX, DBL_MAX, DBL_MAX};
    for (size_t k = 0; k < COUNT(all_methods); k++) {
        bj_options options = options_for(all_methods[k]);
        assert_refused((bj_problem){2, identity, .b = indefinite}, &options,
                       BJ_NOT_POSITIVE_DEFINITE,
                       "B is not positive definite to working precision: pivot 2");
        assert_refused((bj_problem){2, indefinite, NULL, true, 1}, &options,
                       BJ_NOT_POSITIVE_DEFINITE, "A is not positive definite");
        assert_refused((bj_problem){2, .a = huge}, &options, BJ_OVERFLOW, "3.6e+308");
        assert_refused((bj_problem){2, huge, .b = (double[]){1e-300, 0, 0, 1e-300}}, &options,
                       BJ_OVERFLOW, "e+608");
    }
}

TEST(bad_options_are_named)
{
    bj_problem problem = {2, .a = identity};
    assert_refused((bj_problem){0}, NULL, BJ_INVALID_ARGUMENT, "empty");
    assert_refused((bj_problem){BJ_MAX_ORDER + 1, .a = identity}, NULL, BJ_TOO_LARGE, "32768");
    assert_refused((bj_problem){2, identity, identity, true, 1}, NULL, BJ_INVALID_ARGUMENT,
                   "either");
    assert_refused((bj_problem){2, identity, NULL, true, 3}, NULL, BJ_INVALID_ARGUMENT, "is 3");
    assert_refused(problem, &(bj_options){.tolerance = NAN}, BJ_INVALID_ARGUMENT, "tolerance");
    assert_refused(problem, &(bj_options){.max_sweeps = 1001}, BJ_INVALID_ARGUMENT, "max_sweeps");
    assert_refused(problem, &(bj_options){.partition = (size_t[]){2, 1}, 2}, BJ_INVALID_PARTITION,
                   "sum to 3");
    assert_refused(problem, &(bj_options){.partition = (size_t[]){2, 0}, 2}, BJ_INVALID_PARTITION,
                   "block 2");
    assert_refused((bj_problem){2000, .a = identity}, &(bj_options){.block_size = 1}, BJ_TOO_LARGE,
                   "2000 blocks");
}

/* Each thread of the caller's own team must get a whole solve, and not a share of one. */
TEST(solves_inside_a_parallel_region)
{
    bj_random random = {7};
    size_t n = 40;
    double *a = noise_matrix(&random, n);
    bj_problem problem = {n, .a = a};
    bj_options options = options_for(BJ_AUTO);
    bj_result alone = solve(&problem, &options), nested[2];
    bj_status statuses[2];
#pragma omp parallel for num_threads(2)
    for (size_t k = 0; k < 2; k++)
        statuses[k] = bj_solve(&problem, &options, NULL, &nested[k], NULL);
    for (size_t k = 0; k < 2; k++) {
        assert_int_equal(statuses[k], BJ_OK);
        assert_memory_equal(nested[k].eigenvectors, alone.eigenvectors, n * n * sizeof *a);
        bj_result_free(&nested[k]);
    }
    bj_result_free(&alone);
    free(a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(order_one_and_zero),
        cmocka_unit_test(rank_one_and_repeated_eigenvalues),
        cmocka_unit_test(the_ends_of_the_range),
        cmocka_unit_test(a_diagonal_matrix_keeps_its_bits),
        cmocka_unit_test(solves_inside_a_parallel_region),
        cmocka_unit_test(bad_entries_are_named),
        cmocka_unit_test(every_method_names_a_bad_pivot_or_an_overflow),
        cmocka_unit_test(bad_options_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
