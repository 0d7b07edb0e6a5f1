/* The stages that take a pencil to its eigenpairs. docs/methods.md says what each is for. */
#ifndef BJ_METHOD_LADDER_H
#define BJ_METHOD_LADDER_H

#include "method/climb.h"

/* A pair's climb takes over the factorization of its C, from bj_factor_metric(). It returns
 * BJ_NOT_POSITIVE_DEFINITE if that succeeded only by rounding. On failure free the climb too. */
bj_status bj_climb_ladder(bj_work *work, const bj_pencil *pencil, bj_factor *metric,
                          bj_climb *climb);

/* The same, if the task asks for few values. Unless that gives an answer, it leaves the climb as
 * zeros and the metric as it was. */
bj_status bj_try_window(bj_work *work, const bj_pencil *pencil, bj_factor *metric, bj_climb *climb);

void bj_climb_free(bj_climb *climb);

/* `rows` are those of a table, or 0. */
size_t bj_ladder_memory(const bj_task *task, size_t n, size_t rows, const bj_team *team);

/* The bytes that multiple precision may take. */
size_t bj_digit_allowance(size_t n);

#endif
