/* What a checkpoint holds of a climb between two stages. */
#ifndef BJ_METHOD_CARRY_CLIMB_H
#define BJ_METHOD_CARRY_CLIMB_H

#include "method/climb.h"

/* The bj_carry_fn of a bj_climb that has left its reduction. Loading overwrites the climb, so that
 * must own nothing. */
void bj_carry_climb(bj_archive *archive, void *state);

#endif
