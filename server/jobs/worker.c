#include "server/jobs/worker.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "api/run.h"
#include "server/jobs/checkpoints.h"
#include "server/jobs/history.h"
#include "server/jobs/turn.h"
#include "server/support/clock.h"

static const double RETRY_SECONDS = 0.25, FULL_DISK_RETRY_SECONDS = 1;

/* Below this api_request_effort(), jobs get more done side by side than by taking turns on all
 * cores. */
enum {
    SIDE_BY_SIDE_EFFORT = 512
};

typedef struct job_work {
    job_attempt *attempt;
    job_service *service;
    api_request request;
    api_error error;
    unsigned threads;
    core_turn turn;
    double began; /* The solve. */
    job_checkpoints checkpoints;
    job_history history;
} job_work;

bool worker_memory(const job_service *service, const api_request *request, size_t *bytes,
                   api_error *error)
{
    *bytes = api_request_memory(request, api_request_threads(request, service->cores.total));
    if (*bytes == 0)
        return api_out_of_memory(error);
    return *bytes <= service->memory.capacity ||
           api_refuse(error, 413, "memory_limit",
                      "This job of order %zu needs %zu MiB of memory, and the limit (--max-memory) "
                      "leaves %zu MiB. Send a smaller one, or turn off vectors and certify.",
                      api_request_order(request), howmany(*bytes, 1 << 20),
                      service->memory.capacity >> 20);
}

/* Another replica may have reckoned the job's memory, for fewer threads than there are here. */
static bool choose_threads(job_work *work)
{
    job_service *service = work->service;
    size_t *held = &work->attempt->memory;
    work->threads = api_request_threads(&work->request, service->cores.total);
    if (api_request_effort(&work->request) < SIDE_BY_SIDE_EFFORT) {
        size_t share = service->cores.total / MAX(service->busy_workers, 1);
        work->threads = MAX(MIN(work->threads, (unsigned)share), 1);
    }
    for (; work->threads > 0; work->threads--) {
        size_t needed = api_request_memory(&work->request, work->threads);
        if (needed == 0)
            return api_out_of_memory(&work->error);
        needed += work->checkpoints.resumed.iov_len;
        if (needed <= *held || budget_reserve(&service->memory, held, needed - *held))
            return true;
    }
    return api_refuse(&work->error, 413, "memory_limit",
                      "The job needs more memory than the server now has for it (--max-memory). "
                      "Submit it again.");
}

/* Waits out a database that is down. */
static bool should_wait(const job_work *work, store_status status)
{
    if (status != STORE_UNAVAILABLE || work->attempt->stop)
        return false;
    clock_sleep(RETRY_SECONDS);
    return true;
}

/* If not, it notes what went wrong, if anything. */
static bool should_retry(job_work *work, store_status status)
{
    if (should_wait(work, status))
        return true;
    if (status != STORE_OK)
        service_explain(work->service, status == STORE_NOT_FOUND ? STORE_FAILED : status,
                        &work->error);
    return false;
}

/* `destination` is NULL if there was no memory for it. */
static bool read_part(job_work *work, size_t offset, size_t size, void *destination)
{
    if (!destination)
        return api_out_of_memory(&work->error);
    const job_payload *stored = &work->attempt->job.payload;
    store_status status;
    do
        status = store_payload_read(work->service->store, stored, offset, size, destination);
    while (should_retry(work, status));
    return status == STORE_OK;
}

static bool read_data(void *context, size_t offset, size_t size, void *destination,
                      api_error *error)
{
    job_work *work = context;
    (void)error; /* It is the work's own. */
    return read_part(work, work->attempt->job.payload.text_size + offset, size, destination);
}

/* Without either, the job only does or says some things again. */
static void load_earlier_attempts(job_work *work)
{
    const job_attempt *attempt = work->attempt;
    const job_record *job = &attempt->job;
    size_t room = attempt->memory - MIN(job->memory, attempt->memory);
    while (should_wait(work, checkpoints_load(&work->checkpoints, room)))
        ;
    while (should_wait(work, history_read(&work->history, work->service->store, job)))
        ;
}

static bool load_request(job_work *work)
{
    size_t text_size = work->attempt->job.payload.text_size;
    api_request *request = &work->request;
    char *text = malloc(text_size);
    bool restored = read_part(work, 0, text_size, text) &&
                    api_request_restore(text, text_size, request, &work->error);
    free(text);
    return restored && choose_threads(work) &&
           api_request_load(request, read_data, work, &work->error);
}

/* An event that is too long for the store is left out. */
static void on_event(void *context, const char *name, const char *data)
{
    job_work *work = context;
    if (strlen(data) < JOB_EVENT_SIZE && !history_repeats(&work->history, name, data))
        attempt_add_event(work->attempt, name, data);
}

static double seconds_worked(const job_work *work)
{
    return clock_seconds() - work->began - work->turn.waited;
}

static bool checkpoint_due(void *context)
{
    job_work *work = context;
    return checkpoints_due(&work->checkpoints, seconds_worked(work));
}

static void save_checkpoint(void *context, const struct iovec *pieces, size_t count)
{
    job_work *work = context;
    checkpoints_save(&work->checkpoints, pieces, count, seconds_worked(work));
}

static bool should_stop(void *context)
{
    job_work *work = context;
    return work->attempt->stop || !turn_share(&work->turn);
}

/* The operator's limit works as a timeout that the job did not ask for. */
static bool solve(job_work *work, api_result *result)
{
    double limit = work->service->config->max_run_time, *timeout = &work->request.timeout;
    bool limited = limit > 0 && (*timeout == 0 || *timeout > limit);
    if (limited)
        *timeout = limit;
    if (!turn_begin(&work->turn, work->attempt, work->threads))
        return false;
    work->began = clock_seconds();
    api_listener listener = {
        .on_event = on_event,
        .cancelled = should_stop,
        .context = work,
        .blocked_seconds = &work->turn.waited,
        .checkpoint_due = checkpoint_due,
        .save_checkpoint = save_checkpoint,
        .checkpoint = work->checkpoints.resumed,
        .earlier_seconds = work->checkpoints.earlier_seconds,
    };
    bool solved = api_run(&work->request, work->threads, &listener, result, &work->error);
    /* Else each worker would keep a team of its own: workers times threads in all. */
    if (work->threads > 1)
        omp_pause_resource_all(omp_pause_soft);
    turn_end(&work->turn);
    if (!solved && limited && strcmp(work->error.code, "timeout") == 0)
        api_error_set(&work->error, 422, "timeout",
                      "The job was stopped at the server's limit of %g seconds (--max-run-time). "
                      "Send a smaller one, or ask the operator.",
                      limit);
    return solved;
}

static bool should_wait_for_room(const job_attempt *attempt, store_status status)
{
    if (status != STORE_DISK_FULL || attempt->stop || clock_seconds() >= attempt->give_up_at)
        return false;
    clock_sleep(FULL_DISK_RETRY_SECONDS);
    return true;
}

static bool save_result(job_work *work, const api_result *result)
{
    job_attempt *attempt = work->attempt;
    const api_payload *stored = &result->payload;
    job_payload payload;
    store_status status;
    attempt->give_up_at = clock_seconds() + work->service->config->full_disk_wait;
    do {
        payload = (job_payload){.text_size = stored->text.size, .data_size = stored->data_size};
        status = store_payload_write(work->service->store, attempt->job.id, attempt->job.attempt,
                                     stored->text.data, stored->data, &payload);
    } while (should_wait_for_room(attempt, status) || should_retry(work, status));
    if (status != STORE_OK)
        return false;

    attempt->outcome.status = result->converged ? JOB_SUCCEEDED : JOB_UNCONVERGED;
    attempt->outcome.result = payload;
    service_note_solve(work->service, work->threads, result->sweeps, result->solve_seconds,
                       attempt->note);
    return true;
}

void worker_run(void *context)
{
    job_attempt *attempt = context;
    job_work work = {.attempt = attempt, .service = attempt->service};
    work.checkpoints.attempt = attempt;
    work.checkpoints.pace.interval = work.service->config->checkpoint_interval;
    if (attempt->job.attempt > 1 && !attempt->stop)
        load_earlier_attempts(&work);
    api_result result = {0};
    bool saved = !attempt->stop && load_request(&work) && solve(&work, &result) &&
                 save_result(&work, &result);
    if (!saved && !attempt->stop)
        attempt_fail(attempt, &work.error);
    api_payload_free(&result.payload);
    api_request_free(&work.request);
    checkpoints_free(&work.checkpoints);
    history_free(&work.history);
    attempt_end(attempt);
}
