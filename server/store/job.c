#include "server/store/job.h"

#include <stdlib.h>
#include <string.h>

enum {
    TINY_ORDER = 32,
    TINY_MEMORY = 8 << 20
};

static const char *const status_names[JOB_STATUS_COUNT] = {
    "queued", "running", "succeeded", "unconverged", "failed", "cancelled",
};

const char *job_status_name(job_status status)
{
    return status_names[status];
}

job_status job_status_named(const char *name)
{
    job_status status = JOB_QUEUED;
    while (status < JOB_STATUS_COUNT && strcmp(name, status_names[status]) != 0)
        status++;
    return status;
}

/* A job that may have killed a worker is not let loose on a whole batch. */
bool job_is_tiny(const job_record *job)
{
    return job->n <= TINY_ORDER && job->memory <= TINY_MEMORY && !*job->payload.blob &&
           job->losses == 0;
}

bool job_has_ended(const job_record *job)
{
    return job->status > JOB_RUNNING;
}

bool job_has_result(const job_record *job)
{
    return job->status == JOB_SUCCEEDED || job->status == JOB_UNCONVERGED;
}

int64_t job_newest_event(const job_record *job)
{
    return job->last_event + (job_has_ended(job) ? 2 : 0);
}

size_t job_payload_size(const job_payload *payload)
{
    return payload->text_size + payload->data_size;
}

void job_payload_free(job_payload *payload)
{
    free(payload->bytes);
    free(payload->sums);
    payload->bytes = NULL;
    payload->sums = NULL;
}
