#ifndef BJ_SWEEP_RUN_LEVEL_H
#define BJ_SWEEP_RUN_LEVEL_H

#include "sweep/level.h"

/* Clears the backlog and takes the level's steps, which may leave a new one. */
void bj_run_level(bj_level *level);

/* Brings the tiles and the panels up to date. */
void bj_clear_backlog(bj_level *level);

/* Clears the backlog and the debts, so that the tiles and the panels hold the true matrices. */
void bj_pay_debts(bj_level *level);

#endif
