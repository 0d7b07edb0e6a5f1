#include "server/jobs/keeper.h"

#include <math.h>
#include <stdlib.h>

#include "server/support/clock.h"
#include "server/support/log.h"
#include "server/support/pool.h"

static const double ROUND_SECONDS = 0.5, LISTEN_SECONDS = 0.05;
/* A store that was just migrated gets so long for its checksums before the daemon serves. */
static const double FIRST_SEALING_SECONDS = 1;
/* An inspection is followed by a rest so many times as long. */
static const double INSPECTION_REST = 200;
/* No blob waits this long for the commit of its job. */
static const double ORPHAN_SECONDS = 3600;

enum {
    REAP_STEP = 64,
    EXPIRE_STEP = 256
};

struct store_keeper {
    job_service *service;
    job_runner *runner;
    thread_pool *threads;
    pool_task rounds, blobs, watching;
    pthread_mutex_t mutex;
    pthread_cond_t stopped;
    atomic_bool stopping;

    double up_since;
    job_record lost[REAP_STEP];
    size_t lost_count, expired_count;
};

static void reap_and_expire(store_session *session, void *context)
{
    store_keeper *keeper = context;
    const job_service *service = keeper->service;
    /* Nobody could renew a lease while the database was down or full, so all get the time now. */
    if (!service_store_is_prompt(service) || store_found_full_at(service->store) > keeper->up_since)
        keeper->up_since = clock_seconds();
    bool reap = !store_is_shared(service->store) ||
                clock_seconds() - keeper->up_since >= service->config->lease;
    keeper->lost_count = reap ? store_reap(session, keeper->lost, REAP_STEP) : 0;
    keeper->expired_count = store_expire(session, service->config->job_ttl, EXPIRE_STEP);
}

static store_status tidy(store_keeper *keeper)
{
    job_service *service = keeper->service;
    store_status status = store_transact(service->store, reap_and_expire, keeper);
    if (status != STORE_OK)
        keeper->lost_count = keeper->expired_count = 0;
    for (const job_record *job = keeper->lost; job < keeper->lost + keeper->lost_count; job++) {
        service->metrics.lost++;
        if (job_has_ended(job))
            service_record_end(service, job, "");
        else
            log_warning("job id=%s status=queued reason=worker_lost", job->id);
        service_announce(service, job->id, job_has_ended(job) ? NEWS_ENDED : NEWS_QUEUED);
    }
    return status;
}

/* A database that can be read but not written, such as a standby, is down as well. */
static bool make_round(store_keeper *keeper)
{
    job_service *service = keeper->service;
    size_t queued = 0, running = 0;
    store_status tidied = tidy(keeper);
    store_status counted =
        tidied == STORE_UNAVAILABLE ? tidied : store_count(service->store, &queued, &running);
    service->store_failing = tidied == STORE_FAILED;
    /* What a corrupt store can still give is served. */
    if (counted != STORE_OK && counted != STORE_CORRUPT) {
        service->answered_at = -INFINITY;
        return false;
    }
    if (service->answered_at == -INFINITY)
        log_info("the store can be reached again");
    service->queued = queued;
    service->running = running;
    service->answered_at = clock_seconds();
    return true;
}

static void rest(store_keeper *keeper, double seconds)
{
    double until = clock_seconds() + seconds;
    pthread_mutex_lock(&keeper->mutex);
    while (!keeper->stopping && clock_wait(&keeper->stopped, &keeper->mutex, until))
        ;
    pthread_mutex_unlock(&keeper->mutex);
}

static void run_rounds(void *context)
{
    store_keeper *keeper = context;
    job_service *service = keeper->service;
    while (!keeper->stopping) {
        bool behind = false;
        if (make_round(keeper)) {
            behind = keeper->lost_count == REAP_STEP || keeper->expired_count == EXPIRE_STEP;
            if (service->queued)
                runner_nudge(keeper->runner);
            if (!behind && store_is_shared(service->store))
                hub_poll(&service->hub, service->store);
        }
        rest(keeper, behind ? ROUND_SECONDS / 100 : ROUND_SECONDS);
    }
}

/* Returns true once no job of format 1 is left without checksums. */
static bool seal_for(store_keeper *keeper, double seconds)
{
    bool done = false;
    for (double end = clock_seconds() + seconds; !done && clock_seconds() < end;)
        if (store_seal_some(keeper->service->store, &done) != STORE_OK)
            return false;
    return done;
}

static void tend_blobs(void *context)
{
    store_keeper *keeper = context;
    job_store *store = keeper->service->store;
    bool sealed = false;
    for (double next_sweep = 0; !keeper->stopping; store_remove_discarded(store, LISTEN_SECONDS)) {
        if (!service_store_is_up(keeper->service))
            continue;
        sealed = sealed || seal_for(keeper, LISTEN_SECONDS);
        if (clock_seconds() >= next_sweep) {
            store_sweep_blobs(store, ORPHAN_SECONDS);
            next_sweep = clock_seconds() + ORPHAN_SECONDS;
        }
    }
}

static void hear(void *service, const char *id, store_news news)
{
    service_announce(service, id, news);
}

static void listen_for_news(void *context)
{
    store_keeper *keeper = context;
    while (!keeper->stopping)
        store_listen(keeper->service->store, LISTEN_SECONDS, hear, keeper->service);
}

static void inspect_store(void *context)
{
    store_keeper *keeper = context;
    job_store *store = keeper->service->store;
    while (!keeper->stopping && !store_is_corrupt(store)) {
        double began = clock_seconds();
        store_inspect(store, &keeper->stopping);
        rest(keeper, fmax(ROUND_SECONDS, INSPECTION_REST * (clock_seconds() - began)));
    }
}

store_keeper *keeper_start(job_service *service, job_runner *runner)
{
    bool shared = store_is_shared(service->store);
    store_keeper *keeper = calloc(1, sizeof *keeper);
    if (!keeper || !(keeper->threads = pool_start("keeper", 3))) {
        free(keeper);
        return NULL;
    }
    keeper->service = service;
    pthread_mutex_init(&keeper->mutex, NULL);
    pthread_cond_init(&keeper->stopped, NULL);
    keeper->runner = runner;
    keeper->up_since = clock_seconds();
    if (make_round(keeper))
        seal_for(keeper, FIRST_SEALING_SECONDS);

    keeper->rounds = (pool_task){.run = run_rounds, .context = keeper};
    keeper->blobs = (pool_task){.run = tend_blobs, .context = keeper};
    keeper->watching =
        (pool_task){.run = shared ? listen_for_news : inspect_store, .context = keeper};
    pool_post(keeper->threads, &keeper->rounds);
    pool_post(keeper->threads, &keeper->blobs);
    pool_post(keeper->threads, &keeper->watching);
    return keeper;
}

void keeper_stop(store_keeper *keeper)
{
    if (!keeper)
        return;
    pthread_mutex_lock(&keeper->mutex);
    keeper->stopping = true;
    pthread_cond_broadcast(&keeper->stopped);
    pthread_mutex_unlock(&keeper->mutex);
    pool_stop(keeper->threads);
    free(keeper);
}
