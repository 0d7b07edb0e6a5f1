/* The paper's guarantees, observed on runs of the solver. */
#include <math.h>

#include <blockjacobi/classes.h>
#include <blockjacobi/contraction.h>
#include <blockjacobi/solve.h>

#include "samples.h"

enum {
    MAX_N = 72,
    MAX_SWEEPS = 60
};

typedef struct {
    size_t blocks;
    size_t orders[9];
} shape;

static const shape shapes[] = {{5, {1, 1, 1, 1, 1}},
                               {5, {2, 2, 2, 2, 2}},
                               {7, {3, 1, 4, 1, 5, 2, 6}},
                               {9, {8, 8, 8, 8, 8, 8, 8, 8, 8}}};

typedef struct {
    size_t n;
    double a[MAX_N * MAX_N];
} matrix;

typedef struct {
    bj_sweep sweeps[MAX_SWEEPS + 1];
    bj_result result;
} run;

/* Noise, plus a diagonal that rises by `slope` a row. */
static void draw(const shape *s, double slope, matrix *out)
{
    size_t n = 0;
    for (size_t block = 0; block < s->blocks; block++)
        n += s->orders[block];
    out->n = n;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            out->a[i * n + j] = out->a[j * n + i] = random_real() + (i == j) * slope * (double)i;
}

static bj_options options_for(const shape *s, bj_strategy_name name)
{
    bj_options options = bj_default_options();
    options.method = BJ_JACOBI;
    options.partition = s->orders;
    options.partition_count = s->blocks;
    options.strategy =
        (bj_strategy){.name = name, .seed = random_below(1000), .reverse = random_below(2)};
    options.max_sweeps = MAX_SWEEPS;
    options.threads = 1;
    options.vectors = options.certify = false;
    options.measure_cosines = true;
    return options;
}

static void record(void *context, const bj_sweep *sweep)
{
    ((run *)context)->sweeps[sweep->sweep] = *sweep;
}

static run solved(const matrix *input, const bj_options *options)
{
    run r = {0};
    bj_problem problem = {.n = input->n, .a = input->a};
    bj_observer observer = {.on_sweep = record, .context = &r};
    assert_int_equal(bj_solve(&problem, options, &observer, &r.result, NULL), BJ_OK);
    assert_true(r.result.converged);
    return r;
}

/* The least sigma_min(U_ii) of the run, as a multiple of the least gamma_ij. */
static double cosine_margin(const matrix *input, const bj_options *options)
{
    bj_contraction bound;
    assert_int_equal(
        bj_contraction_bound(options->partition, options->partition_count, NULL, 1, &bound, NULL),
        BJ_OK);
    run r = solved(input, options);
    double least = INFINITY;
    for (size_t k = 1; k <= r.result.sweeps; k++) {
        if (r.sweeps[k].transformed > 0) {
            assert_true(r.sweeps[k].min_cosine >= 0 && r.sweeps[k].min_cosine <= 1 + 1e-13);
            least = fmin(least, r.sweeps[k].min_cosine);
        }
    }
    bj_result_free(&r.result);
    return least / exp2(bound.log2_cosine);
}

static void every_transformation_keeps_the_ubc_bound(void **state)
{
    (void)state;
    matrix input;
    double least = INFINITY;
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++) {
        for (size_t trial = 0; trial < 12 * COUNT(shapes); trial++) {
            const shape *s = &shapes[trial / 12];
            bj_options options = options_for(s, name);
            options.kernel = trial % 2 ? BJ_FULL : BJ_BLOCK_ORIENTED;
            options.pivot_order = trial % 12 < 6 ? BJ_UBC : BJ_SORTED_UBC;
            draw(s, (double)(trial % 3) - 1, &input);
            least = fmin(least, cosine_margin(&input, &options));
        }
    }
    /* The bound is sharp for single elements, and some rotation comes close to it. */
    assert_true(least >= 1 - 1e-13 && least < 1.01);
}

/* Sorting a rising diagonal swaps whole blocks. */
static void sorted_transformations_need_not_keep_it(void **state)
{
    (void)state;
    matrix input;
    for (size_t k = 0; k < COUNT(shapes); k++) {
        bj_options options = options_for(&shapes[k], BJ_ROW_CYCLIC);
        options.pivot_order = BJ_SORTED;
        draw(&shapes[k], 1e6, &input);
        assert_true(cosine_margin(&input, &options) < 0.1);
    }
}

/* Checks S^2(A') <= eta S^2(A) from each sweep on, and returns the worst S^2(A') / S^2(A). Pivots
 * that meet the tolerance are skipped, so the bound ends near rounding level. */
static double worst_contraction(const shape *s, bj_strategy_name name)
{
    matrix input;
    draw(s, 0, &input);
    bj_options options = options_for(s, name);
    options.pivot_order = random_below(2) ? BJ_UBC : BJ_SORTED_UBC;
    run r = solved(&input, &options);
    bj_classification found;
    bj_witness witness;
    bj_contraction bound;
    assert_int_equal(bj_classify(&r.result.sequence, &found, &witness, NULL), BJ_OK);
    assert_true(bj_class_is_proven(found.narrowest));
    assert_int_equal(
        bj_contraction_bound(s->orders, s->blocks, witness.permutation, 1, &bound, NULL), BJ_OK);

    const double *off = r.result.off_norms;
    size_t span = witness.chain.shifts + 1;
    double worst = 0;
    for (size_t k = 0; k + span <= r.result.sweeps && off[k] > 1e-10; k++)
        worst = fmax(worst, pow(off[k + span] / off[k], 2));
    assert_true(worst <= bound.eta && worst < 1);
    bj_witness_free(&witness);
    bj_result_free(&r.result);
    return worst;
}

static void the_off_norm_contracts_by_eta(void **state)
{
    (void)state;
    const shape three = {3, {1, 1, 1}};
    const shape four = {4, {1, 1, 1, 1}};
    double worst_of_three = 0;
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++) {
        for (size_t k = 0; k < COUNT(shapes); k++)
            assert_true(worst_contraction(&shapes[k], name) > 0);
        for (size_t trial = 0; trial < 200; trial++) {
            worst_of_three = fmax(worst_of_three, worst_contraction(&three, name));
            if (name != BJ_ROUND_ROBIN)
                assert_true(worst_contraction(&four, name) <= 27.0 / 28);
        }
    }
    assert_true(worst_of_three > 0.25 && worst_of_three <= 3.0 / 4);
}

static void a_sweep_accounts_for_every_pivot(void **state)
{
    (void)state;
    matrix input;
    draw(&shapes[2], 0, &input);
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++) {
        bj_options options = options_for(&shapes[2], name);
        options.measure_cosines = false;
        run r = solved(&input, &options);
        assert_true(isnan(r.sweeps[0].contraction));
        assert_int_equal(r.sweeps[1].skipped, 0);
        for (size_t k = 1; k <= r.result.sweeps; k++) {
            const bj_sweep *sweep = &r.sweeps[k];
            assert_int_equal(sweep->transformed + sweep->skipped, r.result.sequence.length);
            assert_close(sweep->off_norm, r.result.off_norms[k], 0);
            assert_close(sweep->contraction, sweep->off_norm / sweep[-1].off_norm, 1e-14);
            assert_true(isnan(sweep->min_cosine));
        }
        bj_result_free(&r.result);
    }
}

static void equivalent_strategies_make_the_same_matrices(void **state)
{
    (void)state;
    matrix input;
    draw(&shapes[2], 0, &input);
    const bj_strategy_name names[] = {BJ_ROW_CYCLIC, BJ_COLUMN_CYCLIC, BJ_MODULUS};
    double after_two_sweeps[COUNT(names)];
    for (size_t k = 0; k < COUNT(names); k++) {
        bj_options options = options_for(&shapes[2], names[k]);
        options.strategy.reverse = false;
        run r = solved(&input, &options);
        after_two_sweeps[k] = r.result.off_norms[2];
        bj_result_free(&r.result);
    }
    assert_close(after_two_sweeps[1], after_two_sweeps[0], 1e-10);
    assert_true(fabs(after_two_sweeps[2] - after_two_sweeps[0]) > 1e-6);
}

/* With two blocks one full step finishes, and one inner sweep cannot. */
static void the_block_oriented_kernel_reaches_the_same_eigenvalues(void **state)
{
    (void)state;
    const shape cases[] = {{2, {12, 12}}, shapes[2], shapes[3]};
    matrix input;
    for (size_t k = 0; k < COUNT(cases); k++) {
        draw(&cases[k], 0, &input);
        bj_options options = options_for(&cases[k], BJ_MODULUS);
        run full = solved(&input, &options);
        options.kernel = BJ_BLOCK_ORIENTED;
        run partial = solved(&input, &options);
        assert_int_equal(partial.result.kernel, BJ_BLOCK_ORIENTED);
        assert_true(k > 0 || (full.sweeps[1].off_norm < 1e-12 && partial.sweeps[1].off_norm > 0.1));
        for (size_t i = 0; i < input.n; i++)
            assert_close(partial.result.eigenvalues[i], full.result.eigenvalues[i], 1e-12);
        bj_result_free(&full.result);
        bj_result_free(&partial.result);
    }
}

static void the_staged_kernel_does_more_than_one_inner_sweep_and_less_than_all(void **state)
{
    (void)state;
    const shape halves = {2, {24, 24}};
    const bj_kernel kernels[] = {BJ_BLOCK_ORIENTED, BJ_STAGED, BJ_FULL};
    matrix input;
    draw(&halves, 0, &input);
    bj_options options = options_for(&halves, BJ_ROW_CYCLIC);
    double left_by_last = INFINITY;
    for (size_t k = 0; k < COUNT(kernels); k++) {
        options.kernel = kernels[k];
        run r = solved(&input, &options);
        assert_int_equal(r.result.kernel, kernels[k]);
        assert_true(r.sweeps[1].off_norm < 0.8 * left_by_last);
        left_by_last = r.sweeps[1].off_norm;
        bj_result_free(&r.result);
    }
}

/* Grading in a scrambled order needs far more inner sweeps than the twelve staged ones. */
static void the_staged_kernel_is_full_from_the_seventh_sweep_on(void **state)
{
    (void)state;
    const shape halves = {2, {36, 36}};
    matrix input;
    draw(&halves, 0, &input);
    for (size_t i = 0; i < input.n; i++)
        for (size_t j = 0; j < input.n; j++)
            input.a[i * input.n + j] *= exp2(4.0 * (double)(29 * i % input.n + 29 * j % input.n));
    bj_options options = options_for(&halves, BJ_ROW_CYCLIC);
    options.kernel = BJ_BLOCK_ORIENTED;
    run single = solved(&input, &options);
    options.kernel = BJ_STAGED;
    run staged = solved(&input, &options);
    assert_true(single.result.sweeps > 20);
    assert_int_equal(staged.result.sweeps, 7);
    bj_result_free(&single.result);
    bj_result_free(&staged.result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_transformation_keeps_the_ubc_bound),
        cmocka_unit_test(sorted_transformations_need_not_keep_it),
        cmocka_unit_test(the_off_norm_contracts_by_eta),
        cmocka_unit_test(a_sweep_accounts_for_every_pivot),
        cmocka_unit_test(equivalent_strategies_make_the_same_matrices),
        cmocka_unit_test(the_block_oriented_kernel_reaches_the_same_eigenvalues),
        cmocka_unit_test(the_staged_kernel_does_more_than_one_inner_sweep_and_less_than_all),
        cmocka_unit_test(the_staged_kernel_is_full_from_the_seventh_sweep_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
