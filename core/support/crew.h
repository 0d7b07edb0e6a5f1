/* Threads that each do whole solves.
 *
 * They are not OpenMP's: inside one of its regions, each region of a small solve would be a nested
 * one, which costs more than the work in it. */
#ifndef BJ_SUPPORT_CREW_H
#define BJ_SUPPORT_CREW_H

#include "support/team.h"

/* Calls `work` on at most so many threads at once, in the library's environment, and waits for
 * them. One of them is the caller's, which keeps polling the team's observer. */
void bj_crew_run(bj_team *team, size_t threads, void (*work)(void *context), void *context);

#endif
