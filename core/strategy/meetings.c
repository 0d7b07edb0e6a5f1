#include "strategy/meetings.h"

#include <stdlib.h>

bool bj_meetings_build(const bj_sequence *sequence, bj_meetings *meetings)
{
    bj_meeting *all = malloc((2 * sequence->length + 1) * sizeof *all);
    uint32_t *first = calloc(sequence->blocks + 1, sizeof *first);
    *meetings = (bj_meetings){all, first};
    if (!all || !first)
        return false;

    /* A counting sort that fills each list from its end, which leaves `first` at its start. */
    for (size_t step = 0; step < sequence->length; step++) {
        first[sequence->pairs[step].i]++;
        first[sequence->pairs[step].j]++;
    }
    for (size_t block = 1; block <= sequence->blocks; block++)
        first[block] += first[block - 1];
    for (uint32_t step = (uint32_t)sequence->length; step-- > 0;) {
        bj_pair pair = sequence->pairs[step];
        all[--first[pair.i]] = (bj_meeting){step, pair.j};
        all[--first[pair.j]] = (bj_meeting){step, pair.i};
    }
    return true;
}

void bj_meetings_free(bj_meetings *meetings)
{
    free(meetings->all);
    free(meetings->first);
    *meetings = (bj_meetings){0};
}

uint32_t bj_meetings_find(const bj_meetings *meetings, uint32_t block, uint32_t step)
{
    uint32_t low = meetings->first[block];
    for (uint32_t count = bj_meetings_count(meetings, block); count > 1; count -= count / 2)
        if (meetings->all[low + count / 2].step <= step)
            low += count / 2;
    return low;
}
