/* How jobs enter and leave the store: submit, cancel, delete and expire. */
#include <string.h>

#include "server/store/checksum.h"
#include "server/store/events.h"
#include "server/store/quota.h"
#include "server/store/rows.h"

/* Replicas count the queue without seeing each other's open transactions. Within this distance of
 * a limit they take turns instead. */
enum {
    NEARLY_FULL = 64,
    MAX_EXPIRED = 256
};

typedef struct key_lookup {
    store_session *session;
    const char *fingerprint;
    job_record *earlier;
    store_status verdict;
} key_lookup;

static void compare_fingerprint(void *context, const sql_value *columns)
{
    key_lookup *lookup = context;
    const char *known = columns[COLUMN_FINGERPRINT].data;
    rows_decode_job(lookup->session, columns, lookup->earlier);
    bool same = known && strcmp(known, lookup->fingerprint) == 0;
    lookup->verdict = same ? STORE_REPEATED : STORE_KEY_REUSED;
}

static bool is_nearly_full(job_counts queued, const store_admission *admission)
{
    return queued.all + NEARLY_FULL >= admission->max_queue ||
           queued.own + NEARLY_FULL >= admission->max_share;
}

/* While the whole queue is far from either limit, one count serves the whole transaction. */
static store_status check_room(store_session *session, const char *owner,
                               const store_admission *admission)
{
    size_t known = session->queue_bound;
    if (known && !is_nearly_full((job_counts){known, known}, admission)) {
        session->queue_bound++;
        return STORE_OK;
    }
    job_counts queued = rows_count(session, SQL_COUNT_QUEUED, owner);
    if (store_is_shared(session->store) && is_nearly_full(queued, admission)) {
        sql_command(session, SQL_LOCK_QUEUE);
        queued = rows_count(session, SQL_COUNT_QUEUED, owner);
    }
    session->queue_bound = queued.all + 1;
    if (queued.all >= admission->max_queue)
        return STORE_QUEUE_FULL;
    return queued.own >= admission->max_share ? STORE_SHARE_FULL : STORE_OK;
}

static bool insert_row(store_session *session, const job_record *job,
                       const store_admission *admission)
{
    const job_payload *payload = &job->payload;
    /* Only a key can clash, so without one there is no answer to wait for. */
    sql_call insert = {
        SQL_INSERT_JOB,
        SQL_VALUES(sql_text(job->id), sql_text(job->owner), sql_text(job_status_name(job->status)),
                   sql_size(job->n), sql_size(job->memory), sql_integer(job->attempt),
                   sql_integer(job->last_event), sql_integer(job->created_at),
                   sql_optional_time(job->started_at), sql_optional_time(job->finished_at),
                   sql_optional_text(job->progress), sql_optional_text(admission->idempotency_key),
                   sql_optional_text(admission->fingerprint), sql_size(payload->text_size),
                   sql_size(payload->data_size), sql_optional_text(payload->blob),
                   rows_inline_payload(payload), rows_sums(payload), sql_integer(checksum_job(job)),
                   sql_integer(job_is_tiny(job)), sql_size(admission->result_room)),
        .deferred = !admission->idempotency_key,
    };
    return session_run(session, &insert) > 0 || insert.deferred;
}

static bool insert_queued(store_session *session, job_record *job, const store_admission *admission)
{
    job->status = JOB_QUEUED;
    job->last_event = 1;
    job->created_at = session->now;
    if (!insert_row(session, job, admission))
        return false;
    rows_announce(session, job->id, NEWS_QUEUED);
    return true;
}

/* It leaves the rows that a first attempt would have. Nobody can be watching the job yet. */
static bool insert_solved(store_session *session, job_record *job, const store_admission *admission)
{
    job_event started = {.id = 2, .kind = EVENT_STARTED};
    store_events events = admission->solution->events;
    events.first_id = started.id + 1;
    job->status = admission->solution->status;
    job->attempt = 1;
    job->last_event = started.id;
    job->created_at = job->started_at = job->finished_at = session->now;
    events_note(job, &events);
    if (!insert_row(session, job, admission))
        return false;
    events_insert(session, job, started);
    events_insert_named(session, job, &events);
    return true;
}

store_status store_submit(store_session *session, job_record *job, const store_admission *admission,
                          job_record *earlier)
{
    store_status room = check_room(session, job->owner, admission);
    if (room == STORE_OK)
        room = quota_charge(session, job, admission);
    if (room == STORE_OK &&
        (admission->solution ? insert_solved : insert_queued)(session, job, admission))
        return session_verdict(session, STORE_OK);
    /* The unique index decides a race: the loser's insert waits for the winner's commit, and then
     * does nothing. A retry also finds its job when the queue is full. */
    key_lookup lookup = {session, admission->fingerprint, earlier, room ? room : STORE_UNAVAILABLE};
    if (admission->idempotency_key)
        sql_query(session, SQL_READ_BY_KEY, compare_fingerprint, &lookup, sql_text(job->owner),
                  sql_text(admission->idempotency_key));
    return session_verdict(session, lookup.verdict);
}

store_status store_cancel(store_session *session, const char *id, const char *owner,
                          job_record *job, bool *interrupted)
{
    if (!rows_lock_job(session, id, job) || (owner && strcmp(job->owner, owner) != 0))
        return session_verdict(session, STORE_NOT_FOUND);
    rows_write_off(session, job);
    if ((*interrupted = !job_has_ended(job)))
        rows_end_job(session, job, &(store_outcome){.status = JOB_CANCELLED});
    return session_verdict(session, STORE_OK);
}

store_status store_delete(store_session *session, const char *id, const char *owner,
                          job_record *job, bool *interrupted)
{
    store_status status = store_cancel(session, id, owner, job, interrupted);
    if (status != STORE_OK)
        return status;
    sql_defer(session, SQL_DELETE_JOB, sql_integer(job->serial));
    rows_discard_blob(session, job->payload.blob);
    return session_verdict(session, STORE_OK);
}

typedef struct expired_jobs {
    store_session *session;
    int64_t serials[MAX_EXPIRED];
    size_t count;
} expired_jobs;

static void collect_expired(void *context, const sql_value *columns)
{
    expired_jobs *expired = context;
    expired->serials[expired->count++] = columns[0].integer;
    if (columns[1].data)
        rows_discard_blob(expired->session, columns[1].data);
}

size_t store_expire(store_session *session, double ttl_seconds, size_t limit)
{
    expired_jobs expired = {.session = session};
    sql_query(session, SQL_LOCK_EXPIRED, collect_expired, &expired,
              sql_integer(session->now - (int64_t)(ttl_seconds * 1000)),
              sql_size(limit < MAX_EXPIRED ? limit : MAX_EXPIRED));
    for (size_t k = 0; k < expired.count; k++)
        sql_defer(session, SQL_DELETE_JOB, sql_integer(expired.serials[k]));
    return expired.count;
}
