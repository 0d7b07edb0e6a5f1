/* Each allocation fails in turn, each poll cancels in turn, and the estimate of memory holds. */
#include <errno.h>
#include <malloc.h>

#include "support/memory.h"
#include "tour.h"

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

/* It is tried at every count, so the sample is small. */
static void fail_allocations(const posed *p, __attribute__((unused)) request r)
{
    bj_answer *usual = answer_to(p), *answer = NULL;
    size_t held = heap.count;
    for (size_t nth = 1; !answer; nth++) {
        heap.until_failure = nth;
        bj_status status = bj_task_solve(p->task, &answer, NULL);
        assert_int_equal(status, heap.until_failure ? BJ_OK : BJ_OUT_OF_MEMORY);
        assert_true(answer || heap.count == held);
    }
    heap.until_failure = 0;
    assert_same_answer(usual, answer);
    bj_answer_free(usual);
    bj_answer_free(answer);
}

static bool count_down(void *context)
{
    return !--*(size_t *)context;
}

static void cancel_polls(const posed *p, size_t growth)
{
    size_t held = heap.count, left = 0;
    bj_answer *answer = NULL;
    bj_task_set_observer(p->task, &(bj_observer){NULL, count_down, &left});
    for (size_t nth = 1; !answer; nth = nth * growth + 1) {
        left = nth;
        bj_status status = bj_task_solve(p->task, &answer, NULL);
        assert_int_equal(status, left ? BJ_OK : BJ_CANCELLED);
        assert_true(answer ? nth > 1 : heap.count == held);
    }
    bj_answer_free(answer);
}

static void cancel_every_poll(const posed *p, __attribute__((unused)) request r)
{
    cancel_polls(p, 1);
}

static void cancel_some_polls(const posed *p, __attribute__((unused)) request r)
{
    cancel_polls(p, 3);
}

static void assert_within_estimate(const posed *p, const bj_options *options)
{
    bj_task_set_options(p->task, options);
    size_t before = heap.peak = heap.bytes;
    bj_answer_free(answer_to(p));
    assert_int_equal(heap.bytes, before);
    assert_in_range(heap.peak - before, 1, bj_task_memory(p->task));
}

static void compare_with_estimate(const posed *p, request r)
{
    assert_within_estimate(p, &r.options);
    r.options.certify = r.options.vectors = false;
    r.options.max_sweeps = 1;
    bj_task_set_refine(p->task, false);
    assert_within_estimate(p, &r.options);
}

/* One block of the whole order takes the largest pivot, and nothing follows this method. */
TEST(the_estimate_holds_for_the_sweeps_alone)
{
    const char *const names[] = {"graded", "pair", "signature", "svd"};
    for (size_t k = 0; k < 2 * COUNT(names); k++) {
        draft d = draw_sample(family_named(names[k / 2]), 1, 255, false);
        posed p = pose_plainly(&d.s);
        bj_options options = options_for(k % 2 ? BJ_JACOBI : BJ_J_JACOBI);
        options.block_size = 255;
        options.max_sweeps = 1;
        options.certify = k % 2;
        assert_within_estimate(&p, &options);
        posed_free(&p);
        sample_free(&d.s);
    }
}

TEST(running_out_of_memory_leaks_nothing)
{
    take_tour(5, fail_allocations);
    assert_int_equal(heap.count, 0);
}

TEST(cancelling_leaks_nothing)
{
    take_tour(6, cancel_every_poll);
    take_tour(40, cancel_some_polls);
    assert_int_equal(heap.count, 0);
}

TEST(the_estimate_is_never_below_the_truth)
{
    take_tour(3, compare_with_estimate);
    take_tour(130, compare_with_estimate);
}

/* With members for the tuned path, with clusters, and with faults. */
static bj_task *mixed_stack(size_t count, size_t n, double **entries)
{
    bj_random random = {2};
    double *a = *entries = calloc(count * n * n, sizeof *a);
    for (size_t member = 0; member < count; member++) {
        double *own = member % 3 ? noise_matrix(&random, n) : zero_matrix(n);
        own[1] += member % 3 == 2;
        memcpy(a + member * n * n, own, n * n * sizeof *a);
        free(own);
    }
    bj_task *task = bj_task_create();
    bj_options options = options_for(BJ_AUTO);
    bj_task_set_options(task, &options);
    bj_task_set_matrix(task, BJ_A, BJ_REAL, BJ_BY_ROWS, n, n, 0, a);
    bj_task_set_stack(task, BJ_A, count);
    return task;
}

TEST(a_stack_without_memory_fails_as_a_whole_and_leaks_nothing)
{
    double *entries = NULL;
    bj_task *task = mixed_stack(4, 3, &entries);
    bj_answer *answer = NULL;
    for (size_t nth = 1, left = 0; !left; nth++) {
        heap.until_failure = nth;
        bj_status status = bj_task_solve(task, &answer, NULL);
        left = heap.until_failure;
        assert_true(status == BJ_OUT_OF_MEMORY ? !left
                                               : bj_answer_number(answer, "failed")->value == 1);
        bj_answer_free(answer);
        assert_int_equal(heap.count, 1);
    }
    heap.until_failure = 0;
    bj_task_free(task);
    free(entries);
}

TEST(a_stack_keeps_within_its_estimate)
{
    const size_t shapes[][2] = {{20000, 2}, {60, 32}, {4, 100}};
    for (size_t k = 0; k < COUNT(shapes); k++) {
        double *entries = NULL;
        bj_task *task = mixed_stack(shapes[k][0], shapes[k][1], &entries);
        bj_answer *answer = NULL;
        heap.peak = 0;
        assert_int_equal(bj_task_solve(task, &answer, NULL), BJ_OK);
        assert_in_range(heap.peak, 1, bj_task_memory(task));
        bj_answer_free(answer);
        bj_task_free(task);
        free(entries);
    }
}

static void use_and_release(size_t megabytes, size_t count)
{
    void *blocks[4];
    for (size_t k = 0; k < count; k++)
        blocks[k] = bj_allocate(megabytes, 1 << 20);
    for (size_t k = 0; k < count; k++)
        bj_release(&blocks[k]);
}

TEST(kept_memory_is_used_again_and_stays_within_its_limit)
{
    size_t held = heap.count;
    bj_keep_memory(13 << 20);
    use_and_release(4, 4);
    assert_int_equal(heap.count, held + 3);
    heap.until_failure = 1;
    use_and_release(4, 3);
    assert_int_equal(heap.until_failure, 1);
    heap.until_failure = 0;
    use_and_release(8, 1);
    assert_int_equal(heap.count, held + 1);
    bj_keep_memory(0);
    use_and_release(4, 1);
    assert_int_equal(heap.count, held);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(running_out_of_memory_leaks_nothing),
        cmocka_unit_test(kept_memory_is_used_again_and_stays_within_its_limit),
        cmocka_unit_test(cancelling_leaks_nothing),
        cmocka_unit_test(the_estimate_is_never_below_the_truth),
        cmocka_unit_test(the_estimate_holds_for_the_sweeps_alone),
        cmocka_unit_test(a_stack_without_memory_fails_as_a_whole_and_leaks_nothing),
        cmocka_unit_test(a_stack_keeps_within_its_estimate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
