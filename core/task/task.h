/* What the setters of <blockjacobi/task.h> record. A setting that can change the answer belongs in
 * task/fingerprint.c too. */
#ifndef BJ_TASK_TASK_H
#define BJ_TASK_TASK_H

#include <blockjacobi/task.h>

#include "support/checkpoint.h"

typedef struct bj_input {
    bool given;
    bj_field field;
    bj_layout layout;
    size_t rows, columns, stride;
    const double *entries;
    bool is_stack;
    size_t count;
} bj_input;

struct bj_task {
    bj_kind kind;
    bj_input a, b;
    bool has_signature;
    size_t signature;
    bool center;
    bool has_b_cutoff;
    double b_cutoff;
    bool needs_definite_b; /* As bj_solve() promises. */
    double precision;

    bj_options options;
    bool refine;
    bj_order order;
    bool selects;
    size_t first, last;
    bool has_interval;
    double low, high;

    bj_observer observer;
    bj_progress_fn *on_progress;
    void *progress_context;
    bj_keeper keeper;
    bj_piece checkpoint;
};

/* The order of the matrix that is swept. */
static inline size_t bj_task_order(const bj_task *task)
{
    return task->a.rows < task->a.columns ? task->a.rows : task->a.columns;
}

static inline bool bj_task_descends(const bj_task *task)
{
    return task->order == BJ_USUAL_ORDER ? task->kind == BJ_SVD : task->order == BJ_DESCENDING;
}

/* Finds the faults that any kind of problem can have in its options. */
bj_status bj_check_settings(const bj_task *task, bj_error *error);

#endif
