/* What a checkpoint holds of an iteration between two sweeps. */
#ifndef BJ_SWEEP_CARRY_SWEEPS_H
#define BJ_SWEEP_CARRY_SWEEPS_H

#include "sweep/iterate.h"
#include "sweep/level.h"
#include "sweep/survey.h"

typedef struct bj_sweeping {
    bj_level *level;
    bj_survey *survey;
    bj_history *history;
} bj_sweeping;

/* The bj_carry_fn of a bj_sweeping. It loads into the memory that is there. */
void bj_carry_sweeps(bj_archive *archive, void *sweeping);

#endif
