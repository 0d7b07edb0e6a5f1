#include "server/jobs/runner.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "server/jobs/claims.h"
#include "server/jobs/worker.h"

struct job_runner {
    job_service *service;
    thread_pool *workers, *tiny_workers;
    attempt_owner owner;
    atomic_size_t load; /* A claim counts from before it looks whether the service drains. */

    pthread_mutex_t mutex; /* Guards this paragraph. */
    LIST_HEAD(, job_attempt) attempts;
    bool handing_back;

    /* The scribe's. */
    scribe_write claiming;
    job_claims claims;
};

static void vacate(void *context, job_attempt *attempt)
{
    job_runner *runner = context;
    claims_vacate(&runner->claims, attempt);
}

static void retire(void *context, job_attempt *attempt)
{
    job_runner *runner = context;
    pthread_mutex_lock(&runner->mutex);
    LIST_REMOVE(attempt, link);
    pthread_mutex_unlock(&runner->mutex);
    attempt_free(attempt);
    runner->load--;
}

static void forget_claims(job_runner *runner)
{
    size_t count = runner->claims.count;
    claims_forget(&runner->claims);
    runner->load -= count;
}

static store_status claim_jobs(store_session *session, void *context)
{
    job_runner *runner = context;
    forget_claims(runner);
    runner->load++;
    claims_make(&runner->claims, session);
    runner->load += runner->claims.count;
    runner->load--;
    return STORE_OK;
}

static void start_claimed(void *context, store_status status)
{
    job_runner *runner = context;
    job_claims *claims = &runner->claims;
    if (status != STORE_OK)
        forget_claims(runner);
    for (size_t k = 0; k < claims->count; k++) {
        job_attempt *attempt = claims->attempts[k];
        attempt_begin(attempt, &claims->records[k]);
        attempt->task =
            (pool_task){.run = worker_run, .context = attempt, .rank = attempt->seat.round};
        pthread_mutex_lock(&runner->mutex);
        LIST_INSERT_HEAD(&runner->attempts, attempt, link);
        attempt->stop = runner->handing_back;
        pthread_mutex_unlock(&runner->mutex);
        pool_post(attempt->seat.kind == SEAT_TINY ? runner->tiny_workers : runner->workers,
                  &attempt->task);
    }
    claims->count = 0;
}

job_runner *runner_create(job_service *service)
{
    size_t workers = service->config->workers;
    job_runner *runner = calloc(1, sizeof *runner);
    if (!runner || !(runner->workers = pool_start("worker", workers ? workers + GUEST_SEATS : 0)) ||
        !(runner->tiny_workers = pool_start("tiny", MIN(workers, service->cores.total)))) {
        runner_free(runner);
        return NULL;
    }
    /* Every job waits for the scribe, so it should hand out a whole batch and go on. */
    pool_defer_to_posters(runner->tiny_workers);
    runner->service = runner->claims.service = service;
    runner->owner = (attempt_owner){vacate, retire, runner};
    runner->claims.owner = &runner->owner;
    seats_init(&runner->claims.seats, workers);
    runner->claiming =
        (scribe_write){.apply = claim_jobs, .done = start_claimed, .context = runner};
    pthread_mutex_init(&runner->mutex, NULL);
    return runner;
}

scribe_write *runner_claims(job_runner *runner)
{
    return &runner->claiming;
}

void runner_nudge(job_runner *runner)
{
    if (runner->service->config->workers && !runner->service->draining)
        scribe_nudge(runner->service->scribe);
}

void runner_tick(job_runner *runner, double now)
{
    if (runner->claims.search_owed)
        runner_nudge(runner);
    pthread_mutex_lock(&runner->mutex);
    for (job_attempt *each = LIST_FIRST(&runner->attempts); each; each = LIST_NEXT(each, link))
        attempt_tick(each, now);
    pthread_mutex_unlock(&runner->mutex);
}

void runner_abandon(job_runner *runner, const char *id)
{
    pthread_mutex_lock(&runner->mutex);
    for (job_attempt *each = LIST_FIRST(&runner->attempts); each; each = LIST_NEXT(each, link))
        if (strcmp(each->job.id, id) == 0)
            each->stop = true;
    pthread_mutex_unlock(&runner->mutex);
}

static void end_attempts(job_runner *runner, bool at_once)
{
    pthread_mutex_lock(&runner->mutex);
    runner->handing_back = true;
    for (job_attempt *each = LIST_FIRST(&runner->attempts); each; each = LIST_NEXT(each, link))
        if (at_once || !each->resumable)
            attempt_recall(each);
        else
            each->leaving = true;
    pthread_mutex_unlock(&runner->mutex);
}

void runner_wind_up(job_runner *runner)
{
    end_attempts(runner, false);
}

void runner_hand_back(job_runner *runner)
{
    end_attempts(runner, true);
}

size_t runner_load(job_runner *runner)
{
    return runner->load;
}

void runner_free(job_runner *runner)
{
    if (!runner)
        return;
    pool_stop(runner->workers);
    pool_stop(runner->tiny_workers);
    free(runner);
}
