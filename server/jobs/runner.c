#include "server/jobs/runner.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "server/jobs/attempt.h"
#include "server/jobs/worker.h"

enum {
    TINY_ORDER = 32,
    MAX_TINY_JOBS = 128,
    CLAIM_STEP = 32,
    MAX_CLAIMS = 128
};

struct job_runner {
    job_service *service;
    thread_pool *workers;
    attempt_owner owner;
    atomic_size_t load; /* A claim counts from before it looks whether the service drains. */

    pthread_mutex_t mutex; /* Guards this paragraph. */
    LIST_HEAD(, job_attempt) attempts;
    bool handing_back;

    /* The scribe's. Claims wait here for their commit. */
    scribe_write claims;
    size_t tiny_count;
    size_t claim_count;
    job_attempt *claimed[MAX_CLAIMS];
    job_record records[MAX_CLAIMS];
};

static void vacate(void *context, const job_attempt *attempt)
{
    job_runner *runner = context;
    if (attempt->tiny)
        runner->tiny_count--;
    else
        runner->service->busy_workers--;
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

static size_t free_slots(const job_runner *runner)
{
    return runner->service->config->workers - runner->service->busy_workers;
}

static bool has_room(const job_runner *runner)
{
    return free_slots(runner) > 0 && !runner->service->draining;
}

/* A job that may have killed a worker is not let loose on a whole batch. */
static bool is_tiny(const job_record *job)
{
    return job->n <= TINY_ORDER && !*job->payload.blob && job->losses == 0;
}

static bool accept_job(void *context, const job_record *job)
{
    job_runner *runner = context;
    memory_budget *memory = &runner->service->memory;
    if (!has_room(runner) || (is_tiny(job) && runner->tiny_count >= MAX_TINY_JOBS))
        return false;
    job_attempt *attempt = attempt_create(runner->service, &runner->owner);
    if (!attempt)
        return false;
    /* One that can never fit is taken with no memory, so that the worker fails it. */
    if (job->memory <= memory->capacity && !budget_reserve(memory, &attempt->memory, job->memory)) {
        attempt_free(attempt);
        return false;
    }
    if ((attempt->tiny = is_tiny(job)))
        runner->tiny_count++;
    else
        runner->service->busy_workers++;
    runner->claimed[runner->claim_count++] = attempt;
    return true;
}

static void forget_claims(job_runner *runner)
{
    for (size_t k = 0; k < runner->claim_count; k++) {
        vacate(runner, runner->claimed[k]);
        attempt_free(runner->claimed[k]);
        job_payload_free(&runner->records[k].payload);
    }
    runner->load -= runner->claim_count;
    runner->claim_count = 0;
}

/* Rows that are looked at stay locked against other replicas, so it looks at no more than there are
 * slots, unless those turn out to be tiny. */
static store_status claim_jobs(store_session *session, void *context)
{
    job_runner *runner = context;
    const job_service *service = runner->service;
    store_claim_rules rules = {
        .lease_seconds = service->config->lease,
        .max_memory = store_is_shared(service->store) ? service->memory.capacity : SIZE_MAX,
        .accept = accept_job,
        .context = runner,
    };
    forget_claims(runner);
    runner->load++;
    for (size_t step = free_slots(runner); has_room(runner); step = CLAIM_STEP) {
        step = MIN(step, MAX_CLAIMS - runner->claim_count);
        if (!step ||
            store_claim(session, &rules, runner->records + runner->claim_count, step) < step)
            break;
    }
    runner->load += runner->claim_count;
    runner->load--;
    return STORE_OK;
}

static void start_claimed(void *context, store_status status)
{
    job_runner *runner = context;
    if (status != STORE_OK)
        forget_claims(runner);
    for (size_t k = 0; k < runner->claim_count; k++) {
        job_attempt *attempt = runner->claimed[k];
        attempt_begin(attempt, &runner->records[k]);
        attempt->task = (pool_task){.run = worker_run, .context = attempt};
        pthread_mutex_lock(&runner->mutex);
        LIST_INSERT_HEAD(&runner->attempts, attempt, link);
        attempt->stop = runner->handing_back;
        pthread_mutex_unlock(&runner->mutex);
        pool_post(runner->workers, &attempt->task);
    }
    runner->claim_count = 0;
}

job_runner *runner_create(job_service *service)
{
    job_runner *runner = calloc(1, sizeof *runner);
    if (!runner || !(runner->workers = pool_start("worker", service->config->workers))) {
        free(runner);
        return NULL;
    }
    runner->service = service;
    runner->owner = (attempt_owner){vacate, retire, runner};
    runner->claims = (scribe_write){.apply = claim_jobs, .done = start_claimed, .context = runner};
    pthread_mutex_init(&runner->mutex, NULL);
    return runner;
}

scribe_write *runner_claims(job_runner *runner)
{
    return &runner->claims;
}

void runner_nudge(job_runner *runner)
{
    if (has_room(runner))
        scribe_nudge(runner->service->scribe);
}

void runner_tick(job_runner *runner, double now)
{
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

void runner_hand_back(job_runner *runner)
{
    pthread_mutex_lock(&runner->mutex);
    runner->handing_back = true;
    for (job_attempt *each = LIST_FIRST(&runner->attempts); each; each = LIST_NEXT(each, link))
        attempt_recall(each);
    pthread_mutex_unlock(&runner->mutex);
}

size_t runner_load(job_runner *runner)
{
    return runner->load;
}

void runner_free(job_runner *runner)
{
    if (runner)
        pool_stop(runner->workers);
    free(runner);
}
