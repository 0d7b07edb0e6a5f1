/* What HTTP and the threads that run jobs have in common: the store, the budgets and the news. It
 * knows neither of them; crew.h starts the threads. */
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
    watch_hub hub;
    store_news_visitor *hear; /* Gets all that is announced, as the hub does. */
    void *hearer;
    memory_budget memory;
    core_budget cores;
    core_budget spare_core; /* For tiny jobs, while all the others are taken. */
    server_metrics metrics;
    atomic_bool draining;       /* Not ready, and starting no more jobs. */
    atomic_bool awaits_memory;  /* It is the turn of a job for which too little is free. */
    atomic_size_t busy_workers; /* Guests and tiny jobs take none. */

    /* The keeper's latest findings. */
    _Atomic double answered_at; /* -INFINITY while the store is down. */
    atomic_bool store_failing;
    atomic_size_t queued, running; /* On all replicas. */
} job_service;

/* Opens the store. On failure it logs why. */
bool service_open(job_service *service, const server_config *config);

/* Whether the store has answered lately, and whether to count on it. Neither waits for it. */
bool service_store_is_prompt(const job_service *service);
bool service_store_is_up(const job_service *service);

/* Whether a balancer should send requests here. If not, it says why. */
bool service_is_ready(const job_service *service, api_error *error);

/* Passes on what has been committed, here or by another replica. */
void service_announce(job_service *service, const char *id, store_news news);

enum {
    SERVICE_NOTE_SIZE = 96
};

/* Counts a solve, and describes it for the line below. */
void service_note_solve(job_service *service, unsigned threads, size_t sweeps, double seconds,
                        char note[SERVICE_NOTE_SIZE]);

/* Counts and logs a job's end. `note` holds further fields for the line. */
void service_record_end(job_service *service, const job_record *job, const char *note);

/* What to tell a client about a store's verdict or fault. */
void service_explain(const job_service *service, store_status status, api_error *error);

void service_close(job_service *service);

#endif
