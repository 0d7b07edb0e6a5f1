/* An answer's bits depend neither on the threads nor on the caller's floating-point modes. */
#include <fenv.h>
#include <float.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "tour.h"

static const char *const stages[] = {"jacobi", "j-jacobi",  "eigenbasis", "preconditioned",
                                     "proof",  "reduction", "refinement", "multiprecision",
                                     "rank",   "cutoff",    "gram",       "left vectors"};
static bool reached[COUNT(stages)];

static bj_answer *on_threads(const posed *p, request r, unsigned threads)
{
    r.options.threads = threads;
    bj_task_set_options(p->task, &r.options);
    return answer_to(p);
}

static void compare_threads(const posed *p, request r)
{
    bj_answer *one = answer_to(p);
    for (size_t k = 0; k < COUNT(stages); k++)
        reached[k] = reached[k] || has_stage(one, stages[k]);
    for (unsigned threads = 2; threads <= 3; threads++) {
        bj_answer *more = on_threads(p, r, threads);
        assert_same_answer(one, more);
        bj_answer_free(more);
    }
    bj_answer_free(one);
}

/* 96 is the least order that gets three threads. */
TEST(every_kind_and_stage_on_any_threads)
{
    take_tour(96, compare_threads);
    for (size_t k = 0; k < COUNT(stages); k++)
        if (!reached[k])
            fail_msg("no problem reached the stage %s", stages[k]);
}

TEST(a_tall_table_on_any_threads)
{
    draft d = {{1}, 96, {BJ_SVD, .center = true, .rows = 4500, 96}};
    d.s.a = zero_entries(d.s.rows * d.s.columns);
    for (size_t k = 0; k < d.s.rows * d.s.columns; k++)
        d.s.a[k] = k % 96 == 1 ? d.s.a[k - 1] : draw_entry(&d, false);
    posed p = pose_plainly(&d.s);
    compare_threads(&p, default_request());
    posed_free(&p);
    sample_free(&d.s);
}

static void flush_subnormals(bool flush)
{
#ifdef __SSE__
    const unsigned results_and_operands = 0x8040;
    _mm_setcsr((_mm_getcsr() & ~results_and_operands) | (flush ? results_and_operands : 0));
#elif defined(__aarch64__)
    unsigned long control = 0, bit = 1UL << 24;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(flush ? control | bit : control & ~bit));
#endif
}

static bool flushes(void)
{
    volatile double least = DBL_MIN, half = least / 2;
    return half == 0;
}

/* OpenMP keeps these threads, and the library gets them next. The `task` makes GCC start them by a
 * call that the linker does not send through the library. */
static void set_modes(int rounding, bool flush)
{
    int failures = 0;
#pragma omp parallel num_threads(2) reduction(task, + : failures)
    {
        failures += fesetround(rounding);
        flush_subnormals(flush);
    }
    flush_subnormals(flush);
    assert_int_equal(failures + fesetround(rounding), 0);
}

static size_t threads_with_modes(int rounding, bool flush)
{
    size_t count = 0;
#pragma omp parallel num_threads(2) reduction(task, + : count)
    count += fegetround() == rounding && flushes() == flush;
    return count;
}

TEST(the_callers_modes_are_set_aside_and_restored)
{
    const char *const names[] = {"near-underflow", "pair", "svd"};
    for (size_t k = 0; k < 2 * COUNT(names); k++) {
        draft d = draw_sample(family_named(names[k / 2]), 1, 64, false);
        if (k >= 2)
            scaled(&d, d.s.a, -1030);
        posed p = pose_plainly(&d.s);
        bj_answer *usual = answer_to(&p);
        int rounding = k % 2 ? FE_UPWARD : FE_TONEAREST;
        set_modes(rounding, k % 2 == 0);
        bj_answer *answer = on_threads(&p, default_request(), 2);
        size_t kept = threads_with_modes(rounding, k % 2 == 0);
        set_modes(FE_TONEAREST, false);
        assert_int_equal(kept, 2);
        assert_same_answer(usual, answer);
        bj_answer_free(usual);
        bj_answer_free(answer);
        posed_free(&p);
        sample_free(&d.s);
    }
}

TEST(the_callers_traps_and_mpfr_range_are_too)
{
    draft d = draw_sample(family_named("whole-range"), 1, 6, false);
    posed p = pose_plainly(&d.s);
    bj_answer *usual = answer_to(&p);
    mpfr_exp_t least = mpfr_get_emin();
    mpfr_set_emin(-100);
    (void)feclearexcept(FE_ALL_EXCEPT);
    (void)feenableexcept(FE_UNDERFLOW | FE_OVERFLOW | FE_INVALID | FE_DIVBYZERO);
    int traps = fegetexcept();
    bj_answer *answer = answer_to(&p);
    assert_int_equal(fedisableexcept(FE_ALL_EXCEPT), traps);
    assert_int_equal(mpfr_get_emin(), -100);
    mpfr_set_emin(least);
    assert_same_answer(usual, answer);
    bj_answer_free(usual);
    bj_answer_free(answer);
    posed_free(&p);
    sample_free(&d.s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_and_stage_on_any_threads),
        cmocka_unit_test(a_tall_table_on_any_threads),
        cmocka_unit_test(the_callers_modes_are_set_aside_and_restored),
        cmocka_unit_test(the_callers_traps_and_mpfr_range_are_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
