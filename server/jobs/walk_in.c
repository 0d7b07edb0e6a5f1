#include "server/jobs/walk_in.h"

#include <string.h>

#include "api/run.h"
#include "server/support/clock.h"

enum {
    MAX_EVENT_BYTES = 16 << 10
};

typedef struct walk_in_work {
    walk_in *visit;
    job_store *store;
    const job_payload *request;
    double deadline;
} walk_in_work;

static bool is_welcome(const job_service *service, const job_record *job)
{
    double limit = service->config->max_run_time;
    return job_is_tiny(job) && service->config->workers && !service->draining &&
           !service->awaits_memory && (limit == 0 || limit > WALK_IN_SECONDS);
}

static bool read_data(void *context, size_t offset, size_t size, void *destination,
                      api_error *error)
{
    const walk_in_work *work = context;
    (void)error; /* The job is queued instead. */
    return store_payload_read(work->store, work->request, work->request->text_size + offset, size,
                              destination) == STORE_OK;
}

static void on_event(void *context, const char *name, const char *data)
{
    walk_in *visit = ((walk_in_work *)context)->visit;
    if (strlen(data) >= JOB_EVENT_SIZE)
        return;
    api_buffer_append(&visit->event_texts, name, strlen(name) + 1);
    api_buffer_append(&visit->event_texts, data, strlen(data) + 1);
    visit->solution.events.count++;
}

static bool is_overdue(void *context)
{
    return clock_seconds() > ((const walk_in_work *)context)->deadline;
}

static bool solve(walk_in *visit, job_store *store, const job_payload *stored, api_result *result)
{
    walk_in_work work = {visit, store, stored, clock_seconds() + WALK_IN_SECONDS};
    api_listener listener = {.on_event = on_event, .cancelled = is_overdue, .context = &work};
    api_request request = {0};
    api_error error;
    visit->event_texts.cap = MAX_EVENT_BYTES;
    bool solved = api_request_restore(stored->bytes, stored->text_size, &request, &error) &&
                  api_request_load(&request, read_data, &work, &error) &&
                  api_run(&request, 1, &listener, result, &error);
    api_request_free(&request);
    return solved && !visit->event_texts.failed;
}

/* A blob would outlive a job that is then refused. */
static bool keep_result(walk_in *visit, job_store *store, const api_result *result, job_record *job)
{
    const api_payload *stored = &result->payload;
    job_payload payload = {.text_size = stored->text.size, .data_size = stored->data_size};
    if (!store_fits_in_row(job_payload_size(&payload)) ||
        store_payload_write(store, job->id, 1, stored->text.data, stored->data, &payload) !=
            STORE_OK)
        return false;
    job_payload_free(&job->payload);
    job->payload = payload;
    visit->solution.status = result->converged ? JOB_SUCCEEDED : JOB_UNCONVERGED;
    visit->solution.events.texts = visit->event_texts.data;
    visit->sweeps = result->sweeps;
    visit->seconds = result->solve_seconds;
    return true;
}

bool walk_in_solve(walk_in *visit, job_service *service, job_record *job)
{
    if (!is_welcome(service, job) || !cores_take_idle(&service->cores, 1))
        return false;
    size_t memory = 0;
    api_result result = {0};
    bool solved = budget_reserve(&service->memory, &memory, job->memory) &&
                  solve(visit, service->store, &job->payload, &result) &&
                  keep_result(visit, service->store, &result, job);
    api_payload_free(&result.payload);
    budget_shrink(&service->memory, &memory, 0);
    cores_give(&service->cores, 1);
    return solved;
}

void walk_in_record(const walk_in *visit, job_service *service, const job_record *job)
{
    char note[SERVICE_NOTE_SIZE];
    metrics_observe(&service->metrics, QUEUE_WAIT_SECONDS, 0);
    service_note_solve(service, 1, visit->sweeps, visit->seconds, note);
    service_record_end(service, job, note);
}

void walk_in_free(walk_in *visit)
{
    api_buffer_free(&visit->event_texts);
}
