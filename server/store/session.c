/* Sessions and transactions. A fault sticks to its session and silences all that follows, so the
 * store's logic reads straight through and asks once, at the end. */
#include "server/store/backend.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "server/store/schema.h"
#include "server/support/clock.h"
#include "server/support/log.h"

enum {
    MAX_DISCARDED_BYTES = 1 << 20,
    NOTICE_BYTES = 200 * JOB_ID_SIZE /* PostgreSQL takes less than 8000. */
};

/* A shared database can be repaired while its replicas run. */
static const double CORRUPTION_SECONDS = 10;

job_store *store_create(const store_backend *backend, void *state)
{
    job_store *store = calloc(1, sizeof *store);
    if (!store)
        return NULL;
    store->backend = backend;
    store->state = state;
    pthread_mutex_init(&store->mutex, NULL);
    pthread_cond_init(&store->returned, NULL);
    pthread_cond_init(&store->has_discarded, NULL);
    store->discarded.cap = MAX_DISCARDED_BYTES;
    store->writer = (store_session){.store = store,
                                    .discarded.cap = MAX_DISCARDED_BYTES,
                                    .news.cap = SIZE_MAX,
                                    .locked.cap = SIZE_MAX};
    for (size_t k = 0; k < STORE_READERS; k++)
        store->readers[k].store = store;
    return store;
}

void store_close(job_store *store)
{
    if (!store)
        return;
    for (size_t k = 0; k < STORE_READERS; k++)
        store->backend->disconnect(&store->readers[k]);
    store->backend->disconnect(&store->writer);
    api_buffer_free(&store->writer.discarded);
    api_buffer_free(&store->writer.news);
    api_buffer_free(&store->writer.locked);
    api_buffer_free(&store->discarded);
    api_buffer_free(&store->usage.owners);
    store->backend->close(store);
    free(store);
}

bool store_is_shared(const job_store *store)
{
    return store->backend->shared;
}

void store_listen(job_store *store, double seconds, store_news_visitor *visit, void *context)
{
    store->backend->listen(store, seconds, visit, context);
}

static store_session *take_one_of(job_store *store, store_session *sessions, size_t count)
{
    size_t k = 0;
    pthread_mutex_lock(&store->mutex);
    while (sessions[k].taken)
        if ((k = (k + 1) % count) == 0)
            pthread_cond_wait(&store->returned, &store->mutex);
    sessions[k].taken = true;
    pthread_mutex_unlock(&store->mutex);

    sessions[k].fault = STORE_OK;
    store->backend->connect(&sessions[k]);
    return &sessions[k];
}

store_session *session_take(job_store *store)
{
    return take_one_of(store, store->readers, STORE_READERS);
}

store_session *session_take_for_blob(job_store *store)
{
    return take_one_of(store, store->readers + STORE_READERS - STORE_BLOB_READERS,
                       STORE_BLOB_READERS);
}

store_status session_verdict(const store_session *session, store_status verdict)
{
    return session->fault ? session->fault : verdict;
}

store_status session_return(store_session *session, store_status verdict)
{
    job_store *store = session->store;
    store_status status = session_verdict(session, verdict);
    pthread_mutex_lock(&store->mutex);
    session->taken = false;
    pthread_cond_broadcast(&store->returned);
    pthread_mutex_unlock(&store->mutex);
    return status;
}

void session_fail(store_session *session, store_status fault, const char *message)
{
    if (session->fault)
        return;
    session->fault = fault;

    job_store *store = session->store;
    double now = clock_seconds();
    if (fault == STORE_CORRUPT)
        store->corrupt_at = now;
    if (fault == STORE_DISK_FULL && session == &store->writer)
        store->full_at = now;
    pthread_mutex_lock(&store->mutex);
    bool due = now >= store->last_complaint + 1;
    if (due)
        store->last_complaint = now;
    pthread_mutex_unlock(&store->mutex);
    if (due)
        log_error("store: %s", message);
}

void store_inspect(job_store *store, const atomic_bool *stop)
{
    if (!store->backend->inspect)
        return;
    store_session *session = session_take_for_blob(store);
    if (!session->fault)
        store->backend->inspect(session, stop);
    session_return(session, STORE_OK);
}

bool store_is_corrupt(const job_store *store)
{
    double found_at = store->corrupt_at;
    return found_at > 0 &&
           (!store_is_shared(store) || clock_seconds() < found_at + CORRUPTION_SECONDS);
}

double store_found_full_at(const job_store *store)
{
    return store->full_at;
}

void session_check_format(store_session *session, int64_t format)
{
    if (format >= 0 && format <= STORE_FORMAT)
        return;
    char message[128];
    snprintf(message, sizeof message,
             "it has format version %lld, and this jacobid reads none past version %d",
             (long long)format, STORE_FORMAT);
    session_fail(session, STORE_FAILED, message);
}

size_t session_run(store_session *session, const sql_call *call)
{
    size_t rows = session->fault ? 0 : session->store->backend->run(session, call);
    return session->fault ? 0 : rows;
}

/* Names that are lost, here or later, leave blobs for store_sweep_blobs(). */
static void discard(job_store *store, const char *names, size_t size)
{
    pthread_mutex_lock(&store->mutex);
    api_buffer_append(&store->discarded, names, size);
    pthread_cond_signal(&store->has_discarded);
    pthread_mutex_unlock(&store->mutex);
}

void store_remove_discarded(job_store *store, double seconds)
{
    pthread_mutex_lock(&store->mutex);
    if (!store->discarded.size)
        clock_wait(&store->has_discarded, &store->mutex, clock_seconds() + seconds);
    api_buffer names = store->discarded;
    store->discarded = (api_buffer){.cap = names.cap};
    pthread_mutex_unlock(&store->mutex);

    for (size_t at = 0; at < names.size; at += strlen(names.data + at) + 1) {
        store_session *session = session_take_for_blob(store);
        bool removed = store->backend->remove_blob(session, names.data + at);
        session_return(session, STORE_OK);
        if (!removed) {
            discard(store, names.data + at, names.size - at);
            clock_sleep(seconds);
            break;
        }
    }
    api_buffer_free(&names);
}

static void send_news(store_session *session)
{
    const api_buffer *news = &session->news;
    for (size_t at = 0; at < news->size; at += NOTICE_BYTES) {
        sql_value notice = {SQL_TEXT, .data = news->data + at,
                            .size = MIN(news->size - at, NOTICE_BYTES)};
        sql_defer(session, SQL_ANNOUNCE, notice);
    }
}

store_status store_transact(job_store *store, void (*body)(store_session *, void *), void *context)
{
    store_session *session = take_one_of(store, &store->writer, 1);
    api_buffer_clear(&session->discarded);
    api_buffer_clear(&session->news);
    api_buffer_clear(&session->locked);
    session->queue_bound = 0;
    if (!session->fault)
        session->now = store->backend->begin(session);
    body(session, context);
    send_news(session);
    sql_command(session, SQL_COMMIT);

    store_status status = session->fault;
    session->fault = STORE_OK;
    if (status == STORE_OK && session->discarded.size)
        discard(store, session->discarded.data, session->discarded.size);
    if (status != STORE_OK && session->connection)
        sql_command(session, SQL_ROLLBACK);
    session_return(session, STORE_OK);
    return status;
}

sql_value sql_integer(int64_t integer)
{
    return (sql_value){.type = SQL_INTEGER, .integer = integer};
}

sql_value sql_size(size_t size)
{
    return sql_integer(size > INT64_MAX ? INT64_MAX : (int64_t)size);
}

sql_value sql_optional_time(int64_t time)
{
    return time ? sql_integer(time) : (sql_value){.type = SQL_NULL};
}

sql_value sql_text(const char *text)
{
    return (sql_value){.type = SQL_TEXT, .data = text, .size = strlen(text)};
}

sql_value sql_optional_text(const char *text)
{
    return text && *text ? sql_text(text) : (sql_value){.type = SQL_NULL};
}

sql_value sql_bytes(const void *data, size_t size)
{
    return (sql_value){.type = data ? SQL_BYTES : SQL_NULL, .data = data, .size = size};
}
