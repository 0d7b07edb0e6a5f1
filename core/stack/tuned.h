/* The tuned path for small members: one in each lane of a vector, by plain Jacobi rotations.
 *
 * It serves a member only if it proves every value simple and right to the last bit, as
 * docs/stacks-proof.md shows, and has nothing to warn of. The others are left as they are. */
#ifndef BJ_STACK_TUNED_H
#define BJ_STACK_TUNED_H

#include "stack/shelves.h"
#include "task/course.h"

enum {
    BJ_TUNED_ORDER = 32,
    BJ_TUNED_SWEEPS = 24,
    BJ_TUNED_GROUP = 32, /* A run of members that fills the lanes of any instruction set. */
};

typedef struct bj_tuned_job {
    const bj_task *task;
    const bj_shelves *shelves;
    const bj_plan *plan;
    bool *is_served; /* For each member. */
} bj_tuned_job;

/* The largest of each over the members. Starts as zeros. */
typedef struct bj_tuned_account {
    size_t sweeps;
    double off_norms[BJ_TUNED_SWEEPS + 1];
    double residual, orthogonality;
} bj_tuned_account;

/* Tries the members from `first` to just before `end`, and returns how many it served. */
typedef size_t bj_tuned_kernel(const bj_tuned_job *job, size_t first, size_t end, void *scratch,
                               bj_tuned_account *account);
bj_tuned_kernel bj_tuned_plain, bj_tuned_avx2, bj_tuned_avx512;

/* A matrix for svd is solved as [0 A; A' 0]. */
static inline size_t bj_tuned_order(const bj_task *task)
{
    return task->a.columns + (task->kind == BJ_SVD ? task->a.rows : 0);
}

/* A small order has too few rotations at a time to hide their latency, so several batches of lanes
 * are swept together. */
static inline size_t bj_tuned_batches(size_t n)
{
    return n <= 8 ? 4 : 1;
}

/* The bytes of a kernel's scratch: six matrices for each batch, in the widest vectors. */
static inline size_t bj_tuned_scratch(size_t n)
{
    return bj_tuned_batches(n) * 6 * n * n * 8 * sizeof(bj_scalar);
}

/* NULL if the task is not one for this path. */
bj_tuned_kernel *bj_tuned_kernel_for(const bj_task *task);

bj_status bj_tuned_course_start(const bj_task *task, bj_course *course);

void bj_tuned_account_add(bj_tuned_account *sum, const bj_tuned_account *part);

#endif
