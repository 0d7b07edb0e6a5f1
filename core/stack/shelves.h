/* Where a stack's members lie, and the rows of the answer's arrays that are theirs. */
#ifndef BJ_STACK_SHELVES_H
#define BJ_STACK_SHELVES_H

#include "matrix/scalar.h"
#include "task/answer.h"
#include "task/task.h"

/* These belong to the answer, and are NULL if the task does not ask for them. */
typedef struct bj_shelves {
    size_t width; /* The values that a member has room for. */
    double *values, *bounds, *sensitivities, *vector_bounds;
    double *vectors, *left_vectors;
} bj_shelves;

/* Members count from 0. One matrix that serves them all is each one's. */
static inline const double *bj_member_entries(const bj_input *input, size_t member)
{
    size_t lines = input->layout == BJ_BY_ROWS ? input->rows : input->columns;
    size_t size = lines * input->stride * (input->field == BJ_COMPLEX ? 2 : 1);
    return input->is_stack && input->entries ? input->entries + member * size : input->entries;
}

static inline size_t bj_shelf_width(const bj_task *task)
{
    return task->selects ? task->last - task->first + 1 : bj_task_order(task);
}

/* Whether two members have the same bits, in A and in B. */
bool bj_members_are_equal(const bj_task *task, size_t one, size_t other);

/* Adds the arrays to the answer, with nothing in them yet. */
bj_status bj_shelves_make(const bj_task *task, bj_answer *answer, bj_shelves *shelves);
size_t bj_shelves_memory(const bj_task *task);

/* Copies a member's own answer into its rows, and fills them up with NaN. `own` is NULL if the
 * member has failed. */
void bj_shelve(const bj_answer *own, size_t member, bj_answer *whole);

#endif
