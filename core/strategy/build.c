#include "strategy/named.h"
#include "strategy/sequence.h"
#include "support/fail.h"

static void transform(const bj_strategy *strategy, bj_sequence *sequence)
{
    if (strategy->reverse)
        bj_sequence_reverse(sequence);
    if (strategy->permutation)
        bj_sequence_rename(sequence, strategy->permutation);
    int64_t length = (int64_t)sequence->length;
    if (length > 0 && strategy->shift != 0)
        bj_sequence_shift(sequence, (size_t)((strategy->shift % length + length) % length));
}

bj_status bj_sequence_build(const bj_strategy *strategy, size_t blocks, bj_sequence *sequence,
                            bj_error *error)
{
    *sequence = (bj_sequence){0};
    bj_status status = bj_strategy_check(strategy, blocks, error);
    if (status != BJ_OK)
        return status;
    if (!bj_sequence_reserve(blocks, bj_strategy_max_length(strategy, blocks), sequence))
        return bj_fail(error, BJ_OUT_OF_MEMORY, "no memory for the pairs of %zu blocks", blocks);

    if (strategy->name == BJ_EXPLICIT_PAIRS) {
        for (size_t step = 0; step < strategy->pair_count; step++)
            bj_sequence_append(sequence, strategy->pairs[step].i, strategy->pairs[step].j);
    } else {
        bj_spell_named(strategy->name, strategy->seed, sequence);
    }
    transform(strategy, sequence);
    return BJ_OK;
}
