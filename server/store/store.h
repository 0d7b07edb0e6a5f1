/* The store: the only thing that HTTP and the workers share, in one process or in many.
 *
 * Every call blocks, and any thread may make it. Writes take the session of a transaction, so that
 * many can share one commit. Large payloads travel outside transactions: the blob is made durable
 * first, and the row that names it is committed afterwards. */
#ifndef JACOBID_STORE_STORE_H
#define JACOBID_STORE_STORE_H

#include <stdatomic.h>
#include <sys/uio.h>

#include "server/store/job.h"

typedef enum store_status {
    STORE_OK,
    /* Verdicts on one operation. They leave its transaction unharmed. */
    STORE_NOT_FOUND,
    STORE_FENCED,     /* This attempt no longer holds the job. */
    STORE_QUEUE_FULL, /* With everybody's jobs, */
    STORE_SHARE_FULL, /* or with the owner's. */
    STORE_QUOTA_FULL, /* The same two, of the quota on disk space. */
    STORE_QUOTA_SHARE_FULL,
    STORE_REPEATED,   /* The idempotency key is known, with the same request, */
    STORE_KEY_REUSED, /* or with another. */
    STORE_DAMAGED,    /* What was stored fails its checksum, or is gone. */
    /* Faults. After one, the rest of the transaction does nothing, and it is rolled back. */
    STORE_UNAVAILABLE, /* Worth trying again. A commit that ends so may have happened. */
    STORE_DISK_FULL,
    STORE_CORRUPT, /* The database says so of its own files. */
    STORE_FAILED,
} store_status;

typedef struct job_store job_store;
typedef struct store_session store_session;

/* Both log why they return NULL. The embedded store locks its folder, and its leases run out when
 * it is closed. The shared one opens even while its database is down. `pooled` says that a
 * pooler lies between, in case that does not show. */
job_store *store_open_embedded(const char *path);
job_store *store_open_shared(const char *url, double lease_seconds, bool pooled);
void store_close(job_store *store);
bool store_is_shared(const job_store *store);

/* Runs `body` in a transaction. STORE_OK means that its writes are durable. */
store_status store_transact(job_store *store, void (*body)(store_session *, void *), void *context);

/* Locks the jobs that a transaction is about to write, which spares each write a round trip. It
 * must come before any claim. */
void store_lock_ahead(store_session *session, const char *const *ids, size_t count);

/* Named events with ids from `first_id` on. Writing the same ones again changes nothing. */
typedef struct store_events {
    int64_t first_id;
    size_t count;
    const char *texts; /* The name and the data of each in turn, all with their NULs. */
} store_events;

/* What came of a job that was solved before it was stored. The store numbers the events. */
typedef struct store_solution {
    job_status status;
    store_events events;
} store_solution;

typedef struct store_admission {
    size_t max_queue, max_share;
    const char *idempotency_key;     /* Or NULL. */
    const char *fingerprint;         /* Of the request, if there is a key. */
    size_t max_disk, max_disk_share; /* 0 for no limit. */
    size_t result_room;              /* What counts against them until the job ends, at least. */
    const store_solution *solution;  /* Or NULL. With one, the payload is the result. */
} store_admission;

/* Stores a job of which id, owner, n, memory and payload are set, and completes the record but for
 * `serial`. With STORE_REPEATED, `earlier` is the job that the key made. */
store_status store_submit(store_session *session, job_record *job, const store_admission *admission,
                          job_record *earlier);

typedef enum store_pick {
    PICK_TINY,     /* Tiny jobs, oldest first. */
    PICK_OLDEST,   /* The others, oldest first, */
    PICK_SMALLEST, /* or by rising memory. */
} store_pick;

typedef struct store_claim_rules {
    double lease_seconds;
    store_pick pick;
    size_t max_memory, max_n;
    const char *last_owner; /* Who had the last turn. */
    /* Sees the jobs one by one, until it declines one. */
    bool (*accept)(void *context, const job_record *job);
    void *context;
} store_claim_rules;

/* Gives the turn to the next owner, in a fixed circle, who has a job within the rules. Starts an
 * attempt on up to `limit` of that owner's, and returns how many. They come with their payloads. */
size_t store_claim(store_session *session, const store_claim_rules *rules, job_record *jobs,
                   size_t limit);

/* An attempt's hold on its job. The next five writes are fenced by it. */
typedef struct store_lease {
    char id[JOB_ID_SIZE];
    int64_t serial, attempt;
} store_lease;

typedef struct store_outcome {
    job_status status;
    job_error error;
    job_payload result;
} store_outcome;

store_lease store_lease_of(const job_record *job);
store_status store_renew(store_session *session, const store_lease *lease, double seconds);
/* Renews as well. The last event named "sweep" becomes the job's progress. */
store_status store_append(store_session *session, const store_lease *lease, double seconds,
                          const store_events *events);
/* `job` becomes what store_read() will give, but for the bytes and sums of the result. */
store_status store_finish(store_session *session, const store_lease *lease,
                          const store_events *events, const store_outcome *outcome,
                          job_record *job);
/* Makes a checkpoint that has been written the job's own, in place of the last. */
store_status store_adopt_checkpoint(store_session *session, const store_lease *lease,
                                    const job_checkpoint *checkpoint);
/* Queues the job again, and counts no loss. */
store_status store_hand_back(store_session *session, const store_lease *lease);

/* Here and in the reads below, an `owner` of NULL stands for any.
 *
 * Both cancel the job unless it has ended, say whether they did, and give its last state. */
store_status store_cancel(store_session *session, const char *id, const char *owner,
                          job_record *job, bool *interrupted);
store_status store_delete(store_session *session, const char *id, const char *owner,
                          job_record *job, bool *interrupted);

/* Queues up to `limit` jobs whose lease has run out again, or fails those that reach
 * JOB_MAX_LOSSES. Returns how many, with their new state in `jobs`. */
size_t store_reap(store_session *session, job_record *jobs, size_t limit);

/* Removes up to `limit` jobs that ended more than `ttl_seconds` ago, and returns how many. */
size_t store_expire(store_session *session, double ttl_seconds, size_t limit);

/* Another owner's job is STORE_NOT_FOUND. A small result comes with the job. */
store_status store_read(job_store *store, const char *id, const char *owner, job_record *job);

typedef void store_job_visitor(void *context, const job_record *job);
typedef void store_event_visitor(void *context, const job_event *event);

/* Newest first, from below the serial `before`. JOB_STATUS_COUNT stands for any status. */
store_status store_list(job_store *store, const char *owner, job_status status, int64_t before,
                        size_t limit, store_job_visitor *visit, void *context);

/* Visits those of the jobs in `ids`, a JSON array, that exist. */
store_status store_read_many(job_store *store, const char *ids, store_job_visitor *visit,
                             void *context);

/* Up to `limit` stored events with ids above `after`, and no newer than the record. */
store_status store_read_events(job_store *store, const job_record *job, int64_t after, size_t limit,
                               store_event_visitor *visit, void *context);

store_status store_count(job_store *store, size_t *queued, size_t *running);

/* Whether a payload of this size needs no blob. */
bool store_fits_in_row(size_t size);

/* Fills in `payload`, whose sizes are set, for attempt 0 (the request) or a later one (a result).
 */
store_status store_payload_write(job_store *store, const char *id, int64_t attempt,
                                 const char *text, const void *data, job_payload *payload);

/* `offset` counts from the start of the text. Every byte is checked before it is passed on.
 * STORE_NOT_FOUND means that the job has let go of the payload since it was read. */
store_status store_payload_read(job_store *store, const job_payload *payload, size_t offset,
                                size_t size, void *destination);

/* Writes the pieces back to back, as the `number`th checkpoint of the job's present attempt, and
 * with them the `seconds` of work that they hold. */
store_status store_checkpoint_write(job_store *store, const job_record *job, int number,
                                    const struct iovec *pieces, size_t count, double seconds,
                                    job_checkpoint *checkpoint);

/* `bytes` has room for the checkpoint's size. They are of use only after STORE_OK. */
store_status store_checkpoint_read(job_store *store, const job_checkpoint *checkpoint, void *bytes,
                                   double *seconds);

/* Both remove a blob unless its job refers to it. There may be none. */
void store_blob_discard(job_store *store, const char *blob);
void store_payload_discard(job_store *store, const job_payload *payload);

/* Removes the blobs that commits have done away with, waiting up to `seconds` for some. That can
 * take long, so transactions leave it to the thread that calls this. */
void store_remove_discarded(job_store *store, double seconds);

/* Removes the blobs, older than `age_seconds`, that a crash left without a job. */
store_status store_sweep_blobs(job_store *store, double age_seconds);

/* Gives some of the jobs that format 1 stored their checksums. `done` says that none is left. */
store_status store_seal_some(job_store *store, bool *done);

/* Reads an embedded store's whole database to see that it is sound, unless `*stop` turns true. */
void store_inspect(job_store *store, const atomic_bool *stop);

/* Whether that or any other read has found the database corrupt. It never waits. */
bool store_is_corrupt(const job_store *store);

/* When a transaction last found the disk full, by clock_seconds(), or 0. */
double store_found_full_at(const job_store *store);

/* Copies an embedded store, which a daemon may be using, to a new folder. On failure it logs why.
 */
bool store_back_up(const char *path, const char *destination);

typedef enum store_news {
    NEWS_QUEUED = 'q',
    NEWS_PROGRESS = 'p',
    NEWS_ENDED = 'e', /* Or removed. */
} store_news;

typedef void store_news_visitor(void *context, const char *id, store_news news);

/* Waits up to `seconds` to hear what replicas have committed. News is a hint and may be lost. For
 * one thread, on a shared store. */
void store_listen(job_store *store, double seconds, store_news_visitor *visit, void *context);

#endif
