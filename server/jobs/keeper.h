/* Housekeeping, twice a second: it counts the queue, which also tells whether the store is up,
 * removes expired jobs, and takes jobs back from dead replicas. A second thread removes blobs, and
 * with a shared store a third listens for the other replicas' news. */
#ifndef JACOBID_JOBS_KEEPER_H
#define JACOBID_JOBS_KEEPER_H

#include "server/jobs/service.h"

typedef struct store_keeper store_keeper;

typedef struct store_census {
    bool reachable;
    size_t queued, running; /* On all replicas. */
} store_census;

/* It has done so once before it returns. NULL on failure. */
store_keeper *keeper_start(job_service *service);

/* The latest. It never waits for the store. */
store_census keeper_census(const store_keeper *keeper);

/* NULL is allowed. */
void keeper_stop(store_keeper *keeper);

#endif
