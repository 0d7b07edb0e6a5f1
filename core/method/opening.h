/* The stages that find a first basis, and sweep. */
#ifndef BJ_METHOD_OPENING_H
#define BJ_METHOD_OPENING_H

#include "method/climb.h"

/* Past this grading an orthogonal reduction has no digits left for the smallest eigenvalues. */
#define BJ_STRONG_GRADING 0x1p250

/* Reduces the pencil if need be, and decides how to open. */
bj_status bj_prepare_opening(bj_climb *climb);

bj_status bj_run_jacobi(bj_climb *climb);
bj_status bj_run_j_jacobi(bj_climb *climb);
bj_status bj_run_eigenbasis(bj_climb *climb);
bj_status bj_run_preconditioned(bj_climb *climb);

/* Whether stages may follow the method's sweeps. */
bool bj_may_follow(const bj_task *task);

/* What the first proof measures to. With `refine`, one correction by that should be enough. */
static inline bj_wide bj_first_accuracy(const bj_task *task)
{
    return task->refine ? BJ_LAST_BIT * 0x1p-28 : BJ_LAST_BIT;
}

#endif
