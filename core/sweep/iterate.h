/* The one sweep loop, on which every method runs. */
#ifndef BJ_SWEEP_ITERATE_H
#define BJ_SWEEP_ITERATE_H

#include "support/checkpoint.h"
#include "sweep/iteration.h"

/* The course of a method, which may take several iterations. */
typedef struct bj_history {
    bj_method method;
    size_t length;     /* The sweeps so far, sweep 0 included. */
    double *off_norms; /* Room for max_sweeps + 1. */
    bool converged;
    bool silent;                 /* The observer is not told of these sweeps. */
    bj_checkpoints *checkpoints; /* Or NULL. */
} bj_history;

/* Diagonalizes the diagonal blocks, and sweeps until the relative test holds or the history has
 * max_sweeps sweeps. */
bj_status bj_iterate(bj_iteration *iteration, bj_history *history);

/* What that takes, with the iteration itself. */
size_t bj_iterate_memory(const bj_plan_size *size, size_t rows, const bj_team *team);

#endif
