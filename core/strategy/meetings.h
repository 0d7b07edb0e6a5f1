/* A sequence as each block sees it: whom it meets, and when. Equivalent sequences differ only in
 * the times. Repeating the sweep forever gives step s of lap l the time l T + s. */
#ifndef BJ_STRATEGY_MEETINGS_H
#define BJ_STRATEGY_MEETINGS_H

#include <blockjacobi/strategy.h>

typedef struct {
    uint32_t step;
    uint32_t partner;
} bj_meeting;

/* The meetings of block b are all[first[b]] to just before all[first[b + 1]], in order. */
typedef struct {
    bj_meeting *all;
    uint32_t *first;
} bj_meetings;

/* False if memory runs out; `meetings` must be freed either way. */
bool bj_meetings_build(const bj_sequence *sequence, bj_meetings *meetings);
void bj_meetings_free(bj_meetings *meetings);

static inline uint32_t bj_meetings_count(const bj_meetings *meetings, uint32_t block)
{
    return meetings->first[block + 1] - meetings->first[block];
}

/* The index in `all` of the block's meeting at `step`. It must have one. */
uint32_t bj_meetings_find(const bj_meetings *meetings, uint32_t block, uint32_t step);

#endif
