/* Applies a step of the backlog to the blocks outside its pivot submatrix. */
#ifndef BJ_SWEEP_UPDATE_TILES_H
#define BJ_SWEEP_UPDATE_TILES_H

#include "sweep/level.h"

/* To those that the level's pivots are about to read. */
void bj_update_pivot_tiles(const bj_level *level, size_t step, bj_scalar *scratch);

/* To a share of the others. */
void bj_update_other_tiles(const bj_level *level, size_t step, bj_share share, bj_scalar *scratch);

#endif
