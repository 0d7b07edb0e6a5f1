/* A basis for only the part of the spectrum that `select` or `interval` asks for. */
#ifndef BJ_METHOD_PARTIAL_H
#define BJ_METHOD_PARTIAL_H

#include "basis/eigenbasis.h"
#include "method/climb.h"

/* Whether one is worth trying. */
bool bj_may_be_partial(const bj_task *task, const bj_pencil *pencil);

/* The same for a table, before there is a pencil, and only for `select`. */
bool bj_may_want_largest(const bj_task *task, const bj_table *table);

/* Makes the climb's basis a settled window, unless the task turns out to ask for too much. */
bj_status bj_open_window(bj_climb *climb, const bj_similarity *similarity);

/* Whether a proven window holds all that the task asks for. */
bool bj_window_serves(const bj_climb *climb);

#endif
