/* The steps of one level, and the memory that they work in. Nothing is allocated during a level. */
#ifndef BJ_SWEEP_LEVEL_H
#define BJ_SWEEP_LEVEL_H

#include "support/dealer.h"
#include "sweep/iteration.h"

typedef struct bj_step {
    bj_pair pair;
    size_t order;
    bj_scalar *u; /* By rows. */
    bool transformed;
    double cosine; /* sigma_min(U_ii), if it is measured. */
} bj_step;

typedef struct bj_level {
    bj_iteration *iteration;
    bj_step *steps;
    size_t step_count;
    size_t sweep; /* That the level belongs to, counted from 1 in each iteration. */

    bool *busy;         /* For each block: a step of this level transforms it. */
    bool *moved;        /* For each block: its part of G has changed since G'G was formed. */
    bj_scalar *storage; /* For the transformations. */

    int threads;
    bj_dealer dealer;
    size_t scratch_size; /* For each thread. */
    bj_scalar *scratch;
} bj_level;

/* On failure free the level too. */
bj_status bj_level_make(bj_iteration *iteration, bj_level *level);
size_t bj_level_memory(const bj_plan_size *size, const bj_team *team);
void bj_level_free(bj_level *level);

/* The scalars that a thread needs, if the largest pivot has this order. */
size_t bj_level_scratch(size_t order);

static inline bj_scalar *bj_own_scratch(const bj_level *level)
{
    return level->scratch + bj_thread_index() * level->scratch_size;
}

/* Makes these pairs the steps, or the diagonal blocks if `pairs` is NULL. */
void bj_level_start(bj_level *level, const bj_pair *pairs, size_t count);

/* Finds each step's transformation, and applies it to its pivot submatrix and its panels. */
void bj_solve_pivots(bj_level *level);

/* Applies the transformations to the blocks outside the pivot submatrices. */
void bj_update_tiles(bj_level *level);

#endif
