#include "strategy/sequence.h"

#include <stdlib.h>
#include <string.h>

bool bj_sequence_reserve(size_t blocks, size_t capacity, bj_sequence *sequence)
{
    bj_pair *pairs = calloc(capacity + 1, sizeof *pairs);
    *sequence = (bj_sequence){.blocks = pairs ? blocks : 0, .pairs = pairs};
    return pairs != NULL;
}

bool bj_sequence_copy(const bj_sequence *source, bj_sequence *copy)
{
    if (!bj_sequence_reserve(source->blocks, source->length, copy))
        return false;
    for (size_t step = 0; step < source->length; step++)
        copy->pairs[copy->length++] = source->pairs[step];
    return true;
}

void bj_sequence_free(bj_sequence *sequence)
{
    free(sequence->pairs);
    *sequence = (bj_sequence){0};
}

bool bj_sequence_equal(const bj_sequence *a, const bj_sequence *b)
{
    return a->length == 0 || memcmp(a->pairs, b->pairs, a->length * sizeof *a->pairs) == 0;
}

static void reverse_pairs(bj_pair *pairs, size_t count)
{
    for (size_t k = 0; k < count / 2; k++) {
        bj_pair front = pairs[k];
        pairs[k] = pairs[count - 1 - k];
        pairs[count - 1 - k] = front;
    }
}

void bj_sequence_reverse(bj_sequence *sequence)
{
    reverse_pairs(sequence->pairs, sequence->length);
}

void bj_sequence_shift(bj_sequence *sequence, size_t count)
{
    reverse_pairs(sequence->pairs, count);
    reverse_pairs(sequence->pairs + count, sequence->length - count);
    bj_sequence_reverse(sequence);
}

void bj_sequence_rename(bj_sequence *sequence, const uint32_t *permutation)
{
    for (size_t step = 0; step < sequence->length; step++) {
        bj_pair pair = sequence->pairs[step];
        sequence->pairs[step] = bj_pair_of(permutation[pair.i], permutation[pair.j]);
    }
}

bool bj_sequence_is_cyclic(const bj_sequence *sequence)
{
    return sequence->length == bj_pair_count(sequence->blocks);
}

size_t bj_sequence_parallel_steps(const bj_sequence *sequence)
{
    uint32_t busy_until[BJ_MAX_SEQUENCE_BLOCKS] = {0};
    uint32_t rounds = 0;
    for (size_t step = 0; step < sequence->length; step++) {
        uint32_t *i = &busy_until[sequence->pairs[step].i];
        uint32_t *j = &busy_until[sequence->pairs[step].j];
        *i = *j = (*i > *j ? *i : *j) + 1;
        if (*i > rounds)
            rounds = *i;
    }
    return rounds;
}

void bj_sequence_ordering_matrix(const bj_sequence *sequence, int32_t *matrix)
{
    size_t m = sequence->blocks;
    for (size_t block = 0; block < m; block++)
        matrix[block * m + block] = -1;
    for (size_t step = sequence->length; step-- > 0;) {
        bj_pair pair = sequence->pairs[step];
        matrix[pair.i * m + pair.j] = matrix[pair.j * m + pair.i] = (int32_t)step;
    }
}
