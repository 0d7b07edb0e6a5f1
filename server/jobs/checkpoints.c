#include "server/jobs/checkpoints.h"

#include <stdlib.h>

#include "server/support/clock.h"
#include "server/support/log.h"

store_status checkpoints_load(job_checkpoints *checkpoints, size_t room)
{
    job_service *service = checkpoints->attempt->service;
    const job_record *job = &checkpoints->attempt->job;
    size_t size = job->checkpoint.size;
    if (!size)
        return STORE_OK;
    void *bytes = size <= room ? malloc(size) : NULL;
    store_status status = bytes ? store_checkpoint_read(service->store, &job->checkpoint, bytes,
                                                        &checkpoints->earlier_seconds)
                                : STORE_FAILED;
    if (status == STORE_OK) {
        checkpoints->resumed = (struct iovec){bytes, size};
        service->metrics.resumed++;
        log_info("job id=%s resumes seconds=%.3f", job->id, checkpoints->earlier_seconds);
        return STORE_OK;
    }
    if (status != STORE_UNAVAILABLE)
        log_warning("job id=%s starts afresh: its checkpoint %s", job->id,
                    bytes ? "is damaged" : "does not fit into --max-memory");
    free(bytes);
    return status;
}

static bool is_wanted(const job_checkpoints *checkpoints, double now)
{
    return checkpoints->attempt->leaving || pace_allows(&checkpoints->pace, checkpoints->size, now);
}

bool checkpoints_due(job_checkpoints *checkpoints, double now)
{
    job_attempt *attempt = checkpoints->attempt;
    attempt->resumable = true;
    return !attempt->stop && !attempt->checkpoint_pending && is_wanted(checkpoints, now);
}

void checkpoints_save(job_checkpoints *checkpoints, const struct iovec *pieces, size_t count,
                      double now)
{
    job_attempt *attempt = checkpoints->attempt;
    job_service *service = attempt->service;
    bool is_last = attempt->leaving;
    checkpoints->size = 0;
    for (size_t k = 0; k < count; k++)
        checkpoints->size += pieces[k].iov_len;
    if (!is_wanted(checkpoints, now))
        return;

    double began = clock_seconds();
    job_checkpoint written;
    store_status status =
        store_checkpoint_write(service->store, &attempt->job, ++checkpoints->count, pieces, count,
                               checkpoints->earlier_seconds + now, &written);
    double seconds = clock_seconds() - began;
    pace_record(&checkpoints->pace, checkpoints->size, now, now + seconds);
    metrics_observe(&service->metrics, CHECKPOINT_SECONDS, seconds);
    if (status == STORE_OK)
        attempt_add_checkpoint(attempt, &written);
    if (is_last)
        attempt->stop = true;
}

void checkpoints_free(job_checkpoints *checkpoints)
{
    free(checkpoints->resumed.iov_base);
    checkpoints->resumed = (struct iovec){0};
}
