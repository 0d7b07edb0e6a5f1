/* The sweep loop by itself, for either scalar. The two-sided sweeps are held against the paper's
 * recurrence, carried out one step at a time. */
#include <lapacke.h>

#include "factor/bunch_parlett.h"
#include "factor/dual.h"
#include "scalars.h"
#include "sweep/debts.h"
#include "sweep/iterate.h"

#ifdef BJ_COMPLEX_SCALARS
#define LAPACK_EIGEN LAPACKE_zheev
#define LAPACK_PIVOTED_QR LAPACKE_zgeqp3
#else
#define LAPACK_EIGEN LAPACKE_dsyev
#define LAPACK_PIVOTED_QR LAPACKE_dgeqp3
#endif

enum {
    MAX_ORDER = 256,
    MAX_SWEEPS = 30,
};

typedef struct {
    bj_plan plan;
    bj_matrix x;
    bj_wide values[MAX_ORDER];
    double off_norms[MAX_SWEEPS + 1];
    bj_history history;
} run;

static void run_free(run *r)
{
    bj_plan_free(&r->plan);
    bj_matrix_free(&r->x);
}

static bj_options settings(bj_pivot_order rule)
{
    bj_options options = bj_default_options();
    options.pivot_order = rule;
    options.kernel = BJ_FULL;
    options.max_sweeps = MAX_SWEEPS;
    return options;
}

/* Sweeps A from both sides, or if `positive` is given the factor A from one. */
static void sweep(bj_matrix a, const size_t *positive, const bj_options *options, int threads,
                  run *r)
{
    size_t n = a.columns;
    bj_team team = team_of(threads);
    team.kernels = bj_kernels_for(options->instruction_set);
    BJ_OWNED(bj_iteration) iteration = {0};
    assert_int_equal(bj_plan_make(options, n, positive ? *positive : n, &r->plan, NULL), BJ_OK);
    assert_int_equal(bj_iteration_make(&team, options, &r->plan, a.rows, &iteration), BJ_OK);
    bj_panels_load(&iteration.panels, 0, positive ? a : bj_packed(NULL, n, n), &team);
    if (positive) {
        iteration.one_sided = true;
        iteration.panels.factor_rows = a.rows;
        iteration.positive = *positive;
    } else {
        iteration.scale = bj_scale_to(bj_largest_entry(a, &team), BJ_TOP);
        bj_tiles_load(&iteration.tiles, a, iteration.scale, &team);
    }
    r->history = (bj_history){.off_norms = r->off_norms};
    assert_int_equal(bj_iterate(&iteration, &r->history), BJ_OK);
    r->x = zeros(a.rows, n);
    bj_panels_store(&iteration.panels, 0, r->x, &team);
    bj_iteration_values(&iteration, r->values);
}

/* A becomes (A U)', where U acts on the columns with these indices. */
static void transform_and_turn(bj_matrix a, const size_t *indices, bj_matrix u)
{
    BJ_OWNED(bj_matrix) old = zeros(a.rows, u.rows);
    for (size_t c = 0; c < u.rows; c++)
        bj_copy(bj_columns(a, indices[c], 1), bj_columns(old, c, 1));
    BJ_OWNED(bj_matrix) new = product_of(old, BJ_AS_IS, u, BJ_AS_IS);
    BJ_OWNED(bj_matrix) whole = copy_of(a);
    for (size_t c = 0; c < u.rows; c++)
        bj_copy(bj_columns(new, c, 1), bj_columns(whole, indices[c], 1));
    for (size_t c = 0; c < a.columns; c++)
        for (size_t r = 0; r < a.rows; r++)
            *bj_at(a, r, c) = bj_conj(*bj_at(whole, c, r));
}

/* LAPACK diagonalizes the pivot submatrix, and LAPACK's pivoted QR orders the columns. */
static void take_step(bj_matrix a, const bj_plan *plan, bj_pair pair, bj_pivot_order rule)
{
    size_t indices[MAX_ORDER], k = bj_pivot_order_of(plan, pair), leading = plan->orders[pair.i];
    for (size_t e = 0; e < k; e++)
        indices[e] = e < leading ? plan->starts[pair.i] + e : plan->starts[pair.j] + e - leading;
    BJ_OWNED(bj_matrix) u = zeros(k, k);
    for (size_t e = 0; e < k * k; e++)
        u.data[e] = *bj_at(a, indices[e % k], indices[e / k]);
    double values[MAX_ORDER];
    assert_int_equal(LAPACK_EIGEN(LAPACK_COL_MAJOR, 'V', 'L', (int)k, u.data, (int)k, values), 0);

    BJ_OWNED(bj_matrix) top = copy_of(u);
    int order[MAX_ORDER] = {0};
    bj_scalar tau[MAX_ORDER];
    LAPACK_PIVOTED_QR(LAPACK_COL_MAJOR, (int)leading, (int)k, top.data, (int)k, order, tau);
    BJ_OWNED(bj_matrix) ordered = zeros(k, k);
    for (size_t c = 0; c < k; c++)
        bj_copy(bj_columns(u, rule == BJ_SORTED ? k - 1 - c : (size_t)order[c] - 1, 1),
                bj_columns(ordered, c, 1));
    for (int side = 0; side < 2; side++)
        transform_and_turn(a, indices, ordered);
}

static double off_norm(bj_matrix a)
{
    bj_wide sum = 0;
    for (size_t c = 0; c < a.columns; c++)
        sum += bj_sum_of_squares(c, bj_column(a, c));
    return (double)sqrtl(sum);
}

static void assert_follows_recurrence(bj_random *random, size_t n, const bj_options *options)
{
    BJ_OWNED(bj_matrix) a = hermitian(random, n, 0, 0);
    BJ_OWNED(run) r = {0};
    sweep(a, NULL, options, 1, &r);
    for (uint32_t block = 0; block < r.plan.blocks; block++)
        take_step(a, &r.plan, (bj_pair){block, block}, options->pivot_order);
    for (size_t done = 0; done < r.history.length; done++) {
        assert_at_most(fabs(r.off_norms[done] - off_norm(a)), 1e-10);
        for (size_t k = 0; k < r.plan.sequence.length; k++)
            take_step(a, &r.plan, r.plan.sequence.pairs[k], options->pivot_order);
    }
}

/* The last draws have enough blocks for their steps to be shears. */
TEST(every_strategy_follows_the_recurrence)
{
    bj_random random = {1};
    for (size_t draw = 0; draw < 57; draw++) {
        size_t partition[20], blocks = draw < 54 ? draw_size(&random, 1, 6) : 20, n = 0;
        for (size_t k = 0; k < blocks; k++)
            n += partition[k] =
                draw < 54 ? draw_size(&random, 1, draw % 4 ? 18 : 1) : draw_size(&random, 8, 10);
        bj_options options = settings(draw % 7 ? BJ_UBC : BJ_SORTED);
        options.partition = partition;
        options.partition_count = blocks;
        options.strategy = (bj_strategy){1 + draw % 9, .reverse = draw % 2, .shift = draw % 5 == 0};
        options.instruction_set = 1 + (unsigned)(draw / 9) % bj_widest_instruction_set();
        options.max_sweeps = draw < 54 ? 2 : 1;
        assert_follows_recurrence(&random, n, &options);
    }
}

/* W turns the planes (k, 8 + k) by one angle. Each such step shrinks one factor by the cosine. */
TEST(a_factor_is_owed_until_it_strays_from_unitary)
{
    bj_team team = team_of(1);
    bj_options options = settings(BJ_UBC);
    options.block_size = 8;
    BJ_OWNED(bj_plan) plan = {0};
    assert_int_equal(bj_plan_make(&options, 256, 256, &plan, NULL), BJ_OK);
    bj_iteration iteration = {&team, &options, .plan = &plan};
    BJ_OWNED(bj_debts) debts = {0};
    assert_int_equal(bj_debts_make(&iteration, &debts), BJ_OK);
    BJ_OWNED(bj_matrix) a = zeros(16, 16);
    BJ_OWNED(bj_matrix) scratch = zeros(16, 35);
    for (uint32_t step = 1; step <= 4; step++) {
        BJ_OWNED(bj_matrix) w = zeros(16, 16);
        for (size_t k = 0; k < 8; k++) {
            *bj_at(w, k, k) = *bj_at(w, 8 + k, 8 + k) = 0.9;
            *bj_at(w, k, 8 + k) = -(*bj_at(w, 8 + k, k) = sqrt(0.19));
        }
        bj_shears shears = bj_debts_renew(&debts, (bj_pair){0, step}, w.data, a.data, scratch.data);
        assert_int_equal(shears.q != NULL, step < 4); /* 0.9^8 is below one half. */
        assert_at_most(bj_abs(w.data[0] - (step < 4 ? -sqrt(0.19) / pow(0.9, step) : pow(0.9, 4))),
                       1e-15);
    }
    assert_false(bj_debts_call_in(&debts, 0, scratch.data));
    assert_true(bj_debts_call_in(&debts, 1, scratch.data));
    assert_at_most(bj_abs(scratch.data[0] - 1 / 0.9), 1e-15);
}

/* Wide and narrow schedules; and blocks for the element-wise, the vector and the BLAS updates,
 * and for shears. */
static const struct {
    size_t n, block_size;
    bj_strategy_name strategy;
    bj_pivot_order rule;
} shapes[] = {
    {20, 1, BJ_MODULUS, BJ_UBC},
    {67, 3, BJ_GENERALIZED_SERIAL, BJ_SORTED_UBC},
    {150, 16, BJ_ROW_CYCLIC, BJ_SORTED_UBC},
    {150, 16, BJ_COLUMN_PERMUTED, BJ_UBC},
    {131, 13, BJ_QUASI_CYCLIC, BJ_SORTED},
    {170, 85, BJ_ROW_CYCLIC, BJ_UBC},
    {256, 8, BJ_ROW_CYCLIC, BJ_SORTED_UBC},
    {155, 9, BJ_GENERALIZED_SERIAL, BJ_UBC},
};

static void sweep_alone_and_together(bj_matrix a, const size_t *positive, size_t shape, run *r)
{
    bj_options options = settings(shapes[shape].rule);
    options.block_size = shapes[shape].block_size;
    options.strategy.name = shapes[shape].strategy;
    BJ_OWNED(run) together = {0};
    sweep(a, positive, &options, 1, r);
    sweep(a, positive, &options, 3, &together);
    assert_true(r->history.converged);
    assert_same_bits(r->x, together.x);
    assert_memory_equal(r->off_norms, together.off_norms, sizeof r->off_norms);
}

TEST(two_sided_sweeps_converge_to_the_same_bits_on_any_team)
{
    bj_random random = {2};
    for (size_t shape = 0; shape < COUNT(shapes); shape++) {
        BJ_OWNED(bj_matrix) a = hermitian(&random, shapes[shape].n, 0, 0);
        BJ_OWNED(run) r = {0};
        sweep_alone_and_together(a, NULL, shape, &r);
        assert_eigenpairs(a, r.values, r.x, 2e-14);
    }
}

TEST(tiny_steps_finish_an_almost_diagonal_matrix_in_one_sweep)
{
    bj_random random = {3};
    static const double gradings[] = {0.99, 0.5, 0.1}; /* The last is beyond single precision. */
    for (size_t draw = 0; draw < 12; draw++) {
        size_t n = 100 + 5 * draw;
        double size = draw % 2 ? 1e-11 : 1e-14, grading = gradings[draw / 2 % 3];
        BJ_OWNED(bj_matrix) a = hermitian(&random, n, 0, 0);
        for (size_t c = 0; c < n; c++)
            for (size_t r = 0; r < n; r++)
                *bj_at(a, r, c) = pow(grading, (double)(r + c) / 2) *
                                  (r == c ? (draw < 6 || r % 2 ? 1 : -1) : size * *bj_at(a, r, c));
        bj_options options = settings(BJ_UBC);
        BJ_OWNED(run) r = {0};
        sweep(a, NULL, &options, 2, &r);
        assert_true(r.history.converged);
        assert_int_equal(r.history.length, 2);
        BJ_OWNED(bj_matrix) got = congruent(a, r.x);
        BJ_OWNED(bj_matrix) wanted = zeros(n, n);
        for (size_t k = 0; k < n; k++)
            *bj_at(wanted, k, k) = (double)r.values[k];
        assert_relatively_close(got, wanted, wanted, 2e-15);
        assert_orthonormal(r.x, 2e-15);
    }
}

/* On a graded matrix x'Ax is only right if the dual has supplied the tiny entries of x. */
TEST(one_sided_sweeps_and_the_dual_diagonalize_a_graded_matrix)
{
    bj_random random = {4};
    bj_team team = team_of(2);
    for (size_t draw = 0; draw < 2 * COUNT(shapes); draw++) {
        size_t n = shapes[draw / 2].n, positive = 0;
        BJ_OWNED(bj_matrix) a = hermitian(&random, n, draw % 2 ? 2.5 : 0, draw % 3 ? 80 : 0);
        BJ_OWNED(bj_factor) factor = {0};
        assert_int_equal(bj_factor_make(n, &factor), BJ_OK);
        bj_factor_load(&factor, a, &team);
        assert_int_equal(bj_bunch_parlett(&factor, &team), BJ_OK);
        BJ_OWNED(bj_matrix) g = zeros(n, n);
        for (size_t k = 0, last = n; k < n; k++)
            bj_copy(bj_columns(factor.g, k, 1),
                    bj_columns(g, factor.negative[k] ? --last : positive++, 1));
        BJ_OWNED(run) r = {0};
        sweep_alone_and_together(g, &positive, draw / 2, &r);

        double lengths[MAX_ORDER];
        BJ_OWNED(bj_matrix) wanted = zeros(n, n);
        for (size_t k = 0; k < n; k++)
            *bj_at(wanted, k, k) = (double)(r.values[k] /= factor.scale);
        bj_factor_row_lengths(&factor, lengths, &team);
        bj_normalize_columns(r.x, NULL, &team);
        assert_int_equal(bj_sharpen_by_dual(&factor, lengths, r.values, 2e-15, r.x, &team), BJ_OK);
        assert_int_equal(bj_scatter_rows(factor.rows, r.x, &team), BJ_OK);
        assert_orthonormal(r.x, 2e-14);
        BJ_OWNED(bj_matrix) got = congruent(a, r.x);
        assert_relatively_close(got, wanted, wanted, 1e-9);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_strategy_follows_the_recurrence),
        cmocka_unit_test(a_factor_is_owed_until_it_strays_from_unitary),
        cmocka_unit_test(two_sided_sweeps_converge_to_the_same_bits_on_any_team),
        cmocka_unit_test(tiny_steps_finish_an_almost_diagonal_matrix_in_one_sweep),
        cmocka_unit_test(one_sided_sweeps_and_the_dual_diagonalize_a_graded_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
