/* Applies the backlog to the blocks outside its pivot submatrices, one crossing at a time. */
#ifndef BJ_SWEEP_UPDATE_TILES_H
#define BJ_SWEEP_UPDATE_TILES_H

#include "sweep/level.h"

/* Each step of the level reads one crossing. Those that two steps read are updated before either
 * starts, and any other by its step. */
void bj_update_shared_tiles(const bj_level *level, bj_scalar *scratch);
void bj_update_own_tiles(const bj_level *level, const bj_step *step, bj_scalar *scratch);

/* A share of the crossings that one step of the backlog sees to, and that no step reads. */
void bj_update_other_tiles(const bj_level *level, size_t step, bj_share share, bj_scalar *scratch);

#endif
