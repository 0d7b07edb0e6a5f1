/* Checkpoints, from the worker down to the store. A stand-in for api_run() takes the solver's
 * place, so that a test decides at which sweep its job is interrupted. */
#include <stdlib.h>
#include <string.h>

#include "api/run.h"
#include "scratch.h"
#include "server/jobs/crew.h"
#include "server/jobs/pace.h"
#include "server/store/backend.h"
#include "server/support/clock.h"

enum {
    LAST_SWEEP = 9,
    NEVER = -1,
    ENTRIES = 150000 /* More than one of the shared store's chunks. */
};

static struct solver_state {
    int sweep;
    uint64_t entries[ENTRIES];
} solver;

/* The stand-in lingers after one sweep until a checkpoint is due, and after another for good. */
static atomic_int save_after, stall_after;
static atomic_int first_sweep, sweeps_done;
static _Atomic double earlier_seconds;

static server_config config;
static job_service service;
static job_crew crew;
static job_record job;

static void make_sweep(const api_listener *listener)
{
    for (size_t k = 0; k < ENTRIES; k++)
        solver.entries[k] = 31 * solver.entries[k] + k + 1;
    char event[16];
    snprintf(event, sizeof event, "[%d]", solver.sweep++);
    listener->on_event(listener->context, "sweep", event);
}

static bool linger(const api_listener *listener, bool for_checkpoint)
{
    while (!listener->cancelled(listener->context)) {
        if (listener->checkpoint_due(listener->context) && for_checkpoint) {
            struct iovec pieces[] = {{&solver, 5}, {(char *)&solver + 5, sizeof solver - 5}};
            listener->save_checkpoint(listener->context, pieces, COUNT_OF(pieces));
            if (service.metrics.histograms[CHECKPOINT_SECONDS].sum_millionths)
                return !listener->cancelled(listener->context);
        }
        sweeps_done = solver.sweep;
        clock_sleep(0.001);
    }
    return false;
}

bool api_run(api_request *request, unsigned threads, const api_listener *listener,
             api_result *result, api_error *error)
{
    (void)request;
    (void)threads;
    memset(&solver, 0, sizeof solver);
    if (listener->checkpoint.iov_len == sizeof solver)
        memcpy(&solver, listener->checkpoint.iov_base, sizeof solver);
    first_sweep = solver.sweep;
    earlier_seconds = listener->earlier_seconds;
    while (solver.sweep <= LAST_SWEEP) {
        int sweep = solver.sweep;
        make_sweep(listener);
        if ((sweep == save_after || sweep == stall_after) && !linger(listener, sweep == save_after))
            return api_refuse(error, 500, "cancelled", "The stand-in was stopped.");
    }
    *result = (api_result){.payload.text.cap = 100, .converged = true};
    return api_buffer_printf(&result->payload.text, "%llu",
                             (unsigned long long)solver.entries[ENTRIES - 1]);
}

#define AWAIT(condition)                                                                           \
    for (double end = clock_seconds() + 60; !(condition); clock_sleep(0.002)) {                    \
        assert_true(clock_seconds() < end);                                                        \
        crew_tick(&crew, clock_seconds());                                                         \
    }

static void start(int save, int stall)
{
    save_after = save;
    stall_after = stall;
    sweeps_done = 0;
    service = (job_service){0};
    assert_true(service_open(&service, &config) && crew_start(&crew, &service));
}

static void stop(void (*how)(job_runner *runner))
{
    service.draining = true;
    how(crew.runner);
    AWAIT(runner_load(crew.runner) == 0)
    crew_stop(&crew);
    store_remove_discarded(service.store, 0);
    service_close(&service);
}

static void insert(store_session *session, void *unused)
{
    (void)unused;
    job_record earlier;
    store_submit(session, &job, &(store_admission){.max_queue = 9, .max_share = 9}, &earlier);
}

static void submit(void)
{
    job = scratch_job(service.store, 100, 16 << 20);
    assert_int_equal(store_transact(service.store, insert, NULL), STORE_OK);
    runner_nudge(crew.runner);
}

static const job_record *reread(void)
{
    char id[JOB_ID_SIZE];
    memcpy(id, job.id, sizeof id);
    job_payload_free(&job.payload);
    assert_int_equal(store_read(service.store, id, NULL, &job), STORE_OK);
    return &job;
}

static void note_sweep(void *notes, const job_event *event)
{
    if (event->kind == EVENT_NAMED)
        api_buffer_text(notes, event->data);
}

static void assert_ends_from(int sweep)
{
    start(NEVER, NEVER);
    AWAIT(job_has_ended(reread()))
    assert_int_equal(first_sweep, sweep);
    assert_int_equal(earlier_seconds > 0, sweep > 0);

    uint64_t expected = 0;
    for (int k = 0; k <= LAST_SWEEP; k++)
        expected = 31 * expected + ENTRIES;
    char text[32] = "";
    store_payload_read(service.store, &job.payload, 0, job.payload.text_size, text);
    assert_int_equal(strtoull(text, NULL, 10), expected);

    api_buffer notes = {.cap = 1000};
    store_read_events(service.store, &job, 0, 100, note_sweep, &notes);
    assert_string_equal(notes.data, "[0][1][2][3][4][5][6][7][8][9]");
    api_buffer_free(&notes);
    stop(runner_hand_back);
}

static store_status read_checkpoint(job_store *store, const job_checkpoint *checkpoint)
{
    double seconds;
    return store_checkpoint_read(store, checkpoint, &solver, &seconds);
}

static void a_clean_stop_loses_no_sweep(void **state)
{
    (void)state;
    config.checkpoint_interval = 1000;
    start(4, NEVER);
    submit();
    AWAIT(sweeps_done == 5)
    assert_int_equal(reread()->checkpoint.size, 0);
    stop(runner_wind_up);
    assert_ends_from(5);
}

/* Leaves a checkpoint after sweep 2, and a stream that has come to sweep 6. */
static job_checkpoint interrupt(void)
{
    config.checkpoint_interval = 0;
    start(2, 6);
    submit();
    AWAIT(sweeps_done == 7 && reread()->checkpoint.size)
    stop(runner_hand_back);
    return job.checkpoint;
}

static job_store *open_store(void)
{
    return config.database ? store_open_shared(config.database, config.lease, false)
                           : store_open_embedded(config.data_dir);
}

static void sweeps_after_the_checkpoint_are_not_told_twice(void **state)
{
    (void)state;
    job_checkpoint checkpoint = interrupt();
    job_store *store = open_store();
    store_sweep_blobs(store, 0);
    assert_int_equal(read_checkpoint(store, &checkpoint), STORE_OK);
    store_close(store);

    assert_ends_from(3);
    store = open_store();
    assert_int_equal(read_checkpoint(store, &checkpoint), STORE_DAMAGED); /* It is gone. */
    store_close(store);
}

static void a_damaged_checkpoint_means_a_fresh_start(void **state)
{
    (void)state;
    static char bytes[sizeof solver + 16];
    job_checkpoint checkpoint = interrupt();
    job_store *store = open_store();
    store_session *session = session_take(store);
    assert_true(store->backend->read_blob(session, checkpoint.blob, 0, sizeof bytes, bytes));
    /* The last leaves only the entry wrong on which the result depends. */
    const struct {
        size_t size, flipped;
    } harms[] = {{sizeof bytes - 1, 0},
                 {sizeof bytes, sizeof bytes - 1},
                 {sizeof bytes, sizeof solver},
                 {sizeof bytes, sizeof solver - 8}};
    for (size_t k = 0; k < COUNT_OF(harms); k++) {
        bytes[harms[k].flipped] ^= 1;
        store->backend->remove_blob(session, checkpoint.blob);
        store->backend->write_blob(session, checkpoint.blob, &(struct iovec){bytes, harms[k].size},
                                   1);
        bytes[harms[k].flipped] ^= 1;
        assert_int_equal(read_checkpoint(store, &checkpoint), STORE_DAMAGED);
    }
    assert_int_equal(session_return(session, STORE_OK), STORE_OK);
    store_close(store);
    assert_ends_from(0);
}

/* A solver that offers its state ten times a second, for 1000 seconds, to disks of each speed. */
static void checkpoints_take_a_twentieth_at_most(void **state)
{
    (void)state;
    const size_t size = 32 << 20;
    const double costs[] = {0.001, 0.05, 0.4, 5};
    for (size_t k = 0; k < COUNT_OF(costs); k++) {
        checkpoint_pace pace = {.interval = 2};
        int count = 0;
        for (double now = 0; now < 1000;) {
            now += 0.1;
            if (!pace_allows(&pace, size, now))
                continue;
            pace_record(&pace, size, now, now + costs[k]);
            now += costs[k];
            /* A disk that is far slower than foreseen shows that only by the first. */
            if (count++ || costs[k] < 1)
                assert_true(pace.spent <= 0.05 * now);
        }
        assert_true(count <= 500 && (count > 450 || pace.spent > 0.03 * 1000));
    }
}

static int prepare(void **state)
{
    (void)state;
    config = (server_config){.data_dir = scratch_create(),
                             .database = scratch_database(),
                             .workers = 1,
                             .threads = 1,
                             .max_memory = 1 << 30,
                             .job_ttl = 1000,
                             .lease = 1000};
    return 0;
}

static int clean_up(void **state)
{
    (void)state;
    job_payload_free(&job.payload);
    scratch_remove();
    return 0;
}

#define WITH_STORE(test) cmocka_unit_test_setup_teardown(test, prepare, clean_up)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_STORE(a_clean_stop_loses_no_sweep),
        WITH_STORE(sweeps_after_the_checkpoint_are_not_told_twice),
        WITH_STORE(a_damaged_checkpoint_means_a_fresh_start),
        cmocka_unit_test(checkpoints_take_a_twentieth_at_most),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
