/* Looks for a member of B_c, or of bar-B_c, in the endless repetition of a sequence, up to
 * transpositions and the names of the blocks. */
#ifndef BJ_STRATEGY_SEARCH_H
#define BJ_STRATEGY_SEARCH_H

#include <blockjacobi/strategy.h>

/* Where the member was found. Both arrays are by block. */
typedef struct {
    uint32_t column[BJ_MAX_SEQUENCE_BLOCKS]; /* The block's name in the member. */
    uint32_t start[BJ_MAX_SEQUENCE_BLOCKS];  /* The time of its first meeting there. */
    unsigned shifts;
    bool reversed; /* It was found in the reverse sequence, and the times count in that. */
} bj_finding;

typedef enum {
    BJ_FOUND,
    BJ_NOT_THERE,
    BJ_GAVE_UP,
    BJ_NO_MEMORY,
} bj_search_outcome;

/* Searches a sequence of at least three blocks, and then its reverse, for a member that is at most
 * `max_shifts` shifts away. Writes `finding` only if there is one. */
bj_search_outcome bj_search(const bj_sequence *sequence, unsigned max_shifts, bj_finding *finding);

#endif
