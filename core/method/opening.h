/* The stages that find a first basis, and sweep. */
#ifndef BJ_METHOD_OPENING_H
#define BJ_METHOD_OPENING_H

#include "method/climb.h"

/* Reduces the pencil if need be, and decides how to open. */
bj_status bj_prepare_opening(bj_climb *climb);

bj_status bj_run_jacobi(bj_climb *climb);
bj_status bj_run_j_jacobi(bj_climb *climb);
bj_status bj_run_eigenbasis(bj_climb *climb);
bj_status bj_run_preconditioned(bj_climb *climb);

/* Whether stages may follow the method's sweeps. */
bool bj_may_follow(const bj_task *task);

#endif
