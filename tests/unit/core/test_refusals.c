/* What a task is refused for, and that the refusal says so. test_special.c has those of
 * release 1.0.
 */
#include <float.h>

#include "answers.h"

static const double identity[] = {1, 0, 0, 1};

/* Frees the task. */
static void assert_refused(posed p, bj_status status, const char *words)
{
    bj_answer *answer = (bj_answer *)&p;
    bj_error error;
    assert_int_equal(bj_task_solve(p.task, &answer, &error), status);
    assert_null(answer);
    if (error.status != status || !strstr(error.detail, words))
        fail_msg("\"%s\" does not say \"%s\"", error.detail, words);
    posed_free(&p);
}

/* The check finds it too, without the entries. */
static void assert_invalid(posed p, const char *words)
{
    assert_int_equal(bj_task_check(p.task, NULL), BJ_INVALID_ARGUMENT);
    assert_refused(p, BJ_INVALID_ARGUMENT, words);
}

#define ASSERT_INVALID(b, words, ...)                                                              \
    do {                                                                                           \
        posed p = pose_real(2, identity, b);                                                       \
        bj_task *task = p.task;                                                                    \
        __VA_ARGS__;                                                                               \
        assert_invalid(p, words);                                                                  \
    } while (0)

TEST(shapes)
{
    assert_invalid((posed){.task = bj_task_create()}, "empty");
    ASSERT_INVALID(NULL, "svd", bj_task_set_matrix(task, BJ_A, BJ_REAL, BJ_BY_ROWS, 3, 2, 0, NULL));
    ASSERT_INVALID(NULL, "stride of A is 1",
                   bj_task_set_matrix(task, BJ_A, BJ_REAL, BJ_BY_ROWS, 2, 2, 1, NULL));
    ASSERT_INVALID(NULL, "order 2, but B is 3 by 3",
                   bj_task_set_matrix(task, BJ_B, BJ_REAL, BJ_BY_ROWS, 3, 3, 0, NULL));
    ASSERT_INVALID(NULL, "layout of B",
                   bj_task_set_matrix(task, BJ_B, BJ_REAL, (bj_layout)2, 2, 2, 0, NULL));

    posed p = pose_real(2, identity, NULL);
    bj_task_set_kind(p.task, BJ_SVD);
    bj_task_set_matrix(p.task, BJ_A, BJ_REAL, BJ_BY_ROWS, 1000000, 50, 0, NULL);
    assert_int_equal(bj_task_check(p.task, NULL), BJ_OK);
    assert_at_most(bj_task_memory(p.task), 8 * sizeof(double) * 1000000 * 50);
    bj_task_set_matrix(p.task, BJ_A, BJ_REAL, BJ_BY_ROWS, SIZE_MAX / 2, 50, 0, NULL);
    assert_refused(p, BJ_TOO_LARGE, "entries");
}

TEST(settings)
{
    ASSERT_INVALID(NULL, "kind", bj_task_set_kind(task, (bj_kind)3));
    ASSERT_INVALID(NULL, "order", bj_task_set_order(task, (bj_order)3));
    ASSERT_INVALID(NULL, "center is for svd", bj_task_set_center(task, true));
    ASSERT_INVALID(NULL, "precision", bj_task_set_precision(task, 1));
    ASSERT_INVALID(NULL, "precision", bj_task_set_precision(task, NAN));
    ASSERT_INVALID(NULL, "select is [0, 1]", bj_task_select(task, 0, 1));
    ASSERT_INVALID(NULL, "select is [2, 1]", bj_task_select(task, 2, 1));
    ASSERT_INVALID(NULL, "select is [1, 3]", bj_task_select(task, 1, 3));
    ASSERT_INVALID(NULL, "interval", bj_task_set_interval(task, 1, 0));
    ASSERT_INVALID(NULL, "interval", bj_task_set_interval(task, NAN, 0));
    ASSERT_INVALID(NULL, "not both", bj_task_set_interval(task, 0, 1), bj_task_select(task, 1, 1));
    ASSERT_INVALID(NULL, "needs a matrix b", bj_task_set_b_cutoff(task, 1e-8));
    ASSERT_INVALID(identity, "must be positive", bj_task_set_b_cutoff(task, 0));
    ASSERT_INVALID(identity, "svd takes one matrix", bj_task_set_kind(task, BJ_SVD));
    ASSERT_INVALID(NULL, "skew", bj_task_set_kind(task, BJ_SKEW), bj_task_set_signature(task, 1));
    bj_options jacobi = options_for(BJ_JACOBI);
    ASSERT_INVALID(NULL, "leave method out", bj_task_set_options(task, &jacobi),
                   bj_task_set_refine(task, true));
}

static posed pose_entries(bj_kind kind, size_t columns, double complex *a, bj_layout layout)
{
    request r = default_request();
    r.layouts[BJ_A] = layout;
    return pose(&(sample){kind, kind == BJ_SYMMETRIC, .rows = 2, columns, .a = a}, &r);
}

TEST(entries_are_named_in_either_layout)
{
    for (bj_layout layout = BJ_BY_ROWS; layout <= BJ_BY_COLUMNS; layout++) {
        assert_refused(pose_entries(BJ_SYMMETRIC, 2, (double complex[]){1, I, I, 1}, layout),
                       BJ_NOT_SYMMETRIC, "conjugates");
        assert_refused(pose_entries(BJ_SYMMETRIC, 2, (double complex[]){1, 0, 0, I}, layout),
                       BJ_NOT_SYMMETRIC, "(2, 2)");
        assert_refused(pose_entries(BJ_SKEW, 2, (double complex[]){0, 2, 3, 0}, layout),
                       BJ_NOT_SYMMETRIC, "skew-symmetric: entry (1, 2) is 2");
        assert_refused(pose_entries(BJ_SKEW, 2, (double complex[]){1, 2, -2, 0}, layout),
                       BJ_NOT_SYMMETRIC, "(1, 1)");
        assert_refused(pose_entries(BJ_SVD, 3, (double complex[]){1, 2, NAN, 4, 5, 6}, layout),
                       BJ_NOT_FINITE, "(1, 3) of A");
    }
    double complex huge[] = {DBL_MAX, DBL_MAX, DBL_MAX, 0};
    assert_refused(pose_entries(BJ_SVD, 2, huge, BJ_BY_ROWS), BJ_OVERFLOW, "singular value");
}

TEST(pairs_without_an_answer)
{
    const double swap[] = {0, 1, 1, 0}, signs[] = {1, 0, 0, -1}, ones[] = {1, 1, 1, 1};
    assert_refused(pose_real(2, swap, signs), BJ_NOT_POSITIVE_DEFINITE, "definite");
    /* Its one eigenvalue is real, but has a single vector. */
    assert_refused(pose_real(2, (double[]){1, 1, 1, 0}, swap), BJ_NOT_POSITIVE_DEFINITE,
                   "definite");
    assert_refused(pose_real(2, ones, (double[]){3, 3, 3, 3}), BJ_SINGULAR_PAIR,
                   "1 common null vector");
    assert_refused(pose_real(2, (double[4]){0}, (double[4]){0}), BJ_SINGULAR_PAIR, "2 common null");
    assert_refused(pose_real(2, signs, (double[]){1, 1, 1, 1 - 0x1p-50}), BJ_NOT_POSITIVE_DEFINITE,
                   "b_cutoff");

    posed p = pose_real(2, identity, signs);
    bj_task_set_b_cutoff(p.task, 1e-8);
    assert_refused(p, BJ_NOT_POSITIVE_DEFINITE, "(2, 2) is -1");
    p = pose_real(2, identity, ones);
    bj_task_set_b_cutoff(p.task, 3);
    assert_refused(p, BJ_INVALID_ARGUMENT, "drops every direction");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shapes),
        cmocka_unit_test(settings),
        cmocka_unit_test(entries_are_named_in_either_layout),
        cmocka_unit_test(pairs_without_an_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
