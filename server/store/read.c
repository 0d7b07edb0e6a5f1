/* Reading jobs and events. Each read is one statement, so it sees one committed state. */
#include <inttypes.h>
#include <string.h>

#include "server/store/rows.h"
#include "server/support/log.h"

/* The owner is compared here and not in SQL, so that damage to it does not read as "no such job".
 */
store_status store_read(job_store *store, const char *id, const char *owner, job_record *job)
{
    job_rows rows = {session_take(store), job, 0};
    sql_query(rows.session, SQL_READ_JOB, rows_collect_job, &rows, sql_text(id));
    if (!rows.count)
        return session_return(rows.session, STORE_NOT_FOUND);
    if (job->damaged)
        return session_return(rows.session, STORE_DAMAGED);
    if (!owner || strcmp(job->owner, owner) == 0)
        return session_return(rows.session, STORE_OK);
    job_payload_free(&job->payload);
    return session_return(rows.session, STORE_NOT_FOUND);
}

typedef struct job_relay {
    store_session *session;
    store_job_visitor *visit;
    void *context;
} job_relay;

static void relay_job(void *context, const sql_value *columns)
{
    const job_relay *relay = context;
    job_record job;
    rows_decode_job(relay->session, columns, &job);
    relay->visit(relay->context, &job);
}

store_status store_list(job_store *store, const char *owner, job_status status, int64_t before,
                        size_t limit, store_job_visitor *visit, void *context)
{
    job_relay relay = {session_take(store), visit, context};
    sql_query(relay.session, owner ? SQL_LIST : SQL_LIST_ALL, relay_job, &relay,
              sql_text(owner ? owner : ""), sql_integer(before),
              sql_text(status == JOB_STATUS_COUNT ? "" : job_status_name(status)), sql_size(limit));
    return session_return(relay.session, STORE_OK);
}

store_status store_read_many(job_store *store, const char *ids, store_job_visitor *visit,
                             void *context)
{
    job_relay relay = {session_take(store), visit, context};
    sql_query(relay.session, SQL_READ_MANY, relay_job, &relay, sql_text(ids));
    return session_return(relay.session, STORE_OK);
}

typedef struct event_relay {
    const job_record *job;
    store_event_visitor *visit;
    void *context;
    store_status verdict;
} event_relay;

static void relay_event(void *context, const sql_value *columns)
{
    event_relay *relay = context;
    job_event event;
    if (!rows_decode_event(relay->job, columns, &event)) {
        log_error("store: event %" PRId64 " of job id=%s is damaged", event.id, relay->job->id);
        relay->verdict = STORE_DAMAGED;
    }
    if (relay->verdict == STORE_OK)
        relay->visit(relay->context, &event);
}

store_status store_read_events(job_store *store, const job_record *job, int64_t after, size_t limit,
                               store_event_visitor *visit, void *context)
{
    event_relay relay = {job, visit, context, STORE_OK};
    store_session *session = session_take(store);
    sql_query(session, SQL_READ_EVENTS, relay_event, &relay, sql_integer(job->serial),
              sql_integer(after), sql_integer(job->last_event), sql_size(limit));
    return session_return(session, relay.verdict);
}

store_status store_count(job_store *store, size_t *queued, size_t *running)
{
    store_session *session = session_take(store);
    *queued = rows_count(session, SQL_COUNT_QUEUED, "").all;
    *running = rows_count(session, SQL_COUNT_RUNNING, "").all;
    return session_return(session, STORE_OK);
}
