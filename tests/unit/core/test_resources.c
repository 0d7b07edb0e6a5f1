/* Each allocation fails in turn, each poll cancels in turn, and the estimate of memory holds. */
#include <errno.h>
#include <malloc.h>

#include "checks.h"

static struct {
    size_t until_failure; /* 0 for never. */
    size_t count, bytes, peak;
    void *live[256];
} heap;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
int __real_posix_memalign(void **memory, size_t alignment, size_t size);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t size);
void __real_free(void *memory);
void __wrap_free(void *memory);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t size)
{
    if ((heap.until_failure && !--heap.until_failure) ||
        __real_posix_memalign(memory, alignment, size))
        return ENOMEM;
    heap.live[heap.count++] = *memory;
    heap.bytes += malloc_usable_size(*memory);
    heap.peak = heap.bytes > heap.peak ? heap.bytes : heap.peak;
    /* Whatever is read before it is written spoils the result. */
    memset(*memory, 0xff, size);
    return 0;
}

void __wrap_free(void *memory)
{
    for (size_t k = 0; k < heap.count; k++)
        if (heap.live[k] == memory) {
            heap.live[k] = heap.live[--heap.count];
            heap.bytes -= malloc_usable_size(memory);
        }
    __real_free(memory);
}
/* NOLINTEND(bugprone-reserved-identifier) */

typedef void trial(const bj_problem *problem, bj_options *options);

static void for_each_path(size_t n, trial *run)
{
    bj_random random = {1};
    double *definite = gram_matrix(&random, n), *singular = noise_matrix(&random, n);
    double *graded = grade(&random, n, 40, conditioned_matrix(&random, n, 4, true));
    for (size_t k = 0; k < n; k++)
        singular[k] = singular[k * n] = 0;
    grade(&random, n, 6, singular);
    const bj_problem problems[] = {
        {n, .a = graded},
        {n, .a = singular},
        {n, singular, .b = definite},
        {n, definite, NULL, true, n / 3},
    };
    for (size_t k = 0; k < COUNT(problems) * COUNT(all_methods); k++) {
        bj_options options = options_for(all_methods[k % COUNT(all_methods)]);
        run(&problems[k / COUNT(all_methods)], &options);
        assert_int_equal(heap.count, 0);
    }
    free(definite);
    free(singular);
    free(graded);
}

static void fail_allocations(const bj_problem *problem, bj_options *options)
{
    bj_result result;
    for (size_t nth = 1;; nth++) {
        heap.until_failure = nth;
        bj_status status = bj_solve(problem, options, NULL, &result, NULL);
        assert_int_equal(status, heap.until_failure ? BJ_OK : BJ_OUT_OF_MEMORY);
        if (!status)
            break;
        assert_int_equal(heap.count, 0);
    }
    heap.until_failure = 0;
    assert_decomposes(problem, &result, 1e-11);
    bj_result_free(&result);
}

static bool count_down(void *context)
{
    return !--*(size_t *)context;
}

static void cancel_polls(const bj_problem *problem, bj_options *options)
{
    bj_result result;
    for (size_t nth = 1;; nth += 1 + nth / 2) {
        size_t left = nth;
        bj_status status =
            bj_solve(problem, options, &(bj_observer){NULL, count_down, &left}, &result, NULL);
        assert_int_equal(status, left ? BJ_OK : BJ_CANCELLED);
        if (!status)
            break;
        assert_int_equal(heap.count, 0);
    }
    bj_result_free(&result);
}

static void compare_with_estimate(const bj_problem *problem, bj_options *options)
{
    for (size_t k = 0; k < 3; k++) {
        options->block_size = k == 2 ? problem->n : 0;
        options->certify = k == 0;
        options->max_sweeps = k ? 1 : 100;
        heap.peak = 0;
        bj_result result = solve(problem, options);
        bj_result_free(&result);
        assert_in_range(heap.peak, 1, bj_solve_memory(problem, options));
    }
}

TEST(running_out_of_memory_leaks_nothing)
{
    for_each_path(9, fail_allocations);
}

TEST(cancelling_leaks_nothing)
{
    for_each_path(70, cancel_polls);
}

TEST(the_estimate_is_never_below_the_truth)
{
    for_each_path(3, compare_with_estimate);
    for_each_path(150, compare_with_estimate);
    for_each_path(255, compare_with_estimate);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(running_out_of_memory_leaks_nothing),
        cmocka_unit_test(cancelling_leaks_nothing),
        cmocka_unit_test(the_estimate_is_never_below_the_truth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
