/* Group commit. One thread makes every write to the store: it takes all that have piled up, applies
 * them in one transaction, and reports on each once that is durable. So the busier the daemon is,
 * the more jobs share one flush of the disk, and an idle one adds no delay. */
#ifndef JACOBID_JOBS_SCRIBE_H
#define JACOBID_JOBS_SCRIBE_H

#include <sys/queue.h>

#include "server/store/store.h"

/* A member of its owner's struct. Both functions run on the scribe's thread. `apply` may be called
 * again after a rollback. `done` is called once, with its verdict or the transaction's fault. */
typedef struct scribe_write {
    store_status (*apply)(store_session *session, void *context);
    void (*done)(void *context, store_status status);
    void *context;
    const char *job_id; /* Of a job that it will lock, or NULL. */
    store_status verdict;
    STAILQ_ENTRY(scribe_write) link;
} scribe_write;

typedef struct store_scribe store_scribe;

/* `closing` is the last write of every round. NULL on failure. */
store_scribe *scribe_start(job_store *store, scribe_write *closing);

void scribe_post(store_scribe *scribe, scribe_write *write);

/* Asks for a round, even if it has only the closing write. */
void scribe_nudge(store_scribe *scribe);

/* Makes the remaining writes and frees the scribe. NULL is allowed. */
void scribe_stop(store_scribe *scribe);

#endif
