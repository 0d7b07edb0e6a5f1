/* What the files of this folder do to sequences. They take valid ones. */
#ifndef BJ_STRATEGY_SEQUENCE_H
#define BJ_STRATEGY_SEQUENCE_H

#include <blockjacobi/strategy.h>

/* M, the number of different pairs. */
static inline size_t bj_pair_count(size_t blocks)
{
    return blocks * (blocks - 1) / 2;
}

static inline bj_pair bj_pair_of(uint32_t one, uint32_t other)
{
    return one < other ? (bj_pair){one, other} : (bj_pair){other, one};
}

/* The pair's place in the column-cyclic ordering: the paper's tau, less one. */
static inline size_t bj_pair_index(bj_pair pair)
{
    return bj_pair_count(pair.j) + pair.i;
}

static inline bool bj_pair_equal(bj_pair a, bj_pair b)
{
    return a.i == b.i && a.j == b.j;
}

/* The sequence must have room. */
static inline void bj_sequence_append(bj_sequence *sequence, uint32_t one, uint32_t other)
{
    sequence->pairs[sequence->length++] = bj_pair_of(one, other);
}

/* A sequence of length 0 with room for `capacity` pairs. False if memory runs out. */
bool bj_sequence_reserve(size_t blocks, size_t capacity, bj_sequence *sequence);
bool bj_sequence_copy(const bj_sequence *source, bj_sequence *copy);

/* Compares the pairs of two sequences of one length. */
bool bj_sequence_equal(const bj_sequence *a, const bj_sequence *b);

void bj_sequence_reverse(bj_sequence *sequence);
void bj_sequence_rename(bj_sequence *sequence, const uint32_t *permutation);

/* Moves `count` pairs, at most the length, from the front to the back. */
void bj_sequence_shift(bj_sequence *sequence, size_t count);

#endif
