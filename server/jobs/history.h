/* The events that earlier attempts have put into a job's stream.
 *
 * A later attempt goes over some of the same ground, from its checkpoint or from the start, and
 * finds the same bits. What it would only say again is left out. */
#ifndef JACOBID_JOBS_HISTORY_H
#define JACOBID_JOBS_HISTORY_H

#include "api/buffer.h"
#include "server/store/store.h"

/* Starts as all zeros. */
typedef struct job_history {
    api_buffer sums; /* One for each event, in order. */
    size_t next;     /* The present attempt is past those before this one. */
} job_history;

store_status history_read(job_history *history, job_store *store, const job_record *job);

/* Whether the stream has the event that the present attempt has come to. */
bool history_repeats(job_history *history, const char *name, const char *data);

void history_free(job_history *history);

#endif
