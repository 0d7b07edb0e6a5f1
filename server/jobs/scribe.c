#include "server/jobs/scribe.h"

#include <pthread.h>
#include <stdlib.h>

enum {
    MAX_WRITES_A_ROUND = 256
};

struct store_scribe {
    job_store *store;
    scribe_write *closing;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t posted;
    STAILQ_HEAD(, scribe_write) pending;
    bool nudged, stopping;
};

typedef struct write_batch {
    scribe_write **writes;
    size_t count;
} write_batch;

static void apply_batch(store_session *session, void *context)
{
    const write_batch *batch = context;
    const char *ids[MAX_WRITES_A_ROUND + 1];
    size_t named = 0;
    for (size_t k = 0; k < batch->count; k++)
        if (batch->writes[k]->job_id)
            ids[named++] = batch->writes[k]->job_id;
    store_lock_ahead(session, ids, named);
    for (size_t k = 0; k < batch->count; k++)
        batch->writes[k]->verdict = batch->writes[k]->apply(session, batch->writes[k]->context);
}

static void commit(job_store *store, write_batch batch)
{
    store_status fault = store_transact(store, apply_batch, &batch);
    /* One write may have spoilt it for all. On a full disk, a deletion must still get through. */
    bool singly = fault && fault != STORE_UNAVAILABLE && batch.count > 1;
    for (scribe_write **write = batch.writes; write < batch.writes + batch.count; write++) {
        if (singly)
            fault = store_transact(store, apply_batch, &(write_batch){write, 1});
        (*write)->done((*write)->context, fault ? fault : (*write)->verdict);
    }
}

/* Returns 0 when it is time to stop. */
static size_t next_round(store_scribe *scribe, scribe_write **writes)
{
    size_t count = 0;
    pthread_mutex_lock(&scribe->mutex);
    while (STAILQ_EMPTY(&scribe->pending) && !scribe->nudged && !scribe->stopping)
        pthread_cond_wait(&scribe->posted, &scribe->mutex);
    while (count < MAX_WRITES_A_ROUND && !STAILQ_EMPTY(&scribe->pending)) {
        writes[count++] = STAILQ_FIRST(&scribe->pending);
        STAILQ_REMOVE_HEAD(&scribe->pending, link);
    }
    if (count || !scribe->stopping)
        writes[count++] = scribe->closing;
    scribe->nudged = false;
    pthread_mutex_unlock(&scribe->mutex);
    return count;
}

static void *run_rounds(void *context)
{
    store_scribe *scribe = context;
    scribe_write *writes[MAX_WRITES_A_ROUND + 1];
    for (size_t count; (count = next_round(scribe, writes));)
        commit(scribe->store, (write_batch){writes, count});
    return NULL;
}

store_scribe *scribe_start(job_store *store, scribe_write *closing)
{
    store_scribe *scribe = calloc(1, sizeof *scribe);
    if (!scribe)
        return NULL;
    scribe->store = store;
    scribe->closing = closing;
    pthread_mutex_init(&scribe->mutex, NULL);
    pthread_cond_init(&scribe->posted, NULL);
    STAILQ_INIT(&scribe->pending);
    if (pthread_create(&scribe->thread, NULL, run_rounds, scribe) != 0) {
        free(scribe);
        return NULL;
    }
    pthread_setname_np(scribe->thread, "scribe");
    return scribe;
}

void scribe_post(store_scribe *scribe, scribe_write *write)
{
    pthread_mutex_lock(&scribe->mutex);
    STAILQ_INSERT_TAIL(&scribe->pending, write, link);
    pthread_cond_signal(&scribe->posted);
    pthread_mutex_unlock(&scribe->mutex);
}

static void raise_flag(store_scribe *scribe, bool *flag)
{
    pthread_mutex_lock(&scribe->mutex);
    *flag = true;
    pthread_cond_signal(&scribe->posted);
    pthread_mutex_unlock(&scribe->mutex);
}

void scribe_nudge(store_scribe *scribe)
{
    raise_flag(scribe, &scribe->nudged);
}

void scribe_stop(store_scribe *scribe)
{
    if (!scribe)
        return;
    raise_flag(scribe, &scribe->stopping);
    pthread_join(scribe->thread, NULL);
    free(scribe);
}
