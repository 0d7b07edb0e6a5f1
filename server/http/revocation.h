/* Cancels the jobs of revoked keys, which also wakes their streams and waits.
 *
 * It tries again until the store answers, and until the key has no request left that might still
 * store a job. */
#ifndef JACOBID_HTTP_REVOCATION_H
#define JACOBID_HTTP_REVOCATION_H

#include "server/http/keys.h"
#include "server/jobs/service.h"

typedef struct key_revoker {
    /* Set by the owner. */
    job_service *service;
    key_ring *keys;
    work_lane *lane;

    atomic_bool is_busy;
    double next_round;
    pool_task round;
} key_revoker;

/* Starts a round in the lane if one is needed and due. It never waits. */
void revoker_tick(key_revoker *revoker, double now);

#endif
