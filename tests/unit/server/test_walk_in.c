/* Jobs that are solved before they are stored. A stand-in for api_run() takes the solver's place,
 * so that no test depends on how fast that is. */
#include <string.h>

#include "api/run.h"
#include "scratch.h"
#include "server/jobs/walk_in.h"
#include "server/support/text.h"

static enum {
    SUCCEEDS,
    FAILS,
    LASTS,
    WRITES_MUCH
} conduct;

static server_config config;
static job_service service;
static job_record job;
static walk_in visit;

bool api_run(api_request *request, unsigned threads, const api_listener *listener,
             api_result *result, api_error *error)
{
    assert_int_equal(api_request_order(request), 1);
    assert_int_equal(threads, 1);
    listener->on_event(listener->context, "sweep", "[0]");
    listener->on_event(listener->context, "stage", "[1]");
    while (conduct == LASTS && !listener->cancelled(listener->context))
        ;
    if (conduct == FAILS || conduct == LASTS)
        return api_refuse(error, 500, "cancelled", "The stand-in has no result.");
    *result = (api_result){.payload.text.cap = SIZE_MAX, .converged = true};
    return api_buffer_printf(&result->payload.text, "%*s", conduct == WRITES_MUCH ? 50000 : 1, "7");
}

static void prepare_job(void)
{
    job_payload_free(&job.payload);
    walk_in_free(&visit);
    visit = (walk_in){0};
    job = scratch_job(service.store, 1, 1 << 20);
}

typedef struct {
    job_record jobs[3];
    store_status verdicts[3];
} arrivals;

/* The second repeats the key of the first, so it must leave no events, under any job. */
static void insert_three(store_session *session, void *context)
{
    arrivals *three = context;
    for (size_t k = 0; k < 3; k++) {
        job_record earlier;
        store_admission admission = {9, 9, k < 2 ? "key" : NULL, "same",
                                     .solution = &visit.solution};
        three->jobs[k] = job;
        text_random_hex(three->jobs[k].id, sizeof job.id);
        three->verdicts[k] = store_submit(session, &three->jobs[k], &admission, &earlier);
    }
}

static void note_event(void *notes, const job_event *event)
{
    api_buffer_printf(notes, "%d%s ", (int)event->id, event->data ? event->data : "");
}

static void assert_stored_as_solved(const char *id)
{
    job_record stored;
    char text[2] = "";
    api_buffer notes = {.cap = 100};
    assert_int_equal(store_read(service.store, id, NULL, &stored), STORE_OK);
    assert_int_equal(stored.status, JOB_SUCCEEDED);
    assert_int_equal(stored.attempt, 1);
    assert_string_equal(stored.progress, "[0]");
    assert_int_equal(store_payload_read(service.store, &stored.payload, 0, 1, text), STORE_OK);
    assert_string_equal(text, "7");
    assert_int_equal(store_read_events(service.store, &stored, 0, 9, note_event, &notes), STORE_OK);
    assert_string_equal(notes.data, "2 3[0] 4[1] ");
    api_buffer_free(&notes);
    job_payload_free(&stored.payload);
}

static void one_commit_stores_jobs_with_their_results_and_events(void **state)
{
    (void)state;
    arrivals three;
    conduct = SUCCEEDS;
    prepare_job();
    assert_true(walk_in_solve(&visit, &service, &job));
    assert_int_equal(store_transact(service.store, insert_three, &three), STORE_OK);
    assert_int_equal(three.verdicts[1], STORE_REPEATED);
    assert_stored_as_solved(three.jobs[0].id);
    assert_stored_as_solved(three.jobs[2].id);
}

static void assert_left_for_the_queue(void)
{
    prepare_job();
    const char *request = job.payload.bytes;
    assert_false(walk_in_solve(&visit, &service, &job));
    assert_ptr_equal(job.payload.bytes, request);
    assert_int_equal(service.memory.used, 0);
}

static void a_job_without_a_quick_small_result_keeps_its_request(void **state)
{
    (void)state;
    for (conduct = FAILS; conduct <= WRITES_MUCH; conduct++)
        assert_left_for_the_queue();
    assert_int_equal(cores_take_idle(&service.cores, 1), 1);
}

static void nobody_walks_in_while_the_replica_has_other_duties(void **state)
{
    (void)state;
    conduct = SUCCEEDS;
    atomic_bool *duties[] = {&service.draining, &service.awaits_memory};
    for (size_t k = 0; k < 2; k++) {
        *duties[k] = true;
        assert_left_for_the_queue();
        *duties[k] = false;
    }
    config.workers = 0;
    assert_left_for_the_queue();
    config.workers = 1;
    assert_int_equal(cores_take_idle(&service.cores, 1), 1);
    assert_left_for_the_queue();
}

static int open_service(void **state)
{
    (void)state;
    config = (server_config){.data_dir = scratch_create(),
                             .database = scratch_database(),
                             .workers = 1,
                             .threads = 1,
                             .max_memory = 1 << 30,
                             .lease = 1000};
    service = (job_service){0};
    return service_open(&service, &config) ? 0 : -1;
}

static int close_service(void **state)
{
    (void)state;
    job_payload_free(&job.payload);
    walk_in_free(&visit);
    service_close(&service);
    scratch_remove();
    return 0;
}

#define WITH_SERVICE(test) cmocka_unit_test_setup_teardown(test, open_service, close_service)

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_SERVICE(one_commit_stores_jobs_with_their_results_and_events),
        WITH_SERVICE(a_job_without_a_quick_small_result_keeps_its_request),
        WITH_SERVICE(nobody_walks_in_while_the_replica_has_other_duties),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
