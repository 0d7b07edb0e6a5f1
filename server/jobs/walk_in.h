/* A tiny job whose client waits for it is solved before it is stored, if a core is idle. One commit
 * then holds the job and its result, where the way through the queue takes two.
 *
 * Nothing has been promised until that commit, so a solve that fails or lasts is simply dropped,
 * and the job is queued like any other. */
#ifndef JACOBID_JOBS_WALK_IN_H
#define JACOBID_JOBS_WALK_IN_H

#include "api/buffer.h"
#include "server/jobs/service.h"

/* The longest that it holds up the calling thread. */
#define WALK_IN_SECONDS 0.005

/* Starts as zeros. */
typedef struct walk_in {
    store_solution solution;
    api_buffer event_texts;
    size_t sweeps;
    double seconds;
} walk_in;

/* Returns whether it has solved the job. If so, the result has taken the place of its payload. */
bool walk_in_solve(walk_in *visit, job_service *service, job_record *job);

/* Counts and logs the job, once it is stored. */
void walk_in_record(const walk_in *visit, job_service *service, const job_record *job);

void walk_in_free(walk_in *visit);

#endif
