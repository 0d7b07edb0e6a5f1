#include "api/run.h"

#include <math.h>
#include <time.h>

#include "api/request/task.h"
#include "api/run/answer.h"
#include "api/run/events.h"

/* Each event is a write to the store, so a stage reports only so often. */
#define PROGRESS_SECONDS 0.1
#define PROGRESS_STEPS 100

typedef struct running {
    api_listener listener;
    double began, timeout;
    bool timed_out;
    size_t told_stage, told_done;
    double told_at;
} running;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double blocked_seconds(const running *run)
{
    return run->listener.blocked_seconds ? *run->listener.blocked_seconds : 0;
}

static void send_event(const running *run, const char *name, event_text data)
{
    run->listener.on_event(run->listener.context, name, data.json);
}

static void on_sweep(void *context, const bj_sweep *sweep)
{
    send_event(context, "sweep", sweep_event(sweep));
}

static bool is_worth_telling(const running *run, const bj_progress *progress)
{
    if (progress->done <= run->told_done)
        return false;
    return progress->done == progress->total ||
           ((progress->done - run->told_done) * PROGRESS_STEPS >= progress->total &&
            now() - run->told_at >= PROGRESS_SECONDS);
}

static void on_progress(void *context, const bj_progress *progress)
{
    running *run = context;
    bool is_new_stage = progress->stage_number != run->told_stage;
    if (!is_new_stage && !is_worth_telling(run, progress))
        return;
    send_event(run, is_new_stage ? "stage" : "progress", stage_event(progress));
    run->told_stage = progress->stage_number;
    run->told_done = progress->done;
    run->told_at = now();
}

static bool should_stop(void *context)
{
    running *run = context;
    if (run->timeout > 0 && now() - run->began - blocked_seconds(run) > run->timeout)
        run->timed_out = true;
    return run->timed_out ||
           (run->listener.cancelled && run->listener.cancelled(run->listener.context));
}

static bool is_checkpoint_due(void *context)
{
    const running *run = context;
    return run->listener.checkpoint_due(run->listener.context);
}

static void save_checkpoint(const bj_piece *pieces, size_t count, void *context)
{
    const running *run = context;
    struct iovec ranges[BJ_MAX_PIECES];
    for (size_t k = 0; k < count; k++)
        ranges[k] = (struct iovec){(void *)pieces[k].bytes, pieces[k].size};
    run->listener.save_checkpoint(run->listener.context, ranges, count);
}

/* The time in a checkpoint counts only if its work does. */
static void use_checkpoints(bj_task *task, running *run)
{
    api_listener *listener = &run->listener;
    if (listener->save_checkpoint)
        bj_task_on_checkpoint(task, is_checkpoint_due, save_checkpoint, run);
    bj_task_resume(task, listener->checkpoint.iov_base, listener->checkpoint.iov_len);
    if (listener->checkpoint.iov_len && !bj_task_can_resume(task))
        listener->earlier_seconds = 0;
    run->began -= listener->earlier_seconds;
}

static bool solve(const api_request *request, unsigned threads, running *run, bj_answer **answer,
                  api_error *error)
{
    bj_task *task = request_task(request, threads);
    if (!task)
        return api_out_of_memory(error);
    bj_observer observer = {run->listener.on_event ? on_sweep : NULL, should_stop, run};
    bj_task_set_observer(task, &observer);
    if (run->listener.on_event)
        bj_task_on_progress(task, on_progress, run);
    use_checkpoints(task, run);
    bj_error failure;
    bj_status status = bj_task_solve(task, answer, &failure);
    bj_task_free(task);

    if (status == BJ_CANCELLED && run->timed_out)
        api_error_set(error, 422, "timeout",
                      "The job was stopped at its timeout of %g seconds. Give it a longer one.",
                      run->timeout);
    else if (status != BJ_OK)
        api_error_from_library(error, &failure);
    return status == BJ_OK;
}

bool api_run(api_request *request, unsigned threads, const api_listener *listener,
             api_result *result, api_error *error)
{
    *result = (api_result){0};
    running run = {.began = now(), .timeout = request->timeout};
    if (listener)
        run.listener = *listener;
    bj_answer *answer = NULL;
    bool solved = solve(request, threads, &run, &answer, error);
    api_request_drop_entries(request);
    if (!solved)
        return false;

    double seconds =
        run.listener.earlier_seconds + fmax(bj_answer_seconds(answer) - blocked_seconds(&run), 0);
    const bj_run *sweeps = bj_answer_run(answer);
    api_payload payload;
    bool stored = answer_store(request, answer, seconds, &payload, error);
    if (stored)
        *result = (api_result){payload, sweeps->converged, sweeps->sweeps, seconds};
    bj_answer_free(answer);
    return stored;
}
