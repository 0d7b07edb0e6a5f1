/* The embedded store's log is emptied while writes go on, and loses nothing. */
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "scratch.h"
#include "server/store/store.h"

enum {
    PAYLOAD_BYTES = 40000,
    JOBS_A_COMMIT = 20,
    MOST_JOBS = 20000
};

static job_store *store;
static size_t stored;

static job_record job_numbered(size_t number, char text[PAYLOAD_BYTES])
{
    job_record job = {.n = 1, .payload.text_size = PAYLOAD_BYTES};
    snprintf(job.id, sizeof job.id, "%032zx", number);
    memset(text, 'a' + (int)(number % 26), PAYLOAD_BYTES);
    return job;
}

static void insert_some(store_session *session, void *unused)
{
    (void)unused;
    for (size_t k = 0; k < JOBS_A_COMMIT; k++) {
        char text[PAYLOAD_BYTES];
        job_record job = job_numbered(stored++, text), earlier;
        store_admission admission = {100, 100,
                                     .solution = &(store_solution){.status = JOB_SUCCEEDED}};
        assert_int_equal(store_payload_write(store, job.id, 1, text, NULL, &job.payload), STORE_OK);
        assert_int_equal(store_submit(session, &job, &admission, &earlier), STORE_OK);
        job_payload_free(&job.payload);
    }
}

/* The log's header counts them. It takes no lock, so opening it here releases none of SQLite's. */
static int restarts_of_the_log(const char *folder)
{
    char path[PATH_MAX];
    unsigned char header[16] = {0};
    snprintf(path, sizeof path, "%s/jobs.sqlite-wal", folder);
    FILE *log = fopen(path, "rb");
    assert_true(log && fread(header, sizeof header, 1, log) == 1 && fclose(log) == 0);
    return header[15];
}

static void the_log_restarts_under_steady_writes_and_every_job_stays(void **state)
{
    (void)state;
    const char *folder = scratch_create();
    assert_non_null(store = store_open_embedded(folder));
    do {
        assert_true(stored < MOST_JOBS);
        assert_int_equal(store_transact(store, insert_some, NULL), STORE_OK);
    } while (restarts_of_the_log(folder) < 2);

    for (size_t k = 0; k < stored; k++) {
        char wanted[PAYLOAD_BYTES], got[PAYLOAD_BYTES];
        job_record written = job_numbered(k, wanted), job;
        assert_int_equal(store_read(store, written.id, NULL, &job), STORE_OK);
        assert_int_equal(store_payload_read(store, &job.payload, 0, sizeof got, got), STORE_OK);
        assert_int_equal(memcmp(got, wanted, sizeof got), 0);
        job_payload_free(&job.payload);
    }
    atomic_bool stop = false;
    store_inspect(store, &stop);
    assert_false(store_is_corrupt(store));
    store_close(store);
    scratch_remove();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_log_restarts_under_steady_writes_and_every_job_stays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
