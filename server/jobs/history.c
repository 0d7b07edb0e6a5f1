#include "server/jobs/history.h"

#include <string.h>

#include "server/store/checksum.h"

static int64_t sum_of(const char *name, const char *data)
{
    return checksum_event("", &(job_event){.name = name, .data = data});
}

static void note_event(void *sums, const job_event *event)
{
    int64_t sum = sum_of(event->name, event->data);
    if (event->kind == EVENT_NAMED)
        api_buffer_append(sums, &sum, sizeof sum);
}

store_status history_read(job_history *history, job_store *store, const job_record *job)
{
    history_free(history);
    history->sums.cap = SIZE_MAX;
    return store_read_events(store, job, 0, SIZE_MAX, note_event, &history->sums);
}

bool history_repeats(job_history *history, const char *name, const char *data)
{
    const int64_t *sums = (const void *)history->sums.data;
    size_t count = history->sums.size / sizeof *sums;
    int64_t sum = sum_of(name, data);
    for (size_t k = history->next; k < count; k++)
        if (sums[k] == sum) {
            history->next = k + 1;
            return true;
        }
    /* After a sweep that is news, so is all that follows. */
    if (strcmp(name, "sweep") == 0)
        history->next = count;
    return false;
}

void history_free(job_history *history)
{
    api_buffer_free(&history->sums);
    *history = (job_history){0};
}
