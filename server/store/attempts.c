/* An attempt at a job, from its claim to its end. Each write names the attempt, so a worker that
 * was frozen past its lease wakes up to find that nothing it says counts any more. */
#include <stdio.h>
#include <string.h>

#include "server/store/rows.h"

static sql_value lease_time(const store_session *session, double seconds_from_now)
{
    int64_t now = store_is_shared(session->store) ? session->now : session->store->lease_clock;
    return sql_integer(now + (int64_t)(seconds_from_now * 1000));
}

static void insert_event(store_session *session, const store_lease *lease, int64_t id,
                         job_event_kind kind, const char *data)
{
    sql_defer(session, SQL_INSERT_EVENT, sql_integer(lease->serial), sql_integer(id),
              sql_integer(kind), sql_integer(lease->attempt), sql_integer(session->now),
              sql_optional_text(data));
}

store_lease store_lease_of(const job_record *job)
{
    store_lease lease = {.serial = job->serial, .attempt = job->attempt};
    memcpy(lease.id, job->id, sizeof lease.id);
    return lease;
}

static void start(store_session *session, job_record *job, double lease_seconds)
{
    job->status = JOB_RUNNING;
    job->attempt++;
    job->last_event++;
    job->started_at = session->now;
    sql_defer(session, SQL_START, sql_integer(job->serial), sql_integer(job->attempt),
              sql_integer(job->last_event), sql_integer(job->started_at),
              lease_time(session, lease_seconds));
    store_lease lease = store_lease_of(job);
    insert_event(session, &lease, job->last_event, EVENT_STARTED, NULL);
    rows_announce(session, job->id, NEWS_PROGRESS);
}

size_t store_claim(store_session *session, const store_claim_rules *rules, job_record *jobs,
                   size_t limit)
{
    job_rows queued = {session, jobs, 0};
    sql_query(session, SQL_LOCK_QUEUED, rows_collect_job, &queued, sql_size(rules->max_memory),
              sql_size(limit));
    size_t claimed = 0;
    while (claimed < queued.count && rules->accept(rules->context, &jobs[claimed]))
        start(session, &jobs[claimed++], rules->lease_seconds);
    for (size_t k = claimed; k < queued.count; k++)
        job_payload_free(&jobs[k].payload);
    return claimed;
}

store_status store_renew(store_session *session, const store_lease *lease, double seconds)
{
    size_t held = sql_execute(session, SQL_RENEW, sql_text(lease->id), sql_integer(lease->attempt),
                              lease_time(session, seconds));
    return session_verdict(session, held ? STORE_OK : STORE_FENCED);
}

static const char *last_text(const store_sweeps *sweeps)
{
    const char *text = sweeps->texts;
    for (size_t k = 1; k < sweeps->count; k++)
        text += strlen(text) + 1;
    return text;
}

static int64_t last_id(const store_sweeps *sweeps)
{
    return sweeps->first_id + (int64_t)sweeps->count - 1;
}

static void insert_sweeps(store_session *session, const store_lease *lease,
                          const store_sweeps *sweeps)
{
    const char *text = sweeps->texts;
    for (int64_t id = sweeps->first_id; id <= last_id(sweeps); id++, text += strlen(text) + 1)
        insert_event(session, lease, id, EVENT_SWEEP, text);
}

store_status store_append(store_session *session, const store_lease *lease,
                          const store_sweeps *sweeps)
{
    if (!sql_execute(session, SQL_PROGRESS, sql_text(lease->id), sql_integer(lease->attempt),
                     sql_integer(last_id(sweeps)), sql_text(last_text(sweeps))))
        return session_verdict(session, STORE_FENCED);
    insert_sweeps(session, lease, sweeps);
    rows_announce(session, lease->id, NEWS_PROGRESS);
    return session_verdict(session, STORE_OK);
}

static bool lock_held_job(store_session *session, const store_lease *lease, job_record *job)
{
    return rows_lock_job(session, lease->id, job) && job->status == JOB_RUNNING &&
           job->attempt == lease->attempt;
}

store_status store_finish(store_session *session, const store_lease *lease,
                          const store_sweeps *sweeps, const store_outcome *outcome)
{
    job_record job;
    if (!lock_held_job(session, lease, &job))
        return session_verdict(session, STORE_FENCED);
    if (sweeps->count) {
        insert_sweeps(session, lease, sweeps);
        job.last_event = last_id(sweeps);
        text_copy(job.progress, sizeof job.progress, last_text(sweeps));
    }
    rows_end_job(session, &job, outcome);
    return session_verdict(session, STORE_OK);
}

static void requeue(store_session *session, job_record *job, const char *reason)
{
    job->status = JOB_QUEUED;
    job->last_event++;
    sql_defer(session, SQL_REQUEUE, sql_integer(job->serial), sql_integer(job->last_event),
              sql_integer(job->losses));
    store_lease lease = store_lease_of(job);
    insert_event(session, &lease, job->last_event, EVENT_REQUEUED, reason);
    rows_announce(session, job->id, NEWS_QUEUED);
}

store_status store_hand_back(store_session *session, const store_lease *lease)
{
    job_record job;
    if (!lock_held_job(session, lease, &job))
        return session_verdict(session, STORE_FENCED);
    requeue(session, &job, "handed_back");
    return session_verdict(session, STORE_OK);
}

static void give_up(store_session *session, job_record *job)
{
    store_outcome outcome = {.status = JOB_FAILED, .error.code = "worker_lost"};
    snprintf(outcome.error.detail, sizeof outcome.error.detail,
             "The server that ran this job died or froze in each of %d attempts, so the job itself "
             "may be the cause. Try a smaller one, or ask the operator to look at the log.",
             JOB_MAX_LOSSES);
    rows_end_job(session, job, &outcome);
}

size_t store_reap(store_session *session, job_record *jobs, size_t limit)
{
    job_rows lost = {session, jobs, 0};
    sql_query(session, SQL_LOCK_LOST, rows_collect_job, &lost, lease_time(session, 0),
              sql_size(limit));
    for (job_record *job = jobs; job < jobs + lost.count; job++) {
        if (++job->losses < JOB_MAX_LOSSES)
            requeue(session, job, "worker_lost");
        else
            give_up(session, job);
    }
    return lost.count;
}
