/* A problem and the way to solve it. The type is opaque, so later releases can add to it.
 *
 *     bj_task *task = bj_task_create();
 *     bj_task_set_matrix(task, BJ_A, BJ_REAL, BJ_BY_ROWS, n, n, 0, entries);
 *     bj_status status = bj_task_solve(task, &answer, &error);
 *
 * A setter only records. bj_task_check() and bj_task_solve() find what is wrong. A task borrows
 * every array that it is given, and solving does not change it, so threads may share one. */
#ifndef BLOCKJACOBI_TASK_H
#define BLOCKJACOBI_TASK_H

#include <blockjacobi/answer.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bj_task bj_task;

typedef enum bj_role {
    BJ_A = 0,
    BJ_B,
} bj_role;

typedef enum bj_layout {
    BJ_BY_ROWS = 0, /* As in C and NumPy. */
    BJ_BY_COLUMNS,  /* As in Fortran and LAPACK. */
} bj_layout;

typedef enum bj_order {
    BJ_USUAL_ORDER = 0, /* Eigenvalues ascend. */
    BJ_ASCENDING,
    BJ_DESCENDING,
} bj_order;

/* It starts with no matrix and with bj_default_options(). NULL without memory. */
BJ_API bj_task *bj_task_create(void);
BJ_API void bj_task_free(bj_task *task);

/* `stride` counts the entries from one row to the next, or from one column to the next; 0 says that
 * they follow each other. `entries` may be NULL until the task is solved. */
BJ_API void bj_task_set_matrix(bj_task *task, bj_role role, bj_field field, bj_layout layout,
                               size_t rows, size_t columns, size_t stride, const double *entries);

/* Asks for A x = lambda J x, with J = diag(I_positive, -I) and a positive definite A. */
BJ_API void bj_task_set_signature(bj_task *task, size_t positive);

/* The method, the partition, the strategy, the threads, and whether vectors and bounds are wanted.
 */
BJ_API void bj_task_set_options(bj_task *task, const bj_options *options);

BJ_API void bj_task_set_order(bj_task *task, bj_order order);

/* Asks only for the values `first` to `last`, counted from 1 in the task's order. */
BJ_API void bj_task_select(bj_task *task, size_t first, size_t last);

BJ_API void bj_task_set_observer(bj_task *task, const bj_observer *observer);

/* Finds every fault that shows without reading the matrices' entries. */
BJ_API bj_status bj_task_check(const bj_task *task, bj_error *error);

/* An upper bound on the bytes that solving holds at once, the answer included and the matrices not.
 * It reads no entries. The task must pass bj_task_check(). */
BJ_API size_t bj_task_memory(const bj_task *task);

/* Running out of sweeps is no failure: see bj_answer_run(). On failure `*answer` is NULL. */
BJ_API bj_status bj_task_solve(const bj_task *task, bj_answer **answer, bj_error *error);

#ifdef __cplusplus
}
#endif

#endif
