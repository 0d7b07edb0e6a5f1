/* The scheduled, tiled sweeps against the paper's recurrence, carried out one step at a time. */
#include <cblas.h>
#include <lapacke.h>

#include <blockjacobi/contraction.h>

#include "checks.h"

typedef struct {
    size_t n;
    double *a;
    const bj_result *result;
} recurrence;

static size_t append_indices(const bj_result *result, size_t block, size_t *indices)
{
    size_t start = 0;
    for (size_t k = 0; k < block; k++)
        start += result->partition[k];
    for (size_t k = 0; k < result->partition[block]; k++)
        indices[k] = start + k;
    return result->partition[block];
}

/* LAPACK diagonalizes the pivot submatrix, and LAPACK's pivoted QR orders the columns. */
static void take_step(recurrence *r, size_t i, size_t j)
{
    size_t n = r->n, indices[128], leading = append_indices(r->result, i, indices);
    size_t k = leading + (i == j ? 0 : append_indices(r->result, j, indices + leading));
    double *u = zero_matrix(k), *top = zero_matrix(k), *whole = zero_matrix(n), work[128];
    int order[128] = {0};
    for (size_t c = 0; c < k; c++)
        for (size_t e = 0; e < k; e++)
            u[e + c * k] = r->a[indices[e] + indices[c] * n];
    assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', (int)k, u, (int)k, work), 0);
    memcpy(top, u, k * k * sizeof *u);
    LAPACKE_dgeqp3(LAPACK_COL_MAJOR, (int)leading, (int)k, top, (int)k, order, work);
    for (size_t c = 0; r->result->pivot_order == BJ_SORTED && c < k; c++)
        order[c] = (int)(k - c);

    for (size_t d = 0; d < n; d++)
        whole[d + d * n] = 1;
    for (size_t c = 0; c < k; c++)
        for (size_t e = 0; e < k; e++)
            whole[indices[e] + indices[c] * n] = u[e + (size_t)(order[c] - 1) * k];
    double *half = zero_matrix(n);
    int m = (int)n;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, m, m, 1, r->a, m, whole, m, 0, half,
                m);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, m, m, m, 1, whole, m, half, m, 0, r->a, m);
    free(u);
    free(top);
    free(whole);
    free(half);
}

static double off_norm(const recurrence *r)
{
    double sum = 0;
    for (size_t e = 0; e < r->n * r->n; e++)
        sum += e % r->n < e / r->n ? r->a[e] * r->a[e] : 0;
    return sqrt(sum);
}

static void assert_follows(const bj_problem *problem, const bj_result *result)
{
    size_t n = problem->n;
    recurrence r = {n, memcpy(zero_matrix(n), problem->a, n * n * sizeof(double)), result};
    for (size_t block = 0; block < result->partition_count; block++)
        take_step(&r, block, block);
    for (size_t sweep = 0; sweep <= result->sweeps; sweep++) {
        assert_at_most(fabs(result->off_norms[sweep] - off_norm(&r)), 1e-9);
        for (size_t k = 0; sweep < result->sweeps && k < result->sequence.length; k++)
            take_step(&r, result->sequence.pairs[k].i, result->sequence.pairs[k].j);
    }
    free(r.a);
}

TEST(every_strategy_follows_the_recurrence)
{
    bj_random random = {1};
    for (size_t draw = 0; draw < 54; draw++) {
        size_t partition[6], blocks = draw_size(&random, 1, 6), n = 0;
        for (size_t k = 0; k < blocks; k++)
            n += partition[k] = draw_size(&random, 1, draw % 4 ? 18 : 1);
        bj_options options = options_for(BJ_METHOD_DEFAULT);
        options.partition = partition;
        options.partition_count = blocks;
        options.strategy = (bj_strategy){1 + draw % 9, .reverse = draw % 2, .shift = draw % 5 == 0};
        options.pivot_order = draw % 7 ? BJ_PIVOT_ORDER_DEFAULT : BJ_SORTED;
        options.instruction_set = 1 + (unsigned)(draw / 9) % bj_widest_instruction_set();
        options.max_sweeps = 2;
        double *a = noise_matrix(&random, n);
        bj_problem problem = {n, .a = a};
        bj_result result = solve(&problem, &options);
        assert_int_equal(result.method, BJ_JACOBI);
        assert_follows(&problem, &result);
        bj_result_free(&result);
        free(a);
    }
}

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
        cmocka_unit_test(every_strategy_follows_the_recurrence),
        cmocka_unit_test(sorting_within_ubc_keeps_the_bound),
        cmocka_unit_test(j_jacobi_splits_the_block_where_the_signs_change),
        cmocka_unit_test(j_jacobi_reports_the_off_norm_of_the_gram_matrix),
        cmocka_unit_test(j_jacobi_infers_the_off_norm_across_signs),
        cmocka_unit_test(a_loose_tolerance_leaves_small_entries_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
