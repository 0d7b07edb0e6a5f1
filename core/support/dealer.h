/* Deals a row of tasks out to a team, so that each thread gets a run of neighbours.
 *
 * From one level to the next, a block moves only to a neighbouring step. If that is on the same
 * thread, the block stays in one core's cache, and fetching it from another's can cost more than
 * the step. So threads start in pairs from the two ends of a stretch, and go on past where they
 * meet for as long as any task is left. */
#ifndef BJ_SUPPORT_DEALER_H
#define BJ_SUPPORT_DEALER_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct bj_dealer {
    atomic_size_t *last_dealt; /* For each task, the round. Starts as zeros. */
    size_t round, count;
} bj_dealer;

/* One thread's place in a round. Starts as zeros. */
typedef struct bj_hand {
    size_t seen, task;
} bj_hand;

/* Starts a round of `count` tasks, outside the parallel region that takes them. */
void bj_deal(bj_dealer *dealer, size_t count);

/* Claims the calling thread's next task. Returns false if none is left. */
bool bj_draw(const bj_dealer *dealer, bj_hand *hand);

#endif
