/* The equivalence relations between pivot sequences, from section 2.2 of Hari and Begovic Kovac,
 * "Convergence of the Cyclic and Quasi-cyclic Block Jacobi Methods". For the reverse of a sequence
 * and for the matrix M_O, see strategy.h. */
#ifndef BLOCKJACOBI_RELATIONS_H
#define BLOCKJACOBI_RELATIONS_H

#include <blockjacobi/strategy.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Two shifts are always enough, with transpositions before, between and after them. */
#define BJ_MAX_SHIFTS 2
#define BJ_MAX_LINKS (2 * BJ_MAX_SHIFTS + 1)

/* One move of a chain. If `shift` is 0 it is a set of admissible transpositions: each block meets
 * its partners in the same order before and after. Otherwise so many pairs go from front to back.
 */
typedef struct bj_link {
    size_t shift;
    bj_sequence reaches;
} bj_link;

/* A weak equivalence in canonical form: the two kinds of link alternate. It has no link if its
 * ends are the same sequence. */
typedef struct bj_chain {
    size_t shifts; /* The paper's d. */
    size_t length;
    bj_link links[BJ_MAX_LINKS];
} bj_chain;

/* How a sequence b relates to a sequence a. Owns its arrays. */
typedef struct bj_comparison {
    bool equivalent;
    bool shift_equivalent;
    bool weak_equivalent;
    bool permutation_equivalent;

    size_t shift; /* If shift-equivalent, the least shift of a that gives b. */

    /* If weak equivalent: a chain from a to b with the fewest shifts, which takes step steps[k] of
     * a to step k of b. If equivalent, every swap that sorts `steps` by neighbours is admissible.
     */
    bj_chain chain;
    uint32_t *steps;

    uint32_t *permutation; /* If permutation equivalent, block k of a is permutation[k] of b. */
} bj_comparison;

/* Decides all four relations exactly. The sequences must be over the same number of blocks. For T
 * pairs, of which M differ, it takes time T^2 / M. On failure `comparison` is left empty. */
BJ_API bj_status bj_compare(const bj_sequence *a, const bj_sequence *b, bj_comparison *comparison,
                            bj_error *error);

/* Leaves `comparison` empty. An empty one may be freed again. */
BJ_API void bj_comparison_free(bj_comparison *comparison);

#ifdef __cplusplus
}
#endif

#endif
