/* A few values at one end of a spectrum, against the same values of the whole. */
#include <blockjacobi/task.h>

#include "certify/fence.h"
#include "checks.h"
#include "matrix/dense.h"

enum {
    N = 160
};

typedef struct {
    size_t first, last; /* 0 for an interval. */
    double low, high;
    bj_order order;
} part;

static bj_answer *solve_part(const double *a, const part *p)
{
    bj_task *task = bj_task_create();
    bj_answer *answer = NULL;
    bj_task_set_matrix(task, BJ_A, BJ_REAL, BJ_BY_ROWS, N, N, 0, a);
    bj_task_set_order(task, p->order);
    if (p->first)
        bj_task_select(task, p->first, p->last);
    else if (p->low < p->high)
        bj_task_set_interval(task, p->low, p->high);
    assert_int_equal(bj_task_solve(task, &answer, NULL), BJ_OK);
    bj_task_free(task);
    return answer;
}

static const double *list(const bj_answer *answer, const char *name)
{
    return bj_answer_array(answer, name)->entries;
}

static size_t swept_order(const bj_answer *answer)
{
    const bj_run *run = bj_answer_run(answer);
    size_t order = 0;
    for (size_t block = 0; block < run->partition_count; block++)
        order += run->partition[block];
    return order;
}

static double sine_between(const double *x, const double *y)
{
    long double overlap = 0, length = 0, squares = 0;
    for (size_t r = 0; r < N; r++) {
        overlap += (long double)x[r] * y[r];
        length += (long double)y[r] * y[r];
    }
    for (size_t r = 0; r < N; r++)
        squares += powl(x[r] - overlap / length * y[r], 2);
    return (double)sqrtl(squares);
}

/* Returns whether a partial basis served. */
static bool check_part(const double *a, part p, size_t first, size_t count)
{
    bj_answer *some = solve_part(a, &p), *all = solve_part(a, &(part){.order = p.order});
    assert_int_equal(bj_answer_first(some), first);
    assert_int_equal(bj_answer_array(some, "eigenvalues")->shape[0], count);
    for (size_t k = 0, place = first - 1; k < count; k++, place++) {
        double value = list(some, "eigenvalues")[k], bound = list(some, "error_bounds")[k];
        assert_at_most(fabs(value - list(all, "eigenvalues")[place]),
                       bound + list(all, "error_bounds")[place]);
        assert_at_most(bound, 2.3e-16 * fabs(value));
        assert_at_most(
            sine_between(list(some, "eigenvectors") + k * N, list(all, "eigenvectors") + place * N),
            list(some, "vector_bounds")[k] + list(all, "vector_bounds")[place]);
    }
    bool was_partial = swept_order(some) < N;
    bj_answer_free(some);
    bj_answer_free(all);
    return was_partial;
}

static double *with_values_from_one(bj_random *random)
{
    double values[N];
    for (size_t k = 0; k < N; k++)
        values[k] = (double)k + 1;
    return matrix_with_spectrum(random, N, values);
}

TEST(either_end_is_solved_alone)
{
    double *a = with_values_from_one(&(bj_random){1});
    assert_true(check_part(a, (part){1, 10, .order = BJ_ASCENDING}, 1, 10));
    assert_true(check_part(a, (part){3, 7, .order = BJ_DESCENDING}, 3, 5));
    assert_true(check_part(a, (part){N - 4, N, .order = BJ_ASCENDING}, N - 4, 5));
    assert_true(check_part(a, (part){N - 9, N - 1, .order = BJ_DESCENDING}, N - 9, 9));
    assert_true(check_part(a, (part){.low = 2.5, 8.5, BJ_ASCENDING}, 3, 6));
    assert_true(check_part(a, (part){.low = N - 3.5, INFINITY, BJ_DESCENDING}, 1, 4));
    assert_true(check_part(a, (part){.low = -9, 0, BJ_ASCENDING}, 1, 0));
    free(a);
}

TEST(the_middle_takes_the_whole_spectrum)
{
    double *a = with_values_from_one(&(bj_random){2});
    assert_false(check_part(a, (part){78, 82, .order = BJ_ASCENDING}, 78, 5));
    assert_false(check_part(a, (part){.low = 77.5, 82.5, BJ_ASCENDING}, 78, 5));
    free(a);
}

TEST(an_end_that_stays_unresolved_takes_the_whole_spectrum)
{
    double *a = conditioned_matrix(&(bj_random){3}, N, 15, false);
    assert_false(check_part(a, (part){1, 4, .order = BJ_ASCENDING}, 1, 4));
    assert_true(check_part(a, (part){1, 4, .order = BJ_DESCENDING}, 1, 4));
    free(a);
}

/* The basis holds the unit vectors from `first` on, of diag(1, 2, ...). */
static long double fence_for(size_t first)
{
    enum {
        HELD = 5
    };
    double *a = zero_matrix(N);
    for (size_t k = 0; k < N; k++)
        a[k * N + k] = (double)k + 1;
    bj_team team = {1, bj_kernels_for(BJ_WIDEST_AVAILABLE), .caller = pthread_self()};
    BJ_OWNED(bj_pencil) pencil = {0};
    BJ_OWNED(bj_basis) basis = {0};
    assert_int_equal(bj_pencil_make(bj_packed(a, N, N), (bj_matrix){0}, &team, &pencil), BJ_OK);
    assert_int_equal(bj_basis_make(HELD, &basis), BJ_OK);
    assert_int_equal(bj_matrix_make(N, HELD, &basis.x), BJ_OK);
    bj_set_zero(basis.x);
    for (size_t k = 0; k < HELD; k++) {
        *bj_at(basis.x, first + k, k) = 1;
        basis.values[k] = (double)(first + k) + 1;
    }
    bj_fence fence;
    assert_int_equal(
        bj_prove_fence(&pencil, &basis, false, (double)(first + HELD) + 1, &team, &fence), BJ_OK);
    free(a);
    return fence.value;
}

TEST(no_fence_is_proven_if_a_value_was_missed)
{
    long double fence = fence_for(0);
    assert_true(5 < fence && fence < 6);
    assert_true(fence_for(1) == -INFINITY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(either_end_is_solved_alone),
        cmocka_unit_test(the_middle_takes_the_whole_spectrum),
        cmocka_unit_test(an_end_that_stays_unresolved_takes_the_whole_spectrum),
        cmocka_unit_test(no_fence_is_proven_if_a_value_was_missed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
