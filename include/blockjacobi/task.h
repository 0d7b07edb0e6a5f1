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
    BJ_USUAL_ORDER = 0, /* Eigenvalues ascend, and singular values descend. */
    BJ_ASCENDING,
    BJ_DESCENDING,
} bj_order;

typedef enum bj_kind {
    BJ_SYMMETRIC = 0, /* A x = lambda x or A x = lambda B x. Complex matrices are Hermitian. */
    BJ_SKEW,          /* A x = i lambda x, for a skew-symmetric A. */
    BJ_SVD,           /* A = U Sigma V', for any shape. */
} bj_kind;

/* Where a solve stands. Only the library allocates this, so later releases may add members. */
typedef struct bj_progress {
    const char *stage;
    size_t stage_number; /* Its place among the answer's stages, from 1. */
    size_t done, total;  /* The values that are proven, or the members of a stack that are done. */
} bj_progress;

typedef void bj_progress_fn(void *context, const bj_progress *progress);

/* A run of bytes. */
typedef struct bj_piece {
    const void *bytes;
    size_t size;
} bj_piece;

typedef bool bj_due_fn(void *context);
typedef void bj_save_fn(const bj_piece *pieces, size_t count, void *context);

/* The most pieces that a checkpoint comes in. */
#define BJ_MAX_PIECES 96

/* The most entries that one matrix may have. Its shorter side is at most BJ_MAX_ORDER. */
#define BJ_MAX_ENTRIES ((size_t)1 << 30)

/* It starts with no matrix and with bj_default_options(). NULL without memory. */
BJ_API bj_task *bj_task_create(void);
BJ_API void bj_task_free(bj_task *task);

/* `stride` counts the entries from one row to the next, or from one column to the next; 0 says that
 * they follow each other. `entries` may be NULL until the task is solved. */
BJ_API void bj_task_set_matrix(bj_task *task, bj_role role, bj_field field, bj_layout layout,
                               size_t rows, size_t columns, size_t stride, const double *entries);

/* Makes the matrix a stack of `count` like ones, each starting where the last row or column of the
 * one before has had its stride. B may be a stack of as many, or one matrix for all. */
BJ_API void bj_task_set_stack(bj_task *task, bj_role role, size_t count);

BJ_API void bj_task_set_kind(bj_task *task, bj_kind kind);

/* For BJ_SVD: subtracts each column's mean first, as for principal components. */
BJ_API void bj_task_set_center(bj_task *task, bool center);

/* Scales B to a unit diagonal, drops its eigenvectors whose eigenvalues are below `cutoff`, and
 * solves in the rest. This changes the problem. */
BJ_API void bj_task_set_b_cutoff(bj_task *task, double cutoff);

/* The relative uncertainty of each given entry, from which "sensitivities" follow. It starts as
 * 2^-53, and 0 says that the entries are exact. */
BJ_API void bj_task_set_precision(bj_task *task, double precision);

/* Asks that each entry of each simple eigenvector be right to 1e-15 of itself, or to 1e-30 of the
 * vector's length. */
BJ_API void bj_task_set_refine(bj_task *task, bool refine);

/* Asks for A x = lambda J x, with J = diag(I_positive, -I) and a positive definite A. */
BJ_API void bj_task_set_signature(bj_task *task, size_t positive);

/* The method, the partition, the strategy, the threads, and whether vectors and bounds are wanted.
 */
BJ_API void bj_task_set_options(bj_task *task, const bj_options *options);

BJ_API void bj_task_set_order(bj_task *task, bj_order order);

/* Asks only for the values `first` to `last`, counted from 1 in the task's order. */
BJ_API void bj_task_select(bj_task *task, size_t first, size_t last);

/* Asks only for the values from `low` to `high`, which may be infinite. Not with bj_task_select().
 */
BJ_API void bj_task_set_interval(bj_task *task, double low, double high);

BJ_API void bj_task_set_observer(bj_task *task, const bj_observer *observer);

/* `tell` is called on the solving thread as each stage starts, and as it gets on. */
BJ_API void bj_task_on_progress(bj_task *task, bj_progress_fn *tell, void *context);

/* `due` is asked on the solving thread between sweeps, stages and rounds of refinement. After a
 * yes, `save` is handed a checkpoint, in pieces to store back to back. They last until it returns.
 * Give both functions or neither. A stack has no checkpoints. */
BJ_API void bj_task_on_checkpoint(bj_task *task, bj_due_fn *due, bj_save_fn *save, void *context);

/* Makes solving go on from a checkpoint, to the same bits. One that is damaged, or comes from
 * another task, build or kind of processor, is ignored. That is found by a checksum, which is no
 * defence against forgery: keep checkpoints where only you can write. */
BJ_API void bj_task_resume(bj_task *task, const void *bytes, size_t size);

/* Whether solving would go on from the checkpoint that was given. It reads all entries. */
BJ_API bool bj_task_can_resume(const bj_task *task);

/* Finds every fault that shows without reading the matrices' entries. */
BJ_API bj_status bj_task_check(const bj_task *task, bj_error *error);

/* An upper bound on the bytes that solving holds at once, the answer included and the matrices not.
 * It reads no entries. The task must pass bj_task_check(). */
BJ_API size_t bj_task_memory(const bj_task *task);

/* Running out of sweeps is no failure: see bj_answer_run(). On failure `*answer` is NULL. */
BJ_API bj_status bj_task_solve(const bj_task *task, bj_answer **answer, bj_error *error);

/* Lets the process keep up to so many bytes that solves have finished with, for later solves of the
 * same size, which then need no fresh pages. It starts at 0. Lowering it frees what is too much. */
BJ_API void bj_keep_memory(size_t bytes);

#ifdef __cplusplus
}
#endif

#endif
