/* A stack as its caller sees it: members alone and together, faults, limits, progress and cancel.
 */
#include "checks.h"
#include "families.h"

typedef struct {
    size_t count, n, size; /* `size` counts a member's doubles. */
    bj_field field;
    double *a;
    bj_task *task;
} stack;

static stack make_stack(size_t count, size_t n, bj_field field)
{
    size_t size = n * n * (field == BJ_COMPLEX ? 2 : 1);
    stack s = {count, n, size, field, calloc(count * size, sizeof(double)), bj_task_create()};
    bj_task_set_matrix(s.task, BJ_A, field, BJ_BY_ROWS, n, n, 0, s.a);
    bj_task_set_stack(s.task, BJ_A, count);
    return s;
}

static void stack_free(stack *s)
{
    bj_task_free(s->task);
    free(s->a);
}

/* The members come from these families in turn. */
static stack drawn_stack(size_t count, size_t n, bj_field field, size_t families)
{
    static const char *const names[] = {"ordinary", "ill-conditioned", "exact-multiples", "graded",
                                        "near-underflow"};
    stack s = make_stack(count, n, field);
    for (size_t member = 0; member < count; member++) {
        draft d = draw_sample(family_named(names[member % families]), member, n, field);
        for (size_t k = 0; k < s.size; k++)
            s.a[member * s.size + k] = ((double *)d.s.a)[field == BJ_COMPLEX ? k : 2 * k];
        sample_free(&d.s);
    }
    return s;
}

static bj_answer *answer_to(bj_task *task, unsigned threads)
{
    bj_options options = bj_default_options();
    options.threads = threads;
    bj_task_set_options(task, &options);
    bj_answer *answer = NULL;
    assert_int_equal(bj_task_solve(task, &answer, NULL), BJ_OK);
    return answer;
}

static size_t count_of(const bj_answer *answer, const char *name)
{
    return (size_t)bj_answer_number(answer, name)->value;
}

static size_t row_size(const bj_array *array)
{
    size_t parts = array->field == BJ_COMPLEX ? 2 : 1;
    return array->shape[1] * (array->holds_vectors ? array->shape[2] * parts : 1);
}

static void assert_members_stand_alone(stack *s)
{
    bj_answer *whole = answer_to(s->task, 3);
    const bj_array *array = NULL;
    const bj_cluster *own = NULL;
    size_t clusters = 0;
    bj_task_set_stack(s->task, BJ_A, 1);
    for (size_t member = 0; member < s->count; member++) {
        bj_task_set_matrix(s->task, BJ_A, s->field, BJ_BY_ROWS, s->n, s->n, 0,
                           s->a + member * s->size);
        bj_answer *alone = answer_to(s->task, 1);
        for (size_t k = 0; (array = bj_answer_array_at(whole, k)); k++)
            assert_memory_equal(array->entries + member * row_size(array),
                                bj_answer_array_at(alone, k)->entries,
                                row_size(array) * sizeof(double));
        for (size_t k = 0; (own = bj_answer_cluster_at(alone, k)); k++) {
            bj_cluster wanted = {member + 1, own->first, own->last};
            assert_memory_equal(bj_answer_cluster_at(whole, clusters++), &wanted, sizeof wanted);
        }
        bj_answer_free(alone);
    }
    assert_null(bj_answer_cluster_at(whole, clusters));
    bj_answer_free(whole);
}

TEST(a_members_bits_are_its_own)
{
    const size_t shapes[][2] = {{9, 1}, {1100, 3}, {70, 10}, {7, 40}};
    bj_random random = {1};
    for (size_t k = 0; k < 6 * COUNT(shapes); k++) {
        size_t n = shapes[k / 6][1];
        stack s = drawn_stack(shapes[k / 6][0] / (k % 6 ? 4 : 1), n, (bj_field)(k % 2), 5);
        double *b = gram_matrix(&random, n);
        if (k % 3 == 1)
            bj_task_set_matrix(s.task, BJ_B, BJ_REAL, BJ_BY_COLUMNS, n, n, 0, b);
        bj_task_set_kind(s.task, k % 3 == 2 ? BJ_SVD : BJ_SYMMETRIC);
        assert_members_stand_alone(&s);
        stack_free(&s);
        free(b);
    }
}

TEST(ordinary_members_take_the_tuned_path)
{
    bj_random random = {1};
    for (size_t n = 2; n <= 32; n *= 2) {
        stack s = make_stack(20, n, BJ_REAL);
        for (size_t member = 0; member < s.count; member++) {
            double *own = noise_matrix(&random, n);
            memcpy(s.a + member * s.size, own, s.size * sizeof *own);
            free(own);
        }
        bj_answer *all = answer_to(s.task, 1);
        assert_string_equal(bj_answer_stage_at(all, 0)->name, "lanes");
        assert_null(bj_answer_stage_at(all, 1));
        assert_int_equal(bj_answer_run(all)->partition_count, n);

        bj_task_set_order(s.task, BJ_DESCENDING);
        bj_task_select(s.task, 2, n);
        bj_answer *some = answer_to(s.task, 1);
        assert_int_equal(bj_answer_first(some), 2);
        for (size_t k = 0; k < s.count * (n - 1); k++) {
            size_t place = k / (n - 1) * n + n - 2 - k % (n - 1);
            assert_true(list_of(some, "eigenvalues")[k] == list_of(all, "eigenvalues")[place]);
            assert_memory_equal(list_of(some, "eigenvectors") + k * n,
                                list_of(all, "eigenvectors") + place * n, n * sizeof(double));
        }
        bj_answer_free(all);
        bj_answer_free(some);
        stack_free(&s);
    }
}

TEST(bad_members_fail_alone_and_the_earliest_are_listed)
{
    stack s = drawn_stack(3300, 3, BJ_REAL, 1);
    for (size_t member = 1; member < s.count; member += 2)
        s.a[member * s.size + 1] = member % 4 == 1 ? INFINITY : 1e9;
    bj_answer *answer = answer_to(s.task, 3);
    assert_int_equal(count_of(answer, "failed"), s.count / 2);
    for (size_t k = 0; k < BJ_MAX_MEMBER_ERRORS; k++) {
        const bj_member_error *failure = bj_answer_error_at(answer, k);
        assert_int_equal(failure->index, 2 * k + 2);
        assert_int_equal(failure->error.status, k % 2 ? BJ_NOT_SYMMETRIC : BJ_NOT_FINITE);
    }
    assert_null(bj_answer_error_at(answer, BJ_MAX_MEMBER_ERRORS));
    for (size_t k = 0; k < s.count * s.size; k++)
        assert_int_equal(!!isnan(list_of(answer, "eigenvectors")[k]), k / s.size % 2);
    assert_non_null(warning_with(answer, "1650 of 3300 members failed"));
    bj_answer_free(answer);

    for (size_t member = 0; member < s.count; member++)
        s.a[member * s.size] = NAN;
    answer = answer_to(s.task, 3);
    assert_int_equal(count_of(answer, "failed"), s.count);
    assert_non_null(bj_answer_run(answer)->off_norms);
    bj_answer_free(answer);
    stack_free(&s);
}

TEST(each_b_decides_its_own_member)
{
    const double a[] = {2, 0, 0, 6, 2, 0, 0, 6, 1, 0, 0, -1};
    const double b[] = {2, 0, 0, 2, 0, 0, 0, 3, 0, 1, 1, 0};
    stack s = make_stack(3, 2, BJ_REAL);
    memcpy(s.a, a, sizeof a);
    bj_task_set_matrix(s.task, BJ_B, BJ_REAL, BJ_BY_ROWS, 2, 2, 0, b);
    bj_task_set_stack(s.task, BJ_B, 3);
    bj_answer *answer = answer_to(s.task, 1);
    const double *values = list_of(answer, "eigenvalues");
    assert_true(values[0] == 1 && values[1] == 3 && values[2] == 2 && isnan(values[3]));
    assert_int_equal(count_of(answer, "infinite"), 1);
    assert_int_equal(bj_answer_error_at(answer, 0)->index, 3);
    bj_answer_free(answer);
    stack_free(&s);
}

TEST(equal_members_share_a_solve_only_if_their_b_is_equal_too)
{
    stack s = make_stack(3, 2, BJ_REAL);
    memcpy(s.a, (double[]){4, 0, 0, 4, 4, 0, 0, 4, 4, 0, 0, 4}, sizeof(double[12]));
    const double b[] = {1, 0, 0, 1, 1, 0, 0, 1, 2, 0, 0, 2}, wanted[] = {4, 4, 4, 4, 2, 2};
    bj_task_set_matrix(s.task, BJ_B, BJ_REAL, BJ_BY_ROWS, 2, 2, 0, b);
    bj_task_set_stack(s.task, BJ_B, 3);
    bj_answer *answer = answer_to(s.task, 1);
    assert_memory_equal(list_of(answer, "eigenvalues"), wanted, sizeof wanted);
    for (size_t k = 0; k < 3; k++)
        assert_int_equal(bj_answer_cluster_at(answer, k)->member, k + 1);
    assert_true(bj_answer_run(answer)->converged);
    bj_answer_free(answer);
    stack_free(&s);
}

TEST(plane_stress_takes_the_tuned_path)
{
    stack s = make_stack(1, 3, BJ_REAL);
    memcpy(s.a, (double[]){1, 2, 0, 2, 1, 0, 0, 0, 0}, sizeof(double[9]));
    bj_answer *answer = answer_to(s.task, 1);
    assert_null(bj_answer_stage_at(answer, 1));
    assert_memory_equal(list_of(answer, "eigenvalues"), ((double[]){-1, 0, 3}), sizeof(double[3]));
    assert_true(list_of(answer, "error_bounds")[1] == 0);
    bj_answer_free(answer);
    stack_free(&s);
}

TEST(like_warnings_are_told_once)
{
    stack s = make_stack(50, 2, BJ_REAL);
    for (size_t member = 0; member < s.count; member++)
        memcpy(s.a + 4 * member, (double[]){1, 1, 1, member < 7 ? 3 : 1 + 1e-12},
               sizeof(double[4]));
    bj_answer *answer = answer_to(s.task, 1);
    assert_non_null(
        warning_with(answer, "Member 8, the first of 43 with such a warning: The data"));
    assert_null(bj_answer_warning_at(answer, 1));
    bj_answer_free(answer);
    stack_free(&s);
}

TEST(what_is_wrong_with_the_whole_is_refused)
{
    stack s = make_stack(2, 2, BJ_REAL);
    bj_answer *answer = NULL;
    bj_task_set_matrix(s.task, BJ_B, BJ_REAL, BJ_BY_ROWS, 2, 2, 0, (double[]){1, 2, 3, 4});
    assert_int_equal(bj_task_solve(s.task, &answer, NULL), BJ_NOT_SYMMETRIC);
    bj_task_set_stack(s.task, BJ_B, 3);
    assert_int_equal(bj_task_check(s.task, NULL), BJ_INVALID_ARGUMENT);
    const size_t counts[] = {0, BJ_MAX_ENTRIES / 4, BJ_MAX_ENTRIES / 4 + 1, SIZE_MAX};
    const bj_status wanted[] = {BJ_INVALID_ARGUMENT, BJ_OK, BJ_TOO_LARGE, BJ_TOO_LARGE};
    for (size_t k = 0; k < COUNT(counts); k++) {
        bj_task_set_stack(s.task, BJ_A, counts[k]);
        bj_task_set_stack(s.task, BJ_B, counts[k]);
        assert_int_equal(bj_task_check(s.task, NULL), wanted[k]);
    }
    stack_free(&s);
}

typedef struct {
    size_t done, cancel_at;
} watcher;

static void note_progress(void *context, const bj_progress *progress)
{
    watcher *w = context;
    assert_in_range(progress->done, w->done, progress->total);
    w->done = progress->done;
}

static bool has_seen_enough(void *context)
{
    const watcher *w = context;
    return w->done >= w->cancel_at;
}

TEST(progress_only_rises_and_a_cancel_stops_it)
{
    stack s = drawn_stack(1000, 8, BJ_REAL, 3);
    const size_t stops[] = {1, 900, SIZE_MAX};
    bj_options options = options_for(BJ_AUTO);
    bj_task_set_options(s.task, &options);
    for (size_t k = 0; k < COUNT(stops); k++) {
        watcher w = {0, stops[k]};
        bj_task_on_progress(s.task, note_progress, &w);
        bj_task_set_observer(s.task, &(bj_observer){NULL, has_seen_enough, &w});
        bj_answer *answer = NULL;
        assert_int_equal(bj_task_solve(s.task, &answer, NULL), k < 2 ? BJ_CANCELLED : BJ_OK);
        assert_in_range(w.done, k < 2 ? stops[k] : s.count, k ? (k < 2 ? 900 : s.count) : 128);
        bj_answer_free(answer);
    }
    stack_free(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_members_bits_are_its_own),
        cmocka_unit_test(ordinary_members_take_the_tuned_path),
        cmocka_unit_test(bad_members_fail_alone_and_the_earliest_are_listed),
        cmocka_unit_test(each_b_decides_its_own_member),
        cmocka_unit_test(equal_members_share_a_solve_only_if_their_b_is_equal_too),
        cmocka_unit_test(plane_stress_takes_the_tuned_path),
        cmocka_unit_test(like_warnings_are_told_once),
        cmocka_unit_test(what_is_wrong_with_the_whole_is_refused),
        cmocka_unit_test(progress_only_rises_and_a_cancel_stops_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
