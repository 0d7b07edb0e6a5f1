/* The store's contract. It runs on PostgreSQL if $JACOBID_TEST_DATABASE is set, else on SQLite. */
#include <stdlib.h>
#include <string.h>

#include "scratch.h"
#include "server/store/backend.h"

/* A lease that has run out as soon as it is given, and one that never does. */
static const double LAPSED = -1, LASTING = 1000;
static const store_admission ROOMY = {.max_queue = 100, .max_share = 100};
static const store_events NO_EVENTS = {0};

enum {
    LARGE = (5 << 20) / 2
};

static job_store *store;

static int open_store(void **state)
{
    (void)state;
    const char *folder = scratch_create(), *url = scratch_database();
    store = url ? store_open_shared(url, LASTING, false) : store_open_embedded(folder);
    return store ? 0 : -1;
}

static int close_store(void **state)
{
    (void)state;
    store_close(store);
    scratch_remove();
    return 0;
}

static job_record new_job(const char *owner, size_t memory)
{
    job_record job = {.n = 1, .memory = memory};
    text_random_hex(job.id, sizeof job.id);
    text_copy(job.owner, sizeof job.owner, owner);
    return job;
}

static job_record submit(store_session *session, size_t memory)
{
    job_record job = new_job("", memory), earlier;
    assert_int_equal(store_submit(session, &job, &ROOMY, &earlier), STORE_OK);
    return job;
}

static bool accept_any(void *context, const job_record *job)
{
    (void)context;
    return job != NULL;
}

static store_lease claim(store_session *session, double seconds)
{
    job_record job;
    store_claim_rules rules = {seconds, PICK_TINY, 100, 1, "", accept_any, NULL};
    if (!store_claim(session, &rules, &job, 1)) { /* After a loss it is no longer tiny. */
        rules.pick = PICK_OLDEST;
        assert_int_equal(store_claim(session, &rules, &job, 1), 1);
    }
    job_payload_free(&job.payload);
    return store_lease_of(&job);
}

static store_status succeed(store_session *session, const store_lease *lease)
{
    return store_finish(session, lease, &NO_EVENTS, &(store_outcome){.status = JOB_SUCCEEDED},
                        &(job_record){0});
}

static void assert_fenced(store_session *session, const store_lease *lease)
{
    assert_int_equal(store_renew(session, lease, LASTING), STORE_FENCED);
    assert_int_equal(store_append(session, lease, LASTING, &(store_events){50, 1, "sweep\0{}"}),
                     STORE_FENCED);
    assert_int_equal(store_hand_back(session, lease), STORE_FENCED);
    assert_int_equal(succeed(session, lease), STORE_FENCED);
}

static void claims_oldest_first_within_memory(store_session *session, void *unused)
{
    (void)unused;
    job_record first = submit(session, 1), huge = submit(session, 101), last = submit(session, 100);
    assert_string_equal(claim(session, LASTING).id, first.id);
    assert_string_equal(claim(session, LASTING).id, last.id);
    job_record claimed[3];
    assert_int_equal(store_claim(session,
                                 &(store_claim_rules){1, PICK_TINY, 101, 1, "", accept_any, NULL},
                                 claimed, 3),
                     1);
    assert_string_equal(claimed[0].id, huge.id);
}

static void fences_an_earlier_attempt(store_session *session, void *unused)
{
    (void)unused;
    job_record lost[2];
    submit(session, 1);
    store_lease stale = claim(session, LAPSED);
    assert_int_equal(store_reap(session, lost, 2), 1);
    assert_fenced(session, &stale);
    store_lease fresh = claim(session, LASTING);
    assert_fenced(session, &stale);
    assert_int_equal(succeed(session, &fresh), STORE_OK);
    assert_fenced(session, &fresh);
}

static void fences_a_cancelled_job(store_session *session, void *unused)
{
    (void)unused;
    job_record job = submit(session, 1);
    store_lease lease = claim(session, LASTING);
    bool interrupted = false;
    assert_int_equal(store_cancel(session, lease.id, "other", &job, &interrupted), STORE_NOT_FOUND);
    assert_int_equal(store_cancel(session, lease.id, "", &job, &interrupted), STORE_OK);
    assert_true(interrupted && job.status == JOB_CANCELLED);
    assert_fenced(session, &lease);
    assert_int_equal(store_delete(session, lease.id, "", &job, &interrupted), STORE_OK);
    assert_false(interrupted);
    assert_fenced(session, &lease);
}

static void a_job_locked_ahead_is_never_seen_stale(store_session *session, void *unused)
{
    (void)unused;
    job_record job = submit(session, 1);
    submit(session, 1);
    store_lease first = claim(session, LASTING), second = claim(session, LASTING);
    store_lock_ahead(session, (const char *[]){first.id, second.id, first.id}, 3);
    bool interrupted = false;
    assert_int_equal(store_cancel(session, first.id, "", &job, &interrupted), STORE_OK);
    assert_fenced(session, &first);
    assert_int_equal(succeed(session, &second), STORE_OK);
    assert_fenced(session, &second);
}

static void counts_losses_and_nothing_else(store_session *session, void *unused)
{
    (void)unused;
    job_record job = submit(session, 1);
    for (int losses = 1; losses <= JOB_MAX_LOSSES; losses++) {
        store_lease lease = claim(session, LAPSED);
        assert_int_equal(store_renew(session, &lease, LASTING), STORE_OK);
        assert_int_equal(store_reap(session, &job, 1), 0);
        assert_int_equal(store_hand_back(session, &lease), STORE_OK);
        claim(session, LAPSED);
        assert_int_equal(store_reap(session, &job, 1), 1);
        assert_int_equal(job.status, losses < JOB_MAX_LOSSES ? JOB_QUEUED : JOB_FAILED);
    }
    assert_string_equal(job.error.code, "worker_lost");
}

static void admits_by_share_and_key(store_session *session, void *unused)
{
    (void)unused;
    const struct {
        const char *owner, *key, *fingerprint;
        store_status verdict;
    } cases[] = {
        {"a", "key", "1", STORE_OK},       {"a", NULL, NULL, STORE_SHARE_FULL},
        {"a", "key", "1", STORE_REPEATED}, {"a", "key", "2", STORE_KEY_REUSED},
        {"b", "key", "2", STORE_OK},       {"c", "key", "1", STORE_QUEUE_FULL},
    };
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        job_record job = new_job(cases[k].owner, 1), earlier;
        store_admission admission = {2, 1, .idempotency_key = cases[k].key,
                                     .fingerprint = cases[k].fingerprint};
        assert_int_equal(store_submit(session, &job, &admission, &earlier), cases[k].verdict);
    }
}

static void expires_only_what_has_ended(store_session *session, void *unused)
{
    (void)unused;
    for (size_t k = 0; k < 3; k++)
        submit(session, 1);
    store_lease lease = claim(session, LASTING);
    claim(session, LASTING);
    succeed(session, &lease);
    assert_int_equal(store_expire(session, LASTING, 10), 0);
    assert_int_equal(store_expire(session, LAPSED, 10), 1);
}

typedef struct transaction_test {
    void (*body)(store_session *, void *);
} transaction_test;

static void run_transaction(void **state)
{
    const transaction_test *test = *state;
    assert_int_equal(store_transact(store, test->body, NULL), STORE_OK);
}

static void submit_and_fail(store_session *session, void *job)
{
    *(job_record *)job = submit(session, 1);
    session_fail(session, STORE_DISK_FULL, "a fault that the test asked for");
}

static void a_fault_undoes_its_transaction(void **state)
{
    (void)state;
    job_record job, found;
    assert_int_equal(store_transact(store, submit_and_fail, &job), STORE_DISK_FULL);
    assert_int_equal(store_read(store, job.id, "", &found), STORE_NOT_FOUND);
    assert_int_equal(store_transact(store, fences_an_earlier_attempt, NULL), STORE_OK);
}

static void append_twice(store_session *session, void *job)
{
    *(job_record *)job = submit(session, 1);
    store_lease lease = claim(session, LASTING);
    store_append(session, &lease, LASTING, &(store_events){3, 1, "sweep\0a"});
    store_append(session, &lease, LASTING, &(store_events){3, 2, "sweep\0a\0sweep\0b"});
    store_finish(session, &lease, &(store_events){5, 1, "stage\0c"},
                 &(store_outcome){.status = JOB_FAILED}, &(job_record){0});
}

static void note_event(void *notes, const job_event *event)
{
    api_buffer_printf(notes, "%d%.2s%s ", (int)event->id, event->name ? event->name : "",
                      event->data ? event->data : "");
}

static void a_repeated_append_adds_no_event(void **state)
{
    (void)state;
    job_record submitted, job;
    api_buffer notes = {.cap = 100};
    assert_int_equal(store_transact(store, append_twice, &submitted), STORE_OK);
    assert_int_equal(store_read(store, submitted.id, "", &job), STORE_OK);
    store_read_events(store, &job, 0, 10, note_event, &notes);
    store_read_events(store, &job, 2, 2, note_event, &notes);
    assert_string_equal(notes.data, "2 3swa 4swb 5stc 3swa 4swb ");
    assert_string_equal(job.progress, "b");
    api_buffer_free(&notes);
}

static void insert(store_session *session, void *job)
{
    job_record earlier;
    assert_int_equal(store_submit(session, job, &ROOMY, &earlier), STORE_OK);
}

static job_record with_blob(const char *bytes)
{
    job_record job = new_job("", 1);
    job.payload = (job_payload){.text_size = 5, .data_size = LARGE - 5};
    assert_int_equal(store_payload_write(store, job.id, 0, bytes, bytes + 5, &job.payload),
                     STORE_OK);
    return job;
}

static void blobs_read_in_part_and_orphans_go(void **state)
{
    (void)state;
    static char bytes[LARGE], copy[LARGE];
    for (size_t k = 0; k < LARGE; k++)
        bytes[k] = (char)(k % 127);
    job_record kept = with_blob(bytes), orphan = with_blob(bytes);
    assert_int_equal(store_transact(store, insert, &kept), STORE_OK);
    store_sweep_blobs(store, LASTING);
    assert_int_equal(store_payload_read(store, &orphan.payload, 0, 1, copy), STORE_OK);
    store_sweep_blobs(store, 0);
    store_payload_discard(store, &kept.payload);
    assert_int_equal(store_payload_read(store, &orphan.payload, 0, 1, copy), STORE_NOT_FOUND);

    const size_t spans[][2] = {{0, LARGE}, {3, 4}, {(1 << 20) - 1, (1 << 20) + 2}, {LARGE - 1, 1}};
    for (size_t k = 0; k < COUNT_OF(spans); k++) {
        size_t offset = spans[k][0], size = spans[k][1];
        assert_int_equal(store_payload_read(store, &kept.payload, offset, size, copy), STORE_OK);
        assert_memory_equal(copy, bytes + offset, size);
    }
    assert_int_equal(store_payload_read(store, &kept.payload, LARGE, 1, copy), STORE_FAILED);
    job_payload_free(&kept.payload);
    job_payload_free(&orphan.payload);
}

#define ON_STORE(test) cmocka_unit_test_setup_teardown(test, open_store, close_store)
#define IN_TRANSACTION(body)                                                                       \
    {                                                                                              \
#body, run_transaction, open_store, close_store, &(transaction_test)                       \
        {                                                                                          \
            body                                                                                   \
        }                                                                                          \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_TRANSACTION(claims_oldest_first_within_memory),
        IN_TRANSACTION(fences_an_earlier_attempt),
        IN_TRANSACTION(fences_a_cancelled_job),
        IN_TRANSACTION(a_job_locked_ahead_is_never_seen_stale),
        IN_TRANSACTION(counts_losses_and_nothing_else),
        IN_TRANSACTION(admits_by_share_and_key),
        IN_TRANSACTION(expires_only_what_has_ended),
        ON_STORE(a_fault_undoes_its_transaction),
        ON_STORE(a_repeated_append_adds_no_event),
        ON_STORE(blobs_read_in_part_and_orphans_go),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
