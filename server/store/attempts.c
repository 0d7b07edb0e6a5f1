/* An attempt at a job, from its claim to its end. Each write names the attempt, so a worker that
 * was frozen past its lease wakes up to find that nothing it says counts any more. */
#include <stdio.h>
#include <string.h>

#include "server/store/events.h"
#include "server/store/rows.h"

static int64_t lease_time(const store_session *session, double seconds_from_now)
{
    int64_t now = store_is_shared(session->store) ? session->now : session->store->lease_clock;
    return now + (int64_t)(seconds_from_now * 1000);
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
    job->started_at = session->now;
    events_insert(session, job, (job_event){.id = ++job->last_event, .kind = EVENT_STARTED});
    rows_save_job(session, job, lease_time(session, lease_seconds));
    rows_announce(session, job->id, NEWS_PROGRESS);
}

size_t store_claim(store_session *session, const store_claim_rules *rules, job_record *jobs,
                   size_t limit)
{
    job_rows queued = {session, jobs, 0};
    sql_query(session, rules->pick == PICK_SMALLEST ? SQL_LOCK_SMALLEST : SQL_LOCK_OLDEST,
              rows_collect_job, &queued, sql_integer(rules->pick == PICK_TINY),
              sql_size(rules->max_memory), sql_size(rules->max_n), sql_text(rules->last_owner),
              sql_size(limit));
    size_t claimed = 0;
    bool wanted = true;
    for (job_record *job = jobs; job < jobs + queued.count; job++) {
        if (rows_write_off(session, job))
            continue;
        if ((wanted = wanted && rules->accept(rules->context, job))) {
            start(session, job, rules->lease_seconds);
            jobs[claimed++] = *job;
        } else {
            job_payload_free(&job->payload);
        }
    }
    return claimed;
}

store_status store_renew(store_session *session, const store_lease *lease, double seconds)
{
    size_t held = sql_execute(session, SQL_RENEW, sql_text(lease->id), sql_integer(lease->attempt),
                              sql_integer(lease_time(session, seconds)));
    return session_verdict(session, held ? STORE_OK : STORE_FENCED);
}

static bool lock_held_job(store_session *session, const store_lease *lease, job_record *job)
{
    return rows_lock_job(session, lease->id, job) && !rows_write_off(session, job) &&
           job->status == JOB_RUNNING && job->attempt == lease->attempt;
}

static void insert_named_events(store_session *session, job_record *job, const store_events *events)
{
    events_insert_named(session, job, events);
    events_note(job, events);
}

store_status store_append(store_session *session, const store_lease *lease, double seconds,
                          const store_events *events)
{
    job_record job;
    if (!lock_held_job(session, lease, &job))
        return session_verdict(session, STORE_FENCED);
    insert_named_events(session, &job, events);
    rows_save_job(session, &job, lease_time(session, seconds));
    rows_announce(session, job.id, NEWS_PROGRESS);
    return session_verdict(session, STORE_OK);
}

store_status store_finish(store_session *session, const store_lease *lease,
                          const store_events *events, const store_outcome *outcome, job_record *job)
{
    if (!lock_held_job(session, lease, job))
        return session_verdict(session, STORE_FENCED);
    insert_named_events(session, job, events);
    rows_end_job(session, job, outcome);
    return session_verdict(session, STORE_OK);
}

store_status store_adopt_checkpoint(store_session *session, const store_lease *lease,
                                    const job_checkpoint *checkpoint)
{
    job_record job;
    if (!lock_held_job(session, lease, &job))
        return session_verdict(session, STORE_FENCED);
    if (strcmp(job.checkpoint.blob, checkpoint->blob) != 0)
        rows_discard_blob(session, job.checkpoint.blob);
    sql_defer(session, SQL_SAVE_CHECKPOINT, sql_integer(job.serial), sql_text(checkpoint->blob),
              sql_size(checkpoint->size));
    return session_verdict(session, STORE_OK);
}

static void requeue(store_session *session, job_record *job, const char *reason)
{
    job->status = JOB_QUEUED;
    job->started_at = 0;
    *job->progress = '\0';
    events_insert(session, job,
                  (job_event){.id = ++job->last_event, .kind = EVENT_REQUEUED, .data = reason});
    rows_save_job(session, job, 0);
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
    sql_query(session, SQL_LOCK_LOST, rows_collect_job, &lost, sql_integer(lease_time(session, 0)),
              sql_size(limit));
    for (job_record *job = jobs; job < jobs + lost.count; job++) {
        if (rows_write_off(session, job))
            continue;
        if (job->losses + 1 < JOB_MAX_LOSSES) {
            job->losses++;
            requeue(session, job, "worker_lost");
        } else {
            give_up(session, job);
        }
    }
    return lost.count;
}
