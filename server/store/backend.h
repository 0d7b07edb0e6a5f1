/* What lies between the store's logic, which is written once, and its two back ends. */
#ifndef JACOBID_STORE_BACKEND_H
#define JACOBID_STORE_BACKEND_H

#include <pthread.h>
#include <sys/uio.h>

#include "api/buffer.h"
#include "server/store/statements.h"
#include "server/store/store.h"
#include "server/support/text.h"

enum {
    STORE_READERS = 8,
    STORE_BLOB_READERS = 5,
    SQL_MAX_PARAMETERS = 21
};

/* A parameter or a column. NULL reads as 0 and as a null pointer. Text ends with a NUL. */
typedef struct sql_value {
    enum {
        SQL_NULL,
        SQL_INTEGER,
        SQL_TEXT,
        SQL_BYTES
    } type;
    int64_t integer;
    const void *data;
    size_t size;
} sql_value;

typedef void sql_row_visitor(void *context, const sql_value *columns);

typedef struct sql_call {
    sql_id statement;
    const sql_value *parameters;
    size_t parameter_count;
    sql_row_visitor *visit; /* Or NULL. It must not use the session. */
    void *context;
    bool deferred; /* Its outcome is not needed before the commit, so nobody waits for it. */
} sql_call;

/* An operation that fails calls session_fail(). None is called on a session that has failed. */
typedef struct store_backend {
    bool shared;
    /* Makes sure of a usable `session->connection`. */
    void (*connect)(store_session *session);
    void (*disconnect)(store_session *session);
    /* Starts a transaction and returns the store's time. */
    int64_t (*begin)(store_session *session);
    /* Returns the number of rows that were selected or changed. */
    size_t (*run)(store_session *session, const sql_call *call);
    /* Whether a payload leaves the disk some room. NULL if there is no telling. */
    bool (*has_room)(job_store *store, size_t size, bool in_row);
    void (*write_blob)(store_session *session, const char *name, const struct iovec *parts,
                       size_t count);
    /* Returns false if there is no such blob, or if it is too short. */
    bool (*read_blob)(store_session *session, const char *name, size_t offset, size_t size,
                      char *destination);
    /* Returns false if the blob must stay for now. */
    bool (*remove_blob)(store_session *session, const char *name);
    void (*sweep_blobs)(store_session *session, double age_seconds);
    void (*inspect)(store_session *session, const atomic_bool *stop); /* Or NULL. */
    void (*listen)(job_store *store, double seconds, store_news_visitor *visit, void *context);
    void (*close)(job_store *store);
} store_backend;

/* A connection and the state of the work on it. One thread has it at a time. */
struct store_session {
    job_store *store;
    void *connection;
    bool taken;
    store_status fault;
    int64_t now;          /* When the transaction began. */
    api_buffer discarded; /* Names of blobs to remove after the commit, each with its NUL. */
    api_buffer news;      /* For other replicas: each a store_news and an id, with no NUL. */
    api_buffer locked;    /* Records of jobs that were locked ahead, and not asked for since. */
    size_t queue_bound;   /* The most jobs that are queued, if this transaction has counted them. */
};

/* The writer's. See quota.h. */
typedef struct disk_usage {
    api_buffer owners;
    size_t total;
    double summed_at, seconds;
} disk_usage;

struct job_store {
    const store_backend *backend;
    void *state; /* The back end's. */
    pthread_mutex_t mutex;
    pthread_cond_t returned, has_discarded;
    api_buffer discarded; /* Those of committed transactions. */
    double last_complaint;
    _Atomic double corrupt_at, full_at; /* When each was last found, or 0. */
    disk_usage usage;
    /* An embedded store's daemon is alive for as long as it holds the lock. So the clock of its
     * leases stands still, at a time that each opening sets past all earlier leases. */
    int64_t lease_clock;
    store_session writer; /* Has every transaction, so its cache stays warm. */
    store_session readers[STORE_READERS];
};

/* NULL without memory, after which `state` is still the caller's. */
job_store *store_create(const store_backend *backend, void *state);

/* Lends a connected session, or one that has failed. Returning it gives its fault, if any, and
 * else `verdict`. Blobs take long, so they never get all the sessions. */
store_session *session_take(job_store *store);
store_session *session_take_for_blob(job_store *store);
store_status session_return(store_session *session, store_status verdict);
store_status session_verdict(const store_session *session, store_status verdict);

/* Keeps the first fault, and logs at most one a second. */
void session_fail(store_session *session, store_status fault, const char *message);

/* Fails the session unless this daemon can use or migrate a store of that version. */
void session_check_format(store_session *session, int64_t format);

/* Does nothing and returns 0 once the session has failed. */
size_t session_run(store_session *session, const sql_call *call);

#define SQL_VALUES(...) (const sql_value[]){__VA_ARGS__}, COUNT_OF(((sql_value[]){__VA_ARGS__}))
#define sql_query(session, statement, visit, context, ...)                                         \
    session_run(session, &(sql_call){statement, SQL_VALUES(__VA_ARGS__), visit, context, false})
#define sql_execute(session, statement, ...) sql_query(session, statement, NULL, NULL, __VA_ARGS__)
#define sql_defer(session, statement, ...)                                                         \
    session_run(session, &(sql_call){statement, SQL_VALUES(__VA_ARGS__), .deferred = true})
#define sql_command(session, id) session_run(session, &(sql_call){.statement = (id)})

sql_value sql_integer(int64_t integer);
sql_value sql_size(size_t size);
sql_value sql_optional_time(int64_t time); /* NULL for 0. */
sql_value sql_text(const char *text);
/* These two give NULL for a null pointer, and the first also for empty text. */
sql_value sql_optional_text(const char *text);
sql_value sql_bytes(const void *data, size_t size);

#endif
