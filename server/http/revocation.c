#include "server/http/revocation.h"

#include "server/support/log.h"
#include "server/support/text.h"

static const double ROUND_SECONDS = 0.5;

enum {
    JOBS_A_BATCH = 32
};

typedef struct job_batch {
    const char *owner;
    size_t count;
    job_record jobs[JOBS_A_BATCH];
    bool interrupted[JOBS_A_BATCH];
} job_batch;

static void add_to_batch(void *context, const job_record *job)
{
    job_batch *batch = context;
    batch->interrupted[batch->count] = false;
    batch->jobs[batch->count++] = (job_record){.serial = job->serial};
    text_copy(batch->jobs[batch->count - 1].id, JOB_ID_SIZE, job->id);
}

static void cancel_batch(store_session *session, void *context)
{
    job_batch *batch = context;
    for (size_t k = 0; k < batch->count; k++) {
        char id[JOB_ID_SIZE];
        text_copy(id, sizeof id, batch->jobs[k].id);
        store_cancel(session, id, batch->owner, &batch->jobs[k], &batch->interrupted[k]);
    }
}

/* Returns true if the key is known to have had no job of this status left to cancel. */
static bool cancel_all(job_service *service, const api_key *key, job_status status)
{
    bool found_none = true;
    for (int64_t before = INT64_MAX; key->is_revoked;) {
        job_batch batch = {.owner = key->owner};
        if (store_list(service->store, key->owner, status, before, JOBS_A_BATCH, add_to_batch,
                       &batch) != STORE_OK)
            return false;
        if (!batch.count)
            return found_none;
        before = batch.jobs[batch.count - 1].serial;
        if (store_transact(service->store, cancel_batch, &batch) != STORE_OK)
            return false;
        for (size_t k = 0; k < batch.count; k++) {
            if (!batch.interrupted[k])
                continue;
            found_none = false;
            service_record_end(service, &batch.jobs[k], " cause=revoked");
            service_announce(service, batch.jobs[k].id, NEWS_ENDED);
        }
    }
    return false;
}

static bool needs_clearing(const api_key *key)
{
    return key->is_revoked && !key->is_cleared;
}

/* A job may start, or go back to the queue, between two looks. */
static void run_round(void *context)
{
    static const job_status looks[] = {JOB_QUEUED, JOB_RUNNING, JOB_QUEUED};
    key_revoker *revoker = context;
    for (api_key *key = revoker->keys->newest; key; key = key->older) {
        if (!needs_clearing(key))
            continue;
        bool cleared = key->connections == 0;
        for (size_t k = 0; k < COUNT_OF(looks); k++)
            cleared &= cancel_all(revoker->service, key, looks[k]);
        if (cleared)
            log_info("key cleared owner=%s", key->owner);
        key->is_cleared = cleared;
    }
    revoker->is_busy = false;
}

void revoker_tick(key_revoker *revoker, double now)
{
    if (revoker->is_busy || now < revoker->next_round || !service_store_is_up(revoker->service))
        return;
    const api_key *key = revoker->keys->newest;
    while (key && !needs_clearing(key))
        key = key->older;
    if (!key)
        return;
    revoker->is_busy = true;
    revoker->next_round = now + ROUND_SECONDS;
    revoker->round = (pool_task){.run = run_round, .context = revoker};
    lane_post(revoker->lane, NULL, &revoker->round);
}
