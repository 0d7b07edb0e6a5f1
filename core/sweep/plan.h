/* The partition and the pivot sequence of a run, and the levels in which the sequence can run. */
#ifndef BJ_SWEEP_PLAN_H
#define BJ_SWEEP_PLAN_H

#include <blockjacobi/solve.h>

typedef struct bj_plan {
    size_t n, blocks;
    size_t *orders;
    size_t *starts; /* blocks + 1 of them. */
    bj_strategy_name strategy;
    bj_sequence sequence;

    /* The pairs again, each in the first level after those of all earlier pairs that share a block
     * with it. That is an equivalent sequence, so it gives the same matrices. */
    size_t levels;
    size_t *level_starts; /* levels + 1 of them. */
    bj_pair *pairs;
} bj_plan;

/* Whether the options name a partition, a block size or a strategy. */
bool bj_names_its_sweeps(const bj_options *options);

/* How many blocks the options make, and the order of one. Neither checks the options. */
size_t bj_block_count(const bj_options *options, size_t n);
size_t bj_block_order(const bj_options *options, size_t n, size_t block);

/* What the memory of a run depends on. Each member is an upper bound. */
typedef struct bj_plan_size {
    size_t n, blocks;
    size_t pivot; /* The order of one. */
    size_t steps; /* In a sweep. */
} bj_plan_size;

bj_plan_size bj_plan_size_for(const bj_options *options, size_t n);
size_t bj_plan_memory(const bj_plan_size *size);

/* Splits the block, if any, that has index `boundary` inside it. On failure free the plan too. */
bj_status bj_plan_make(const bj_options *options, size_t n, size_t boundary, bj_plan *plan,
                       bj_error *error);

void bj_plan_free(bj_plan *plan);

#endif
