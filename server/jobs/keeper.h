/* Housekeeping, twice a second: it counts the queue, which also tells whether the store is up,
 * removes expired jobs, and takes jobs back from dead replicas. A second thread looks after
 * blobs. A third listens for other replicas' news, or inspects an embedded store. */
#ifndef JACOBID_JOBS_KEEPER_H
#define JACOBID_JOBS_KEEPER_H

#include "server/jobs/runner.h"

typedef struct store_keeper store_keeper;

/* It has made one round before it returns. NULL on failure. */
store_keeper *keeper_start(job_service *service, job_runner *runner);

/* NULL is allowed. */
void keeper_stop(store_keeper *keeper);

#endif
