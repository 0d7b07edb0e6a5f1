/* Everything about jobs that is not HTTP: the store, the budgets, and the threads that run jobs. */
#ifndef JACOBID_JOBS_SERVICE_H
#define JACOBID_JOBS_SERVICE_H

#include "api/error.h"
#include "server/config/config.h"
#include "server/jobs/metrics.h"
#include "server/jobs/scribe.h"
#include "server/jobs/watch.h"
#include "server/support/budget.h"
#include "server/support/cores.h"

typedef struct job_service {
    const server_config *config;
    job_store *store;
    store_scribe *scribe;
    struct job_runner *runner;
    struct store_keeper *keeper;
    watch_hub hub;
    memory_budget memory;
    core_budget cores;
    server_metrics metrics;
    atomic_bool draining; /* Not ready, and starting no more jobs. */
} job_service;

/* Opens the store and starts running its jobs. On failure it logs why. */
bool service_start(job_service *service, const server_config *config);

/* Call it many times a second. It never waits for the store. */
void service_tick(job_service *service, double now);

/* Passes on what has been committed, here or by another replica. */
void service_announce(job_service *service, const char *id, store_news news);

/* Counts and logs a job's end. `note` holds further fields for the line. */
void service_record_end(job_service *service, const job_record *job, const char *note);

/* What to tell a client about a store's verdict or fault. */
void service_explain(const job_service *service, store_status status, api_error *error);

void service_stop(job_service *service);

#endif
