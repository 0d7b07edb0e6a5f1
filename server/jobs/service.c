#include "server/jobs/service.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "server/support/clock.h"
#include "server/support/log.h"

/* A shared store that has not answered for so long counts as down. */
static const double SILENCE_SECONDS = 4;

bool service_open(job_service *service, const server_config *config)
{
    service->config = config;
    hub_init(&service->hub);
    budget_init(&service->memory, config->max_memory,
                config->max_connections * CONFIG_CONNECTION_BYTES);
    cores_init(&service->cores, (unsigned)config->threads);
    cores_init(&service->spare_core, 1);
    service->store = config->database ? store_open_shared(config->database, config->lease,
                                                          config->database_pooled)
                                      : store_open_embedded(config->data_dir);
    service->answered_at = clock_seconds();
    return service->store != NULL;
}

bool service_store_is_prompt(const job_service *service)
{
    return clock_seconds() - service->answered_at <= SILENCE_SECONDS;
}

/* A slow disk is no reason to turn jobs away, since no other replica would do better. */
bool service_store_is_up(const job_service *service)
{
    return store_is_shared(service->store) ? service_store_is_prompt(service)
                                           : service->answered_at != -INFINITY;
}

bool service_is_ready(const job_service *service, api_error *error)
{
    if (service->draining)
        return api_refuse(error, 503, "draining", "This replica is shutting down. Use another.");
    if (store_is_corrupt(service->store))
        service_explain(service, STORE_CORRUPT, error);
    else if (!service_store_is_up(service))
        service_explain(service, STORE_UNAVAILABLE, error);
    else if (service->store_failing)
        service_explain(service, STORE_FAILED, error);
    else
        return true;
    error->status = 503;
    return false;
}

void service_announce(job_service *service, const char *id, store_news news)
{
    hub_announce(&service->hub, id, news);
    service->hear(service->hearer, id, news);
}

void service_note_solve(job_service *service, unsigned threads, size_t sweeps, double seconds,
                        char note[SERVICE_NOTE_SIZE])
{
    snprintf(note, SERVICE_NOTE_SIZE, " threads=%u sweeps=%zu seconds=%.6f", threads, sweeps,
             seconds);
    metrics_observe(&service->metrics, SOLVE_SECONDS, seconds);
    metrics_observe(&service->metrics, SWEEPS, (double)sweeps);
}

void service_record_end(job_service *service, const job_record *job, const char *note)
{
    service->metrics.ended[job->status]++;
    log_info("job id=%s status=%s n=%zu attempt=%" PRId64 "%s%s%s", job->id,
             job_status_name(job->status), job->n, job->attempt, *job->error.code ? " code=" : "",
             job->error.code, note);
}

void service_explain(const job_service *service, store_status status, api_error *error)
{
    switch (status) {
    case STORE_NOT_FOUND:
        api_error_set(error, 404, "job_not_found",
                      "There is no such job. A job is kept for %.16g seconds after its end, "
                      "unless it is deleted.",
                      service->config->job_ttl);
        break;
    case STORE_QUEUE_FULL:
        api_error_set(error, 429, "queue_full",
                      "The queue is at its limit of %zu jobs (--max-queue). Try again later.",
                      service->config->max_queue);
        break;
    case STORE_SHARE_FULL:
        api_error_set(error, 429, "queue_share_full",
                      "This API key has used up its share of the queue (--max-queue-per-key). "
                      "Wait for one of its jobs to start, or cancel one.");
        break;
    case STORE_QUOTA_FULL:
        api_error_set(error, 507, "disk_quota",
                      "With this job and its result, the store would pass its limit of %.1f MiB "
                      "(--max-disk). Delete finished jobs, or turn off vectors.",
                      (double)service->config->max_disk / (1 << 20));
        break;
    case STORE_QUOTA_SHARE_FULL:
        api_error_set(
            error, 507, "disk_quota",
            "With this job and its result, this API key would pass its share of the store "
            "(--max-disk-per-key). Delete its finished jobs, or turn off vectors.");
        break;
    case STORE_CORRUPT:
        api_error_set(error, 500, "store_corrupt",
                      "The store's database is corrupt. The operator should restore a backup.");
        break;
    case STORE_KEY_REUSED:
        api_error_set(error, 422, "idempotency_key_reused",
                      "This Idempotency-Key came with a different request before. Use a new key "
                      "for a new job.");
        break;
    case STORE_DAMAGED:
        api_error_set(error, 500, JOB_DAMAGED_CODE, "%s", JOB_DAMAGED_DETAIL);
        break;
    case STORE_UNAVAILABLE:
        api_error_set(error, 503, "store_unavailable",
                      "The database cannot be reached. Try again shortly.");
        break;
    case STORE_DISK_FULL:
        api_error_set(error, 507, "storage_full",
                      "The store's disk is full. Delete finished jobs or ask the operator for "
                      "space, then submit the job again.");
        break;
    default:
        api_error_set(error, 500, "store_failed",
                      "The store has failed. The server's log says why.");
    }
}

void service_close(job_service *service)
{
    store_close(service->store);
}
