/* The thread budget: a counting semaphore that serves its waiters in order, but lets one
 * that has had no turn yet go before all but the first of those that have.
 *
 * A solve keeps its thread count to the end, so sharing is done in time. A long solve that sees
 * cores_wanted() gives its cores back and queues for them again. Thus a lone job has every core,
 * a small one need not wait for it to end, and no more threads work than there are cores. */
#ifndef JACOBID_SUPPORT_CORES_H
#define JACOBID_SUPPORT_CORES_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/queue.h>

typedef struct core_budget {
    unsigned total;
    unsigned free;
    atomic_uint waiting;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    TAILQ_HEAD(, core_waiter) line;
} core_budget;

void cores_init(core_budget *cores, unsigned total);

/* Takes `count` cores, at most the total. Returns false, holding none, once `deadline` has passed
 * or `*give_up` is true. `give_up` may be NULL. */
bool cores_take(core_budget *cores, unsigned count, double deadline, const atomic_bool *give_up);

/* Gives `count` cores back and waits for them again, behind everyone else. */
bool cores_yield(core_budget *cores, unsigned count, const atomic_bool *give_up);

/* Takes up to `count` cores that nobody is waiting for, and returns how many. */
unsigned cores_take_idle(core_budget *cores, unsigned count);

void cores_give(core_budget *cores, unsigned count);

/* Whether anyone is waiting. Cheap enough for a solve's inner loop. */
bool cores_wanted(const core_budget *cores);

#endif
