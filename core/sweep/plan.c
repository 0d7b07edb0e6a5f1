#include "sweep/plan.h"

#include <assert.h>
#include <stdlib.h>

#include "support/fail.h"
#include "support/memory.h"
#include "support/numbers.h"

/* A pivot of two small blocks fits in the first-level cache with its transformation. Once the
 * matrix outgrows the last-level cache, larger blocks win by passing over it less often. */
enum {
    SMALL_BLOCK = 16,
    MEDIUM_BLOCK = 24,
    LARGE_BLOCK = 32,
    MEDIUM_ORDER = 1300,
    LARGE_ORDER = 3000,
};
_Static_assert(BJ_MAX_ORDER <= LARGE_BLOCK * BJ_MAX_BLOCKS, "the default partition is allowed");

bool bj_names_its_sweeps(const bj_options *options)
{
    const bj_strategy *strategy = &options->strategy;
    return options->partition || options->block_size || strategy->name || strategy->reverse ||
           strategy->permutation || strategy->shift;
}

static size_t block_size(const bj_options *options, size_t n)
{
    if (options->block_size)
        return bj_min(options->block_size, n);
    /* Even a small matrix gets two blocks, so that there are sweeps to watch. */
    if (n <= 2 * SMALL_BLOCK)
        return bj_ceil_div(n, 2);
    return n < MEDIUM_ORDER ? SMALL_BLOCK : n < LARGE_ORDER ? MEDIUM_BLOCK : LARGE_BLOCK;
}

size_t bj_block_count(const bj_options *options, size_t n)
{
    return options->partition ? options->partition_count : bj_ceil_div(n, block_size(options, n));
}

size_t bj_block_order(const bj_options *options, size_t n, size_t block)
{
    if (options->partition)
        return options->partition[block];
    size_t size = block_size(options, n);
    return bj_min(size, n - block * size);
}

/* Returns the block that was split, or SIZE_MAX. */
static size_t lay_out_blocks(const bj_options *options, size_t boundary, bj_plan *plan)
{
    size_t count = bj_block_count(options, plan->n), split = SIZE_MAX, start = 0;
    plan->starts[0] = 0;
    for (size_t block = 0; block < count; block++) {
        size_t end = start + bj_block_order(options, plan->n, block);
        if (start < boundary && boundary < end) {
            plan->starts[++plan->blocks] = boundary;
            split = block;
        }
        plan->starts[++plan->blocks] = start = end;
    }
    for (size_t block = 0; block < plan->blocks; block++)
        plan->orders[block] = plan->starts[block + 1] - plan->starts[block];
    return split;
}

/* The two halves meet first, and then each does in turn what the whole block did. */
static bj_status extend_to_halves(bj_sequence *sequence, uint32_t split)
{
    size_t length = 1 + sequence->length;
    for (size_t k = 0; k < sequence->length; k++)
        length += sequence->pairs[k].i == split || sequence->pairs[k].j == split;
    bj_pair *pairs = bj_allocate(length, sizeof *pairs), *next = pairs;
    BJ_NEED(pairs);
    *next++ = (bj_pair){split, split + 1};
    for (size_t k = 0; k < sequence->length; k++) {
        uint32_t i = sequence->pairs[k].i, j = sequence->pairs[k].j;
        *next++ = (bj_pair){i + (i > split), j + (j > split)};
        if (i == split || j == split)
            *next++ = (bj_pair){i + (i >= split), j + (j >= split)};
    }
    free(sequence->pairs);
    *sequence = (bj_sequence){sequence->blocks + 1, length, pairs};
    return BJ_OK;
}

/* A strategy that names blocks is tied to the given partition; any other fits the refined one. */
static bj_status spell_out(const bj_strategy *strategy, size_t split, bj_plan *plan,
                           bj_error *error)
{
    bool extend =
        split != SIZE_MAX && (strategy->name == BJ_EXPLICIT_PAIRS || strategy->permutation);
    plan->strategy = extend ? BJ_EXPLICIT_PAIRS : bj_strategy_resolve(strategy->name);
    BJ_TRY(bj_sequence_build(strategy, plan->blocks - extend, &plan->sequence, error));
    return extend ? extend_to_halves(&plan->sequence, (uint32_t)split) : BJ_OK;
}

static bj_status schedule(bj_plan *plan)
{
    const bj_sequence *sequence = &plan->sequence;
    BJ_SCOPED uint32_t *level_of = bj_allocate(sequence->length, sizeof *level_of);
    BJ_SCOPED size_t *free_from = bj_allocate_zeros(plan->blocks, sizeof *free_from);
    plan->pairs = bj_allocate(sequence->length, sizeof *plan->pairs);
    BJ_NEED(level_of && free_from && plan->pairs);
    for (size_t k = 0; k < sequence->length; k++) {
        bj_pair pair = sequence->pairs[k];
        assert(pair.i < pair.j && pair.j < plan->blocks);
        size_t level = bj_max(free_from[pair.i], free_from[pair.j]);
        level_of[k] = (uint32_t)level;
        free_from[pair.i] = free_from[pair.j] = level + 1;
        plan->levels = bj_max(plan->levels, level + 1);
    }

    /* A counting sort, in which each start first serves as the end of its level. */
    size_t *starts = plan->level_starts = bj_allocate_zeros(plan->levels + 1, sizeof *starts);
    BJ_NEED(starts);
    for (size_t k = 0; k < sequence->length; k++)
        starts[level_of[k]]++;
    for (size_t level = 0; level < plan->levels; level++)
        starts[level + 1] += starts[level];
    for (size_t k = sequence->length; k-- > 0;)
        plan->pairs[--starts[level_of[k]]] = sequence->pairs[k];
    return BJ_OK;
}

bj_status bj_plan_make(const bj_options *options, size_t n, size_t boundary, bj_plan *plan,
                       bj_error *error)
{
    size_t most = bj_block_count(options, n) + 1;
    *plan = (bj_plan){.n = n};
    plan->orders = bj_allocate(most, sizeof *plan->orders);
    plan->starts = bj_allocate(most + 1, sizeof *plan->starts);
    BJ_NEED(plan->orders && plan->starts);
    size_t split = lay_out_blocks(options, boundary, plan);
    assert(plan->starts[plan->blocks] == n);
    BJ_TRY(spell_out(&options->strategy, split, plan, error));
    return schedule(plan);
}

/* A split adds a block, and can double the steps of explicit pairs. */
bj_plan_size bj_plan_size_for(const bj_options *options, size_t n)
{
    size_t blocks = bj_block_count(options, n), largest = 0;
    for (size_t block = 0; block < blocks; block++)
        largest = bj_max(largest, bj_block_order(options, n, block));
    size_t steps = 2 * bj_strategy_max_length(&options->strategy, blocks + 1) + 1;
    return (bj_plan_size){n, blocks + 1, bj_min(n, 2 * largest), steps};
}

/* The sequence, its copy by levels and the one that it was built from, and a level for each. */
size_t bj_plan_memory(const bj_plan_size *size)
{
    return 3 * bj_allocation(size->steps, sizeof(bj_pair)) +
           bj_allocation(size->steps, sizeof(size_t)) +
           bj_allocation(size->steps, sizeof(uint32_t));
}

void bj_plan_free(bj_plan *plan)
{
    free(plan->orders);
    free(plan->starts);
    bj_sequence_free(&plan->sequence);
    free(plan->level_starts);
    free(plan->pairs);
    *plan = (bj_plan){0};
}
