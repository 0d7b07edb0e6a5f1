/* Every way in which a strategy or a sequence can be wrong. */
#include "strategy/check.h"

#include <stdlib.h>

#include <blockjacobi/operators.h>
#include <blockjacobi/solve.h>

#include "strategy/sequence.h"
#include "support/fail.h"

static bj_status check_blocks(size_t blocks, bj_error *error)
{
    if (blocks == 0)
        return bj_fail(error, BJ_INVALID_PARTITION, "there must be at least one block");
    if (blocks > BJ_MAX_SEQUENCE_BLOCKS)
        return bj_fail(error, BJ_TOO_LARGE,
                       "%zu blocks are past the limit of %d; use larger blocks", blocks,
                       BJ_MAX_BLOCKS);
    return BJ_OK;
}

bj_status bj_block_orders_check(const size_t *partition, size_t blocks, bj_error *error)
{
    bj_status status = check_blocks(blocks, error);
    size_t room = BJ_MAX_ORDER;
    for (size_t block = 0; status == BJ_OK && block < blocks; block++) {
        if (partition[block] == 0)
            return bj_fail(error, BJ_INVALID_PARTITION, "block %zu of the partition is empty",
                           block + 1);
        if (partition[block] > room)
            return bj_fail(error, BJ_TOO_LARGE, "the partition sums to more than the limit of %d",
                           BJ_MAX_ORDER);
        room -= partition[block];
    }
    return status;
}

static bj_status check_pair(bj_pair pair, size_t step, size_t blocks, bj_error *error)
{
    size_t i = (size_t)pair.i + 1;
    size_t j = (size_t)pair.j + 1;
    if (i > blocks || j > blocks)
        return bj_fail(error, BJ_INVALID_STRATEGY,
                       "pair %zu of the strategy is [%zu, %zu], but the blocks run from 1 to %zu",
                       step + 1, i, j, blocks);
    if (i == j)
        return bj_fail(error, BJ_INVALID_STRATEGY,
                       "pair %zu of the strategy is [%zu, %zu]; a pair needs two different blocks",
                       step + 1, i, j);
    return BJ_OK;
}

static bj_status check_all_seen(const bool *seen, size_t blocks, bj_error *error)
{
    for (uint32_t j = 1; j < blocks; j++)
        for (uint32_t i = 0; i < j; i++)
            if (!seen[bj_pair_index((bj_pair){i, j})])
                return bj_fail(error, BJ_INVALID_STRATEGY,
                               "the strategy leaves out the pair [%u, %u]; a sweep must visit "
                               "every pair of the %zu blocks",
                               i + 1, j + 1, blocks);
    return BJ_OK;
}

static bj_status check_pairs(const bj_pair *pairs, size_t count, size_t blocks, bj_error *error)
{
    if (count > BJ_MAX_PAIRS)
        return bj_fail(error, BJ_TOO_LARGE, "the strategy has %zu pairs, past the limit of %d",
                       count, BJ_MAX_PAIRS);
    if (count > 0 && !pairs)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "the strategy's pairs are NULL");
    bool *seen = calloc(bj_pair_count(blocks) + 1, sizeof *seen);
    if (!seen)
        return bj_fail(error, BJ_OUT_OF_MEMORY, "no memory to check the strategy");

    bj_status status = BJ_OK;
    for (size_t step = 0; step < count && status == BJ_OK; step++) {
        status = check_pair(pairs[step], step, blocks, error);
        if (status == BJ_OK)
            seen[bj_pair_index(bj_pair_of(pairs[step].i, pairs[step].j))] = true;
    }
    if (status == BJ_OK)
        status = check_all_seen(seen, blocks, error);
    free(seen);
    return status;
}

bj_status bj_permutation_check(const uint32_t *permutation, size_t count, size_t blocks,
                               bj_error *error)
{
    if (count != blocks)
        return bj_fail(error, BJ_INVALID_STRATEGY,
                       "the permutation has %zu entries, but there are %zu blocks", count, blocks);
    bool taken[BJ_MAX_SEQUENCE_BLOCKS] = {false};
    for (size_t k = 0; k < count; k++) {
        size_t image = permutation[k];
        if (image >= blocks)
            return bj_fail(error, BJ_INVALID_STRATEGY,
                           "entry %zu of the permutation is %zu, but the blocks run from 1 to %zu",
                           k + 1, image + 1, blocks);
        if (taken[image])
            return bj_fail(error, BJ_INVALID_STRATEGY,
                           "entry %zu of the permutation repeats %zu; name each block once", k + 1,
                           image + 1);
        taken[image] = true;
    }
    return BJ_OK;
}

bj_status bj_strategy_check(const bj_strategy *strategy, size_t blocks, bj_error *error)
{
    if (!bj_strategy_name_text(strategy->name))
        return bj_fail(error, BJ_INVALID_STRATEGY, "%d names no strategy", (int)strategy->name);
    bj_status status = check_blocks(blocks, error);
    if (status == BJ_OK && strategy->name == BJ_EXPLICIT_PAIRS)
        status = check_pairs(strategy->pairs, strategy->pair_count, blocks, error);
    if (status == BJ_OK && strategy->permutation)
        status =
            bj_permutation_check(strategy->permutation, strategy->permutation_count, blocks, error);
    return status;
}

bj_status bj_sequence_check(const bj_sequence *sequence, bj_error *error)
{
    bj_status status = check_blocks(sequence->blocks, error);
    if (status == BJ_OK)
        status = check_pairs(sequence->pairs, sequence->length, sequence->blocks, error);
    for (size_t step = 0; status == BJ_OK && step < sequence->length; step++)
        if (sequence->pairs[step].i > sequence->pairs[step].j)
            status =
                bj_fail(error, BJ_INVALID_STRATEGY,
                        "pair %zu of the sequence must name its smaller block first", step + 1);
    return status;
}

bj_status bj_partitioned_sequence_check(const size_t *partition, const bj_sequence *sequence,
                                        bj_error *error)
{
    bj_status status = bj_sequence_check(sequence, error);
    return status == BJ_OK ? bj_block_orders_check(partition, sequence->blocks, error) : status;
}

bj_status bj_operator_order_check(size_t order, bj_error *error)
{
    if (order > BJ_MAX_OPERATOR_ORDER)
        return bj_fail(error, BJ_TOO_LARGE, "the operator has order %zu, past the limit of %d",
                       order, BJ_MAX_OPERATOR_ORDER);
    return BJ_OK;
}
