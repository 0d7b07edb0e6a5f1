/* What a solve reports of its sweeps. */
#include <cblas.h>

#include <blockjacobi/contraction.h>

#include "checks.h"

typedef struct {
    size_t count, pairs;
    double off_norms[32], smallest_cosine;
} watcher;

static void watch(void *context, const bj_sweep *sweep)
{
    watcher *w = context;
    assert_int_equal(sweep->sweep, w->count);
    w->off_norms[w->count++] = sweep->off_norm;
    if (!sweep->sweep)
        return;
    assert_int_equal(sweep->transformed + sweep->skipped, w->pairs);
    assert_true(sweep->transformed > 0);
    assert_at_most(fabs(sweep->contraction * w->off_norms[w->count - 2] - sweep->off_norm),
                   1e-15 * sweep->off_norm);
    w->smallest_cosine = fmin(w->smallest_cosine, sweep->min_cosine);
}

/* Sorting alone would break the bound on this matrix, whose diagonal rises. */
TEST(sorting_within_ubc_keeps_the_bound)
{
    bj_random random = {2};
    size_t n = 96;
    double *a = noise_matrix(&random, n), gamma = exp2(bj_log2_gamma(4, 4));
    for (size_t k = 0; k < n; k++)
        a[k + k * n] += (double)k;
    for (bj_pivot_order rule = BJ_UBC; rule <= BJ_SORTED_UBC; rule++) {
        bj_options options = options_for(BJ_JACOBI);
        options.block_size = 4;
        options.pivot_order = rule;
        options.measure_cosines = true;
        watcher w = {.pairs = 24 * 23 / 2, .smallest_cosine = 1};
        bj_problem problem = {n, .a = a};
        bj_result result;
        assert_int_equal(
            bj_solve(&problem, &options, &(bj_observer){watch, NULL, &w}, &result, NULL), BJ_OK);
        assert_decomposes(&problem, &result, 2e-14);
        assert_int_equal(w.smallest_cosine >= gamma, rule != BJ_SORTED);
        assert_int_equal(w.count, result.sweeps + 1);
        assert_memory_equal(w.off_norms, result.off_norms, w.count * sizeof(double));
        bj_result_free(&result);
    }
    free(a);
}

TEST(j_jacobi_splits_the_block_where_the_signs_change)
{
    bj_random random = {3};
    double *a = matrix_with_spectrum(&random, 9, (double[]){1, 2, 3, 4, -1, -2, -3, -4, -5});
    bj_problem problem = {9, .a = a};
    bj_strategy strategies[] = {
        {.name = BJ_MODULUS},
        {BJ_EXPLICIT_PAIRS, .pairs = (bj_pair[]){{1, 2}, {0, 2}, {0, 1}}, .pair_count = 3},
    };
    for (size_t k = 0; k < COUNT(strategies); k++) {
        bj_options options = options_for(BJ_J_JACOBI);
        options.block_size = 3;
        options.strategy = strategies[k];
        bj_result result = solve(&problem, &options);
        assert_decomposes(&problem, &result, 1e-14);
        assert_int_equal(result.partition_count, 4);
        assert_memory_equal(result.partition, ((size_t[]){3, 1, 2, 3}), 4 * sizeof(size_t));
        assert_int_equal(result.strategy, strategies[k].name);
        assert_int_equal(bj_sequence_check(&result.sequence, NULL), BJ_OK);
        assert_true(bj_sequence_is_cyclic(&result.sequence));
        bj_result_free(&result);
    }
    free(a);
}

/* The eigenvalues of an unconverged run are the diagonal of G'G, whose norm is that of A. */
TEST(j_jacobi_reports_the_off_norm_of_the_gram_matrix)
{
    bj_random random = {4};
    size_t n = 60;
    double *a = gram_matrix(&random, n), total = cblas_ddot((int)(n * n), a, 1, a, 1);
    bj_options options = options_for(BJ_J_JACOBI);
    for (options.max_sweeps = 0; options.max_sweeps < 6; options.max_sweeps++) {
        bj_result result = solve(&(bj_problem){n, .a = a}, &options);
        double diagonal = cblas_ddot((int)n, result.eigenvalues, 1, result.eigenvalues, 1);
        double off = result.off_norms[result.sweeps];
        assert_at_most(fabs(2 * off * off + diagonal - total), 1e-14 * total);
        bj_result_free(&result);
    }
    free(a);
}

/* Column k of G is x_k sqrt|lambda_k|, also before it has converged. */
TEST(j_jacobi_infers_the_off_norm_across_signs)
{
    bj_random random = {5};
    size_t n = 90;
    double *a = noise_matrix(&random, n);
    bj_options options = options_for(BJ_J_JACOBI);
    for (options.max_sweeps = 0; options.max_sweeps < 5; options.max_sweeps++) {
        bj_result result = solve(&(bj_problem){n, .a = a}, &options);
        const double *x = result.eigenvectors, *lambda = result.eigenvalues;
        double squares = 0;
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < i; j++)
                squares += pow(cblas_ddot((int)n, x + i * n, 1, x + j * n, 1), 2) *
                           fabs(lambda[i] * lambda[j]);
        assert_at_most(fabs(result.off_norms[result.sweeps] / sqrt(squares) - 1), 1e-7);
        bj_result_free(&result);
    }
    free(a);
}

TEST(a_loose_tolerance_leaves_small_entries_alone)
{
    bj_problem problem = {2, .a = (double[]){1, 1e-3, 1e-3, 4}};
    for (size_t loose = 0; loose < 2; loose++) {
        bj_options options = options_for(BJ_JACOBI);
        options.tolerance = loose ? 5.1e-4 : 4.9e-4;
        bj_result result = solve(&problem, &options);
        assert_true(result.converged);
        assert_int_equal(result.eigenvalues[0] == 1, loose);
        bj_result_free(&result);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sorting_within_ubc_keeps_the_bound),
        cmocka_unit_test(j_jacobi_splits_the_block_where_the_signs_change),
        cmocka_unit_test(j_jacobi_reports_the_off_norm_of_the_gram_matrix),
        cmocka_unit_test(j_jacobi_infers_the_off_norm_across_signs),
        cmocka_unit_test(a_loose_tolerance_leaves_small_entries_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
