/* A solve's hold on its cores, which it gives up now and then for others.
 *
 * It keeps them, while another waits, for twice as long as it last had to wait itself. So small
 * jobs slip in between its steps, and large ones do not change places too often. */
#ifndef JACOBID_JOBS_TURN_H
#define JACOBID_JOBS_TURN_H

#include "server/jobs/attempt.h"

typedef struct core_turn {
    core_budget *cores; /* NULL while it holds none. */
    unsigned threads;
    const atomic_bool *stop;
    double began, length;
    double waited; /* Seconds between turns. */
} core_turn;

/* Both return false, holding nothing, if the attempt is stopped while they wait. */
bool turn_begin(core_turn *turn, const job_attempt *attempt, unsigned threads);
bool turn_share(core_turn *turn); /* Cheap enough for a solve's inner loop. */

void turn_end(core_turn *turn);

#endif
