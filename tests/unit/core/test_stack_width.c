/* The tuned path for stacks gives the same bits in eight lanes as in two, for either scalar. */
#define EMULATE_UNFUSED
#include "emulated.h"
#include "scalars.h"

EMULATE(lanes_fused, (emulated_lanes a, emulated_lanes b, emulated_lanes c),
        fma(a[lane], b[lane], c[lane]))

#include "stack/batch_solve.h"

enum {
    MEMBERS = 45
};

static bj_answer *run(bj_tuned_kernel *kernel, const bj_task *task)
{
    bj_answer *answer = bj_allocate_zeros(1, sizeof *answer);
    bj_shelves shelves;
    BJ_OWNED(bj_course) course = {0};
    assert_int_equal(bj_shelves_make(task, answer, &shelves), BJ_OK);
    assert_int_equal(bj_tuned_course_start(task, &course), BJ_OK);
    bool is_served[MEMBERS] = {0};
    BJ_SCOPED void *scratch = bj_allocate(bj_tuned_scratch(bj_tuned_order(task)), 1);
    bj_tuned_job job = {task, &shelves, &course.plan, is_served};
    assert_int_equal(kernel(&job, 0, MEMBERS, scratch, &(bj_tuned_account){0}), MEMBERS);
    return answer;
}

static void compare(const bj_task *task)
{
    bj_answer *wide = run(solve_in_batches, task), *narrow = run(bj_tuned_plain, task);
    for (size_t k = 0; k < wide->array_count; k++) {
        const bj_array *array = &wide->arrays[k];
        size_t each = array->holds_vectors ? array->shape[2] * sizeof(bj_scalar) : sizeof(double);
        assert_memory_equal(array->entries, narrow->arrays[k].entries,
                            MEMBERS * array->shape[1] * each);
    }
    bj_answer_free(wide);
    bj_answer_free(narrow);
}

static bj_input input_of(bj_matrix members, size_t rows, size_t columns, bool is_stack)
{
    return (bj_input){true,
                      IS_COMPLEX ? BJ_COMPLEX : BJ_REAL,
                      BJ_BY_COLUMNS,
                      rows,
                      columns,
                      members.stride,
                      (double *)members.data,
                      is_stack,
                      MEMBERS};
}

TEST(the_width_does_not_matter)
{
    bj_random random = {1};
    for (size_t n = 3; n <= 9; n += 3) {
        BJ_OWNED(bj_matrix) a = zeros(n, n * MEMBERS);
        BJ_OWNED(bj_matrix) b = hermitian(&random, n, 4, 0);
        for (size_t member = 0; member < MEMBERS; member++) {
            BJ_OWNED(bj_matrix) own = hermitian(&random, n, 0, 0);
            memcpy(bj_column(a, n * member), own.data, n * n * sizeof *own.data);
        }
        bj_task task = {.a = input_of(a, n, n, true), .options = bj_default_options()};
        task.precision = 1e-16;
        compare(&task);
        task.b = input_of(b, n, n, false);
        compare(&task);
        task.b = (bj_input){0};
        task.kind = BJ_SVD;
        task.a.rows = 2;
        compare(&task);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_width_does_not_matter)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
