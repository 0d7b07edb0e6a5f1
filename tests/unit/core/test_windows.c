/* A few values of a spectrum, against the same values of the whole. test_bounds.c and test_prover.c
 * hold small windows against multiple precision. */
#include "answers.h"

enum {
    N = 200
};

static bj_answer *answer_for(const sample *s, const request *r)
{
    posed p = pose(s, r);
    bj_answer *answer = answer_to(&p);
    posed_free(&p);
    return answer;
}

/* In the plain inner product. */
static double sine_between(const bj_array *some, size_t k, const bj_array *all, size_t place)
{
    long double complex overlap = 0;
    long double own = 0, length = 0, squares = 0;
    for (size_t r = 0; r < some->shape[1]; r++) {
        long double complex x = vector_entry(some, k, r), y = vector_entry(all, place, r);
        overlap += conjl(y) * x;
        own += creall(conjl(x) * x);
        length += creall(conjl(y) * y);
    }
    for (size_t r = 0; r < some->shape[1]; r++)
        squares += powl(
            cabsl(vector_entry(some, k, r) - overlap / length * vector_entry(all, place, r)), 2);
    return (double)sqrtl(squares / own);
}

static void compare_vectors(const bj_answer *some, size_t k, const bj_answer *all, size_t place)
{
    const bj_array *vectors = NULL;
    for (size_t index = 0; (vectors = bj_answer_array_at(some, index)); index++)
        if (strstr(vectors->name, "vectors"))
            assert_at_most(sine_between(vectors, k, bj_answer_array(all, vectors->name), place),
                           1e-13);
    assert_at_most(list_of(some, "vector_bounds")[k], 1e-10);
}

/* Returns whether a window served. */
static bool check_part(const sample *s, request r, size_t first, size_t count)
{
    request whole = default_request();
    whole.order = r.order;
    r.options = whole.options;
    bj_answer *some = answer_for(s, &r), *all = answer_for(s, &whole);
    const bj_array *values = bj_answer_array_at(some, 0);
    assert_int_equal(bj_answer_first(some), first);
    assert_int_equal(values->shape[0], count);
    for (size_t k = 0, place = first - 1; k < count; k++, place++) {
        double value = values->entries[k], bound = list_of(some, "error_bounds")[k];
        assert_at_most(fabs(value - list_of(all, values->name)[place]),
                       bound + list_of(all, "error_bounds")[place]);
        assert_at_most(value != 0 ? bound : 0, 2.3e-16 * fabs(value));
        assert_at_most(
            fabs(list_of(some, "sensitivities")[k] / list_of(all, "sensitivities")[place] - 1),
            1e-4);
        compare_vectors(some, k, all, place);
    }
    if (s->b)
        assert_true(bj_answer_number(some, "infinite")->value ==
                    bj_answer_number(all, "infinite")->value);
    bool had_window = swept_order(some) < N;
    bj_answer_free(some);
    bj_answer_free(all);
    return had_window;
}

static bool check_selection(const sample *s, size_t first, size_t last, bj_order order)
{
    return check_part(s, (request){.order = order, .first = first, last}, first, last + 1 - first);
}

static draft with_values_from_one(uint64_t seed, bool is_complex)
{
    double values[N];
    for (size_t k = 0; k < N; k++)
        values[k] = (double)k + 1;
    draft d = {{seed}, N, {.is_complex = is_complex, .rows = N, N}};
    d.s.a = with_values(&d, N, N, values, true);
    return d;
}

TEST(any_part_is_solved_alone)
{
    for (int is_complex = 0; is_complex < 2; is_complex++) {
        sample s = with_values_from_one(1, is_complex).s;
        assert_true(check_selection(&s, 1, 10, BJ_ASCENDING));
        assert_true(check_selection(&s, 3, 7, BJ_DESCENDING));
        assert_true(check_selection(&s, 98, 102, BJ_ASCENDING));
        assert_true(check_part(&s, (request){.low = 77.5, 82.5}, 78, 5));
        sample_free(&s);
    }
}

TEST(an_interval_may_reach_past_the_spectrum_or_hold_nothing)
{
    sample s = with_values_from_one(2, false).s;
    assert_true(check_part(&s, (request){.order = BJ_DESCENDING, .low = N - 3.5, INFINITY}, 1, 4));
    assert_true(check_part(&s, (request){.low = -9, 0}, 1, 0));
    assert_true(check_part(&s, (request){.low = 90.2, 90.8}, 91, 0));
    assert_false(check_part(&s, (request){.low = 20.5, 150.5}, 21, 130));
    sample_free(&s);
}

TEST(small_values_are_solved_alone_until_they_need_digits)
{
    for (int decades = 6; decades < 16; decades += 9) {
        draft d = {{3}, N, {.rows = N, N}};
        d.s.a = conditioned(&d, decades, false);
        assert_int_equal(check_selection(&d.s, 1, 4, BJ_ASCENDING), decades == 6);
        assert_true(check_selection(&d.s, 1, 4, BJ_DESCENDING));
        sample_free(&d.s);
    }
}

TEST(a_pair_has_windows_too)
{
    draft d = with_values_from_one(4, false);
    d.s.b = conditioned(&d, 2, false);
    assert_true(check_selection(&d.s, 1, 10, BJ_ASCENDING));
    assert_true(check_selection(&d.s, 100, 103, BJ_DESCENDING));
    sample_free(&d.s);
}

/* A chain of springs, with a mass on every other node. */
TEST(the_lowest_modes_of_lumped_masses)
{
    for (int is_free = 0; is_free < 2; is_free++) {
        draft d = {{5}, N, {.rows = N, N, .a = zero_entries(N * N), zero_entries(N * N)}};
        d.s.a[0] = !is_free;
        for (size_t k = 0; k + 1 < N; k++) {
            double spring = whole_between(&d, 1, 9);
            set_entry(&d, d.s.a, k, k + 1, -spring);
            d.s.a[k * (N + 1)] += spring;
            d.s.a[(k + 1) * (N + 1)] += spring;
            d.s.b[k * (N + 1)] = k % 2 ? 0 : between(&d, 1, 2);
        }
        assert_true(check_selection(&d.s, 1, 6, BJ_ASCENDING));
        assert_false(check_selection(&d.s, 1, 6, BJ_DESCENDING));
        sample_free(&d.s);
    }
}

TEST(only_the_largest_singular_values_are_solved_alone)
{
    double values[N];
    for (size_t k = 0; k < N; k++)
        values[k] = pow(0.8, (double)k);
    for (size_t rows = N; rows < 2 * N; rows += N / 2) {
        draft d = {{6}, N, {BJ_SVD, .rows = rows, 5 * N / 2 - rows}};
        d.s.a = with_values(&d, d.s.rows, d.s.columns, values, false);
        assert_true(check_selection(&d.s, 1, 5, BJ_DESCENDING));
        assert_true(check_part(&d.s, (request){.low = 0.5, 0.9}, 2, 3));
        assert_false(check_selection(&d.s, 50, 52, BJ_DESCENDING));
        sample_free(&d.s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_part_is_solved_alone),
        cmocka_unit_test(an_interval_may_reach_past_the_spectrum_or_hold_nothing),
        cmocka_unit_test(small_values_are_solved_alone_until_they_need_digits),
        cmocka_unit_test(a_pair_has_windows_too),
        cmocka_unit_test(the_lowest_modes_of_lumped_masses),
        cmocka_unit_test(only_the_largest_singular_values_are_solved_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
