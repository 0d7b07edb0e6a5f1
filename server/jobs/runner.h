/* Runs the jobs that this replica has claimed, and keeps track of their attempts. Each seat of a
 * worker or a guest has a thread. Tiny jobs pass through a few threads of their own. */
#ifndef JACOBID_JOBS_RUNNER_H
#define JACOBID_JOBS_RUNNER_H

#include "server/jobs/service.h"

typedef struct job_runner job_runner;

/* NULL on failure. */
job_runner *runner_create(job_service *service);

/* The write that claims jobs. It closes every round, so a job can start with the commit that
 * stores it, or with the one that ends the job before it. */
scribe_write *runner_claims(job_runner *runner);

/* Says that there may be a job to claim. */
void runner_nudge(job_runner *runner);

/* Renews leases, and repeats the writes that failed. */
void runner_tick(job_runner *runner, double now);

/* Stops work on a job that has been ended in the store. */
void runner_abandon(job_runner *runner, const char *id);

/* Both stop all work and queue the jobs again, the first each job at its next checkpoint. The
 * service must be draining. */
void runner_wind_up(job_runner *runner);
void runner_hand_back(job_runner *runner);

/* Attempts that are at work or have yet to be written down. */
size_t runner_load(job_runner *runner);

/* There must be no load. NULL is allowed. */
void runner_free(job_runner *runner);

#endif
