/* The steps of one level, and the memory that they work in. Nothing is allocated during a level.
 *
 * A pivot is solved by one thread. So that the others have work meanwhile, even in a level of one
 * step, the updates of a two-sided level are left as a backlog for the next. */
#ifndef BJ_SWEEP_LEVEL_H
#define BJ_SWEEP_LEVEL_H

#include "support/dealer.h"
#include "sweep/debts.h"

typedef struct bj_step {
    bj_pair pair;
    size_t order;
    bj_scalar *u;     /* By rows. */
    bj_shears shears; /* If there are any, they have taken the place of `u`. */
    bool settled;     /* It is known to be skipped. */
    bool transformed;
    double cosine; /* sigma_min(U_ii), if it is measured. */
} bj_step;

/* Steps whose pivots are solved, and whose transformations have yet to be applied. */
typedef struct bj_backlog {
    bj_step *groups; /* Those steps, and then each block that is in none of them, by itself. */
    size_t step_count, group_count;
    uint32_t *group_of; /* For each block. */
    bj_scalar *storage;
} bj_backlog;

typedef struct bj_level {
    bj_iteration *iteration;
    bj_step *steps;
    size_t step_count;
    size_t sweep; /* That the level belongs to, counted from 1 in each iteration. */

    uint32_t *partners; /* For each block: the other one of its step, or itself. */
    bool *moved;        /* For each block: it was transformed after the last full survey. */
    bj_scalar *storage; /* For the transformations. */
    bj_backlog backlog;
    bj_debts debts;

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

/* Makes these pairs the steps, or the diagonal blocks if `pairs` is NULL. */
void bj_level_start(bj_level *level, const bj_pair *pairs, size_t count);

/* Makes the steps that transform anything the backlog. */
void bj_level_defer(bj_level *level);

#endif
