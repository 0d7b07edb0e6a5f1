#include "server/jobs/attempt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/support/clock.h"
#include "server/support/log.h"
#include "server/support/text.h"

static const double RETRY_SECONDS = 0.25;
/* A renewal also finds out that the job was cancelled, should that news be lost. */
static const double MAX_RENEWAL_SECONDS = 0.5;

enum {
    MAX_UNSAVED_BYTES = 1 << 20
};

static double renewal_time(const job_service *service)
{
    if (!store_is_shared(service->store))
        return INFINITY;
    return clock_seconds() + fmin(service->config->lease / 4, MAX_RENEWAL_SECONDS);
}

/* The mutex must be held. */
static void report(job_attempt *attempt)
{
    attempt->changed = true;
    if (!attempt->posted) {
        attempt->posted = true;
        scribe_post(attempt->service->scribe, &attempt->write);
    }
}

static void collect_news(job_attempt *attempt)
{
    pthread_mutex_lock(&attempt->mutex);
    api_buffer *fresh = &attempt->fresh_events;
    if (api_buffer_append(&attempt->unsaved_texts, fresh->data, fresh->size))
        attempt->unsaved.count += attempt->fresh_count;
    attempt->unsaved.texts = attempt->unsaved_texts.data;
    api_buffer_clear(fresh);
    attempt->fresh_count = 0;
    if (*attempt->fresh_checkpoint.blob)
        attempt->unsaved_checkpoint = attempt->fresh_checkpoint;
    attempt->fresh_checkpoint = (job_checkpoint){0};
    attempt->changed = false;
    bool ended = attempt->ended, recalled = attempt->recalled;
    pthread_mutex_unlock(&attempt->mutex);

    if (ended && attempt->outcome.status != JOB_QUEUED)
        attempt->report = REPORT_OUTCOME;
    else if (ended || recalled)
        attempt->report = REPORT_HAND_BACK;
    if (ended && !attempt->vacated) {
        attempt->vacated = true;
        attempt->owner->vacate(attempt->owner->context, attempt);
    }
}

static store_status write_progress(store_session *session, const job_attempt *attempt,
                                   const store_lease *lease)
{
    double seconds = attempt->service->config->lease;
    store_status status = attempt->unsaved.count
                              ? store_append(session, lease, seconds, &attempt->unsaved)
                              : store_renew(session, lease, seconds);
    if (status == STORE_OK && *attempt->unsaved_checkpoint.blob)
        return store_adopt_checkpoint(session, lease, &attempt->unsaved_checkpoint);
    return status;
}

static store_status write_report(store_session *session, void *context)
{
    job_attempt *attempt = context;
    collect_news(attempt);
    if (attempt->settled)
        return STORE_OK;
    store_lease lease = store_lease_of(&attempt->job);
    if (attempt->report == REPORT_OUTCOME)
        return store_finish(session, &lease, &attempt->unsaved, &attempt->outcome,
                            &attempt->ending);
    store_status status = write_progress(session, attempt, &lease);
    if (status == STORE_OK && attempt->report == REPORT_HAND_BACK)
        return store_hand_back(session, &lease);
    return status;
}

static void announce_end(job_attempt *attempt)
{
    job_payload *result = &attempt->outcome.result;
    attempt->ending.payload = *result;
    if (hub_deliver(&attempt->service->hub, &attempt->ending))
        *result = (job_payload){0};
}

static void accept_report(job_attempt *attempt)
{
    job_service *service = attempt->service;
    job_record *job = &attempt->job;
    attempt->settled = attempt->report != REPORT_PROGRESS;
    if (attempt->report != REPORT_OUTCOME && *attempt->unsaved_checkpoint.blob) {
        attempt->unsaved_checkpoint = (job_checkpoint){0};
        attempt->checkpoint_pending = false;
    }
    if (attempt->report == REPORT_OUTCOME) {
        job->status = attempt->outcome.status;
        job->error = attempt->outcome.error;
        service_record_end(service, job, attempt->note);
        announce_end(attempt);
    } else if (attempt->report == REPORT_HAND_BACK) {
        service->metrics.handed_back++;
        log_info("job id=%s status=queued reason=handed_back", job->id);
        hub_announce(&service->hub, job->id, NEWS_QUEUED);
    } else if (attempt->unsaved.count) {
        attempt->unsaved.first_id += (int64_t)attempt->unsaved.count;
        attempt->unsaved.count = 0;
        api_buffer_clear(&attempt->unsaved_texts);
        hub_announce(&service->hub, job->id, NEWS_PROGRESS);
    }
}

static void drop_result(job_attempt *attempt)
{
    job_payload *result = &attempt->outcome.result;
    store_payload_discard(attempt->service->store, result);
    job_payload_free(result);
    *result = (job_payload){0};
}

static bool may_pass(const job_attempt *attempt, store_status fault)
{
    return fault == STORE_UNAVAILABLE ||
           (fault == STORE_DISK_FULL && clock_seconds() < attempt->give_up_at);
}

static void take_verdict(job_attempt *attempt, store_status status)
{
    if (status == STORE_OK) {
        accept_report(attempt);
    } else if (status == STORE_FENCED) {
        attempt->service->metrics.fenced++;
        attempt->stop = attempt->settled = true;
    } else if (attempt->report == REPORT_OUTCOME && attempt->outcome.result.bytes &&
               !may_pass(attempt, status)) {
        /* The bare failure is smaller than the result, and may still fit. */
        api_error error;
        service_explain(attempt->service, status, &error);
        drop_result(attempt);
        attempt_fail(attempt, &error);
    }
}

static void after_report(void *context, store_status status)
{
    job_attempt *attempt = context;
    if (!attempt->settled)
        take_verdict(attempt, status);
    if (attempt->settled && attempt->vacated) {
        if (!job_has_result(&attempt->job))
            drop_result(attempt);
        store_blob_discard(attempt->service->store, attempt->unsaved_checkpoint.blob);
        attempt->owner->retire(attempt->owner->context, attempt);
        return;
    }
    pthread_mutex_lock(&attempt->mutex);
    attempt->posted = false;
    if (attempt->settled)
        attempt->next_report = INFINITY;
    else
        attempt->next_report =
            status == STORE_OK ? renewal_time(attempt->service) : clock_seconds() + RETRY_SECONDS;
    if (attempt->changed)
        report(attempt);
    pthread_mutex_unlock(&attempt->mutex);
}

job_attempt *attempt_create(job_service *service, const attempt_owner *owner)
{
    job_attempt *attempt = calloc(1, sizeof *attempt);
    if (!attempt)
        return NULL;
    attempt->service = service;
    attempt->owner = owner;
    attempt->outcome.status = JOB_QUEUED;
    pthread_mutex_init(&attempt->mutex, NULL);
    attempt->fresh_events.cap = attempt->unsaved_texts.cap = MAX_UNSAVED_BYTES;
    attempt->write =
        (scribe_write){.apply = write_report, .done = after_report, .context = attempt};
    return attempt;
}

void attempt_begin(job_attempt *attempt, const job_record *job)
{
    job_service *service = attempt->service;
    attempt->job = *job;
    attempt->write.job_id = attempt->job.id;
    attempt->unsaved.first_id = job->last_event + 1;
    attempt->next_report = renewal_time(service);
    if (job->attempt == 1)
        metrics_observe(&service->metrics, QUEUE_WAIT_SECONDS,
                        1e-3 * (double)(job->started_at - job->created_at));
    hub_announce(&service->hub, job->id, NEWS_PROGRESS);
}

void attempt_free(job_attempt *attempt)
{
    budget_shrink(&attempt->service->memory, &attempt->memory, 0);
    job_payload_free(&attempt->job.payload);
    job_payload_free(&attempt->outcome.result);
    api_buffer_free(&attempt->fresh_events);
    api_buffer_free(&attempt->unsaved_texts);
    pthread_mutex_destroy(&attempt->mutex);
    free(attempt);
}

/* A tiny job's events wait for its outcome, which is microseconds away. */
void attempt_add_event(job_attempt *attempt, const char *name, const char *data)
{
    char entry[JOB_EVENT_NAME_SIZE + JOB_EVENT_SIZE];
    text_copy(entry, JOB_EVENT_NAME_SIZE, name);
    size_t start = strlen(entry) + 1;
    text_copy(entry + start, JOB_EVENT_SIZE, data);
    size_t size = start + strlen(entry + start) + 1;
    pthread_mutex_lock(&attempt->mutex);
    attempt->fresh_count += api_buffer_append(&attempt->fresh_events, entry, size);
    if (attempt->seat.kind == SEAT_TINY)
        attempt->next_report = fmin(attempt->next_report, clock_seconds() + RETRY_SECONDS);
    else
        report(attempt);
    pthread_mutex_unlock(&attempt->mutex);
}

void attempt_add_checkpoint(job_attempt *attempt, const job_checkpoint *checkpoint)
{
    attempt->checkpoint_pending = true;
    pthread_mutex_lock(&attempt->mutex);
    attempt->fresh_checkpoint = *checkpoint;
    report(attempt);
    pthread_mutex_unlock(&attempt->mutex);
}

void attempt_fail(job_attempt *attempt, const api_error *error)
{
    job_error *kept = &attempt->outcome.error;
    attempt->outcome.status = JOB_FAILED;
    text_copy(kept->code, sizeof kept->code, error->code);
    text_copy(kept->detail, sizeof kept->detail, error->detail);
}

static void raise_flag(job_attempt *attempt, bool *flag)
{
    pthread_mutex_lock(&attempt->mutex);
    *flag = true;
    report(attempt);
    pthread_mutex_unlock(&attempt->mutex);
}

void attempt_end(job_attempt *attempt)
{
    budget_shrink(&attempt->service->memory, &attempt->memory, 0);
    raise_flag(attempt, &attempt->ended);
}

void attempt_recall(job_attempt *attempt)
{
    attempt->stop = true;
    raise_flag(attempt, &attempt->recalled);
}

void attempt_tick(job_attempt *attempt, double now)
{
    pthread_mutex_lock(&attempt->mutex);
    if (!attempt->posted && now >= attempt->next_report)
        report(attempt);
    pthread_mutex_unlock(&attempt->mutex);
}
