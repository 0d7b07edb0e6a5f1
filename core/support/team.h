/* The threads of one solve, the kernels that they run, and the way to stop them.
 *
 * OpenBLAS only ever runs on one thread here. Work is cut into pieces whose shapes depend on the
 * problem alone, and a team shares the pieces out, so the bits do not depend on its size. */
#ifndef BJ_SUPPORT_TEAM_H
#define BJ_SUPPORT_TEAM_H

#include <pthread.h>
#include <stdatomic.h>

#include <blockjacobi/solve.h>

typedef struct bj_team {
    int threads;
    const struct bj_kernels *kernels;
    bj_observer observer;
    pthread_t caller;
    atomic_bool cancelled;
    struct bj_team *parent; /* If set, it is that team which is cancelled or not. */
} bj_team;

/* For a task that so many threads of `parent` do by themselves. It tells the observer nothing. */
bj_team bj_team_under(bj_team *parent, int threads);

/* The threads worth starting for order n, of those `offered`; 0 offers all that OpenMP has. */
int bj_team_size(unsigned offered, size_t n);

/* Any thread may ask, but only the caller's puts the question to the observer. */
bool bj_team_cancelled(bj_team *team);

/* BJ_CANCELLED or BJ_OK. */
bj_status bj_team_status(bj_team *team);

/* Keeps the caller's thread polling the observer while others finish long tasks. */
void bj_team_await(bj_team *team, const atomic_size_t *unfinished);

/* As many of the team's threads as have a task, and can each have `scratch` scalars while together
 * they hold about one matrix of order n. */
int bj_team_share(const bj_team *team, size_t tasks, size_t scratch, size_t n);

/* The calling thread's number in its team. */
size_t bj_thread_index(void);

#endif
