/* What an answer holds besides proven values: excerpts, sensitivities, stages and warnings. */
#include <float.h>

#include "answers.h"
#include "judge.h"

/* Frees the task. */
static bj_answer *settle(posed p)
{
    bj_answer *answer = answer_to(&p);
    posed_free(&p);
    return answer;
}

static void assert_warns(const bj_answer *answer, const char *words)
{
    if (!warning_with(answer, words))
        fail_msg("no warning says \"%s\"", words);
}

static void assert_silent(const bj_answer *answer)
{
    if (bj_answer_warning_at(answer, 0))
        fail_msg("%s", bj_answer_warning_at(answer, 0));
}

static void assert_excerpt(const bj_answer *whole, bj_answer *part, size_t first, size_t count)
{
    const bj_array *all = NULL;
    for (size_t k = 0; (all = bj_answer_array_at(whole, k)); k++) {
        const bj_array *some = bj_answer_array(part, all->name);
        size_t each = (all->rank == 2 ? all->shape[1] : 1) * (all->field == BJ_COMPLEX ? 2 : 1);
        assert_int_equal(some->shape[0], count);
        assert_memory_equal(some->entries, all->entries + (first - 1) * each,
                            count * each * sizeof(double));
    }
    assert_true(!count || bj_answer_first(part) == first);
    assert_null(warning_with(part, "straddles"));
    bj_answer_free(part);
}

TEST(select_and_interval_cut_every_array_alike)
{
    const char *const names[] = {"ordinary", "pair", "buckling", "signature", "svd"};
    for (size_t k = 0; k < 6 * COUNT(names); k++) {
        draft d = draw_sample(family_named(names[k / 6]), k, 7, k % 2);
        request r = default_request();
        r.order = (bj_order)(k % 3);
        bj_answer *whole = settle(pose(&d.s, &r));
        const double *v = bj_answer_array_at(whole, 0)->entries;
        double from = (v[1] + v[2]) / 2, to = (v[4] + v[5]) / 2;
        double beyond = request_descends(&d.s, &r) ? -INFINITY : INFINITY;
        const struct {
            double from, to;
            size_t first, count;
        } cuts[] = {{from, to, 3, 3}, {to, beyond, 6, 2}, {from, from, 1, 0}};
        for (size_t c = 0; c < COUNT(cuts); c++) {
            posed p = pose(&d.s, &r);
            bj_task_set_interval(p.task, fmin(cuts[c].from, cuts[c].to),
                                 fmax(cuts[c].from, cuts[c].to));
            assert_excerpt(whole, settle(p), cuts[c].first, cuts[c].count);
        }
        posed p = pose(&d.s, &r);
        bj_task_select(p.task, 2, 5);
        assert_excerpt(whole, settle(p), 2, 4);
        bj_answer_free(whole);
        sample_free(&d.s);
    }
}

TEST(excerpts_that_may_mislead_say_so)
{
    posed p = pose_real(2, (double[]){1, 1, 1, -1}, NULL);
    bj_task_set_interval(p.task, 0, sqrt(2));
    bj_answer *answer = settle(p);
    assert_warns(answer, "1 value straddles");
    bj_answer_free(answer);

    p = pose_real(2, (double[]){2, 1, 1, 2}, (double[]){1, 0, 0, 0});
    bj_task_select(p.task, 1, 2);
    answer = settle(p);
    assert_warns(answer, "only 1");
    assert_true(list_of(answer, "eigenvalues")[0] == 1.5);
    bj_answer_free(answer);

    p = pose_real(3, (double[]){2, 1, 1, 1, 2, 1, 1, 1, 2}, NULL);
    bj_task_set_order(p.task, BJ_DESCENDING);
    bj_task_select(p.task, 1, 2);
    answer = settle(p);
    assert_memory_equal(bj_answer_cluster_at(answer, 0), (&(bj_cluster){0, 2, 3}),
                        sizeof(bj_cluster));
    assert_null(bj_answer_cluster_at(answer, 1));
    bj_answer_free(answer);
}

static long double magnitude_form(const sample *s, const double complex *m, const bj_array *left,
                                  const bj_array *right, size_t k)
{
    long double sum = 0;
    for (size_t i = 0; m && i < s->rows; i++)
        for (size_t j = 0; j < s->columns; j++)
            sum += (long double)cabs(vector_entry(left, k, i)) * cabs(m[i * s->columns + j]) *
                   cabs(vector_entry(right, k, j));
    return sum;
}

TEST(sensitivities_follow_their_formula)
{
    const char *const names[] = {"ill-conditioned", "graded",   "pair",      "graded-pair",
                                 "lumped",          "buckling", "signature", "svd-graded-both"};
    for (size_t trial = 0; trial < 20 * COUNT(names); trial++) {
        draft d = draw_sample(family_named(names[trial / 20]), trial, 6, trial % 2);
        posed p = pose_plainly(&d.s);
        double precision = trial % 3 ? 0x1p-53 : 1e-6;
        if (trial % 3 == 0)
            bj_task_set_precision(p.task, precision);
        bj_answer *answer = settle(p);
        const bj_array *values = bj_answer_array_at(answer, 0);
        bool is_svd = d.s.kind == BJ_SVD;
        const bj_array *u = bj_answer_array(answer, is_svd ? "left_vectors" : "eigenvectors");
        const bj_array *v = is_svd ? bj_answer_array(answer, "right_vectors") : u;
        for (size_t k = 0; k < values->shape[0]; k++) {
            long double wanted = magnitude_form(&d.s, d.s.a, u, v, k) +
                                 fabs(values->entries[k]) * magnitude_form(&d.s, d.s.b, u, v, k);
            assert_at_most(fabsl(log2l(list_of(answer, "sensitivities")[k] / (precision * wanted))),
                           1);
        }
        bj_answer_free(answer);
        sample_free(&d.s);
    }
}

TEST(only_what_the_data_leave_open_is_warned_of)
{
    double *hilbert = hilbert_matrix(10);
    posed p = pose_real(10, hilbert, NULL);
    bj_answer *answer = answer_to(&p);
    assert_warns(answer, "digits in eigenvalues 1-3:");
    bj_answer_free(answer);
    bj_task_set_precision(p.task, 0);
    assert_silent(answer = settle(p));
    assert_true(list_of(answer, "sensitivities")[0] == 0);
    bj_answer_free(answer);
    free(hilbert);

    draft d = draw_sample(family_named("graded"), 1, 12, false);
    assert_silent(answer = settle(pose_plainly(&d.s)));
    bj_answer_free(answer);
    sample_free(&d.s);
}

/* The scaled B has the eigenvalues 2^-40, 1 and 2 - 2^-40, and A has the same vectors. */
TEST(a_cutoff_drops_the_dependent_direction)
{
    const double overlap = 1 - 0x1p-40;
    const double a[] = {3, 16, 0, 16, 768, 0, 0, 0, 35};
    const double b[] = {1, 16 * overlap, 0, 16 * overlap, 256, 0, 0, 0, 7};
    posed p = pose_real(3, a, b);
    bj_answer *answer = answer_to(&p);
    assert_warns(answer, "b_cutoff");
    assert_null(bj_answer_number(answer, "dropped"));
    assert_true(list_of(answer, "eigenvalues")[2] == 0x1p41);
    bj_answer_free(answer);

    bj_task_set_b_cutoff(p.task, 1e-8);
    answer = settle(p);
    assert_true(bj_answer_number(answer, "dropped")->value == 1);
    const bj_array *vectors = bj_answer_array(answer, "eigenvectors");
    assert_true(vectors->shape[0] == 2 && vectors->shape[1] == 3);
    const double mass = 2 * (1 + overlap), values[] = {8 / mass, 5};
    const double entries[] = {1 / sqrt(mass), 1 / (16 * sqrt(mass)), 0, 0, 0, 1 / sqrt(7)};
    for (size_t k = 0; k < 2; k++)
        assert_at_most(fabs(list_of(answer, "eigenvalues")[k] - values[k]), 1e-14);
    for (size_t k = 0; k < 6; k++)
        assert_at_most(fabs(vectors->entries[k] - entries[k]), 1e-15);
    bj_answer_free(answer);
}

typedef struct {
    const char *stages[32];
    size_t count, sweeps, done;
} record;

static void note_progress(void *context, const bj_progress *progress)
{
    record *r = context;
    assert_in_range(progress->stage_number, r->count, r->count + 1);
    assert_true(progress->done <= progress->total && progress->total == 12);
    r->stages[(r->count = progress->stage_number) - 1] = progress->stage;
    r->done = progress->done;
}

static void note_sweep(void *context, const bj_sweep *sweep)
{
    record *r = context;
    assert_int_equal(sweep->sweep, r->sweeps++);
    assert_string_equal(r->stages[r->count - 1], "jacobi");
}

static posed pose_hilbert(bj_method method, bool certify)
{
    double *hilbert = hilbert_matrix(12);
    posed p = pose_real(12, hilbert, NULL);
    bj_options options = options_for(method);
    options.block_size = 4;
    options.certify = certify;
    bj_task_set_options(p.task, &options);
    bj_task_set_precision(p.task, 0);
    free(hilbert);
    return p;
}

TEST(later_stages_follow_a_named_partition_and_tell_of_it)
{
    record r = {0};
    posed p = pose_hilbert(BJ_METHOD_DEFAULT, true);
    bj_task_on_progress(p.task, note_progress, &r);
    bj_task_set_observer(p.task, &(bj_observer){note_sweep, .context = &r});
    bj_answer *answer = settle(p), *alone = settle(pose_hilbert(BJ_JACOBI, true));
    for (size_t k = 0; k < r.count; k++) {
        assert_string_equal(bj_answer_stage_at(answer, k)->name, r.stages[k]);
        assert_at_most(bj_answer_stage_at(answer, k)->seconds, bj_answer_seconds(answer));
    }
    assert_null(bj_answer_stage_at(answer, r.count));
    assert_true(r.count > 2 && r.done == 12);
    const bj_run *run = bj_answer_run(answer);
    assert_int_equal(run->method, BJ_JACOBI);
    assert_int_equal(run->sweeps + 1, r.sweeps);
    assert_int_equal(run->sweeps, bj_answer_stage_at(answer, 0)->sweeps);
    assert_memory_equal(run->off_norms, bj_answer_run(alone)->off_norms, r.sweeps * sizeof(double));
    assert_silent(answer);
    assert_warns(alone, "Leave method out");
    assert_null(bj_answer_stage_at(alone, 2));
    bj_answer_free(answer);
    bj_answer_free(alone);
}

TEST(an_answer_without_a_proof_is_right_or_says_that_it_may_not_be)
{
    bj_answer *doubtful = settle(pose_hilbert(BJ_JACOBI, false));
    bj_answer *answer = settle(pose_hilbert(BJ_AUTO, false));
    bj_answer *proven = settle(pose_hilbert(BJ_AUTO, true));
    assert_warns(doubtful, "may have lost digits");
    assert_silent(answer);
    assert_at_most(fabs(list_of(answer, "eigenvalues")[0] / list_of(proven, "eigenvalues")[0] - 1),
                   1e-13);
    bj_answer_free(doubtful);
    bj_answer_free(answer);
    bj_answer_free(proven);
}

/* D F J F' D, where the three columns of F have no row in common and so give the eigenvalues. */
TEST(a_graded_matrix_of_low_rank)
{
    const size_t n = 200;
    double *a = zero_matrix(n), f[200];
    long double wanted[3] = {0};
    for (size_t k = 0; k < n; k++) {
        f[k] = ldexp((double)(1 + k * k % 11), -(int)(k * 37 % n + k % 3 * 40));
        wanted[k % 3] += (long double)f[k] * f[k];
    }
    for (size_t k = 0; k < n * n; k++)
        a[k] = k / n % 3 == k % n % 3 ? f[k / n] * f[k % n] : 0;
    bj_answer *answer = settle(pose_real(n, a, NULL));
    const double *values = list_of(answer, "eigenvalues");
    assert_true(bj_answer_run(answer)->converged);
    assert_silent(answer);
    assert_memory_equal(values, (double[197]){0}, 197 * sizeof(double));
    for (size_t k = 0; k < 3; k++)
        assert_at_most(fabsl(values[n - 1 - k] / wanted[k] - 1), 2.3e-16);
    bj_answer_free(answer);
    free(a);
}

TEST(a_dense_graded_matrix_of_low_rank)
{
    draft d = {{1}, 200, {.rows = 200, 200}};
    double complex *f = whole_basis(&d);
    d.s.a = graded_exactly(&d, 200, whole_congruence(&d, f, (double[200]){1, -1, 1}), NULL);
    bj_answer *answer = settle(pose_plainly(&d.s));
    const double *values = list_of(answer, "eigenvalues");
    assert_true(bj_answer_run(answer)->converged);
    assert_true(values[0] < 0 && values[198] > 0);
    assert_memory_equal(values + 1, (double[197]){0}, 197 * sizeof(double));
    for (size_t k = 198; k <= 200; k++)
        assert_at_most(list_of(answer, "error_bounds")[k % 200], 2.3e-16 * fabs(values[k % 200]));
    bj_answer_free(answer);
    sample_free(&d.s);
    free(f);
}

TEST(b_may_span_the_whole_range)
{
    sample s =
        real_sample(2, (double[]){1e300, 1e-10, 1e-10, 3e-300}, (double[]){1e308, 0, 0, 1e-320});
    request r = default_request();
    reference exact;
    assert_true(reference_make(&s, true, &exact));
    assert_string_equal(judge(&s, &r, &exact).text, "");
    reference_free(&exact);
    sample_free(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(select_and_interval_cut_every_array_alike),
        cmocka_unit_test(excerpts_that_may_mislead_say_so),
        cmocka_unit_test(sensitivities_follow_their_formula),
        cmocka_unit_test(only_what_the_data_leave_open_is_warned_of),
        cmocka_unit_test(a_cutoff_drops_the_dependent_direction),
        cmocka_unit_test(later_stages_follow_a_named_partition_and_tell_of_it),
        cmocka_unit_test(an_answer_without_a_proof_is_right_or_says_that_it_may_not_be),
        cmocka_unit_test(a_graded_matrix_of_low_rank),
        cmocka_unit_test(a_dense_graded_matrix_of_low_rank),
        cmocka_unit_test(b_may_span_the_whole_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
