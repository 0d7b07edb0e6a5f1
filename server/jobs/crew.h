/* The threads that work for a service: its scribe, its runner with the workers, and its keeper. */
#ifndef JACOBID_JOBS_CREW_H
#define JACOBID_JOBS_CREW_H

#include "server/jobs/keeper.h"
#include "server/jobs/runner.h"

typedef struct job_crew {
    job_service *service;
    job_runner *runner;
    store_keeper *keeper;
} job_crew;

/* Starts running the jobs of an open service. On failure it logs why. */
bool crew_start(job_crew *crew, job_service *service);

/* Call it many times a second. It never waits for the store. */
void crew_tick(job_crew *crew, double now);

/* The runner must have no load. */
void crew_stop(job_crew *crew);

#endif
