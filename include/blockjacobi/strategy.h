/* Pivot strategies: the order in which a sweep visits pairs of blocks. Indices start at 0. */
#ifndef BLOCKJACOBI_STRATEGY_H
#define BLOCKJACOBI_STRATEGY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <blockjacobi/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most blocks in a partition. A sweep has m (m - 1) / 2 pairs, and they are kept in memory. */
#define BJ_MAX_BLOCKS 1024

/* Sequences allow one more, since J-Jacobi splits the block in which the signs change. */
#define BJ_MAX_SEQUENCE_BLOCKS (BJ_MAX_BLOCKS + 1)

/* The most pairs in an explicit sequence. */
#define BJ_MAX_PAIRS 2097152

typedef enum bj_strategy_name {
    BJ_STRATEGY_DEFAULT = 0, /* Whichever bj_strategy_resolve() names. */
    BJ_ROW_CYCLIC,
    BJ_COLUMN_CYCLIC,
    BJ_MODULUS,
    BJ_ROUND_ROBIN,
    BJ_DRMAC_VESELIC,
    BJ_COLUMN_PERMUTED,
    BJ_ROW_PERMUTED,
    BJ_GENERALIZED_SERIAL,
    BJ_QUASI_CYCLIC,
    BJ_EXPLICIT_PAIRS,
} bj_strategy_name;

typedef struct bj_pair {
    uint32_t i, j;
} bj_pair;

/* A recipe for a sequence. All zeros is the default strategy. The arrays are borrowed. */
typedef struct bj_strategy {
    bj_strategy_name name;
    uint64_t seed;        /* Picks one member of a seeded family. */
    const bj_pair *pairs; /* For BJ_EXPLICIT_PAIRS; i and j may come in either order. */
    size_t pair_count;

    /* These three are applied in this order. */
    bool reverse;
    const uint32_t *permutation; /* Block k is renamed permutation[k]; NULL for none. */
    size_t permutation_count;
    int64_t shift; /* So many pairs move from the front to the back, modulo the length. */
} bj_strategy;

/* The pairs of one sweep, each with i < j. Every pair of blocks occurs at least once. */
typedef struct bj_sequence {
    size_t blocks;
    size_t length;
    bj_pair *pairs;
} bj_sequence;

/* The name itself, or for BJ_STRATEGY_DEFAULT the strategy that it stands for. */
BJ_API bj_strategy_name bj_strategy_resolve(bj_strategy_name name);

/* The name in text, such as "row-cyclic", after bj_strategy_resolve(); "explicit" for
 * BJ_EXPLICIT_PAIRS. NULL if `name` is out of range. */
BJ_API const char *bj_strategy_name_text(bj_strategy_name name);

/* One sentence on what the strategy does. NULL if `name` is out of range. */
BJ_API const char *bj_strategy_description(bj_strategy_name name);

/* Whether the strategy is a family, of which `seed` picks a member. A seed gives the same sequence
 * on every platform and in every release. */
BJ_API bool bj_strategy_is_seeded(bj_strategy_name name);

/* Looks `text` up among the names from BJ_ROW_CYCLIC to just before BJ_EXPLICIT_PAIRS. */
BJ_API bool bj_strategy_name_parse(const char *text, bj_strategy_name *name);

/* An upper bound on the length of the sequence that bj_sequence_build() makes. For a named
 * strategy it is below m (m - 1), or 0. */
BJ_API size_t bj_strategy_max_length(const bj_strategy *strategy, size_t blocks);

/* Finds every fault that bj_sequence_build() would find, without spelling the sequence out. */
BJ_API bj_status bj_strategy_check(const bj_strategy *strategy, size_t blocks, bj_error *error);

/* Checks that `sequence` is what bj_sequence describes. The functions that take a sequence do. */
BJ_API bj_status bj_sequence_check(const bj_sequence *sequence, bj_error *error);

/* Spells out `strategy` for 1 to BJ_MAX_SEQUENCE_BLOCKS blocks. A sequence that leaves a pair out
 * is BJ_INVALID_STRATEGY, and the error names the pair. On failure `sequence` is left empty. */
BJ_API bj_status bj_sequence_build(const bj_strategy *strategy, size_t blocks,
                                   bj_sequence *sequence, bj_error *error);

/* Whether every pair occurs exactly once. Otherwise the sequence is quasi-cyclic. */
BJ_API bool bj_sequence_is_cyclic(const bj_sequence *sequence);

/* The fewest rounds in which one sweep can run, if pairs with no block in common run at once and
 * each block meets its partners in the given order. `sequence` must pass bj_sequence_check(). */
BJ_API size_t bj_sequence_parallel_steps(const bj_sequence *sequence);

/* Writes the m by m symmetric matrix M_O: entry (i, j) is the step, from 0, that first visits that
 * pair, and the diagonal is -1. `sequence` must pass bj_sequence_check(). */
BJ_API void bj_sequence_ordering_matrix(const bj_sequence *sequence, int32_t *matrix);

/* Releases the pairs and leaves `sequence` empty. An empty sequence may be freed again. */
BJ_API void bj_sequence_free(bj_sequence *sequence);

#ifdef __cplusplus
}
#endif

#endif
