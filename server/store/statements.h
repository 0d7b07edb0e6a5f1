/* The SQL that both back ends run. Parameters are $1, $2 and so on. */
#ifndef JACOBID_STORE_STATEMENTS_H
#define JACOBID_STORE_STATEMENTS_H

#define POSTGRES_NOW "(extract(epoch FROM clock_timestamp()) * 1000)::bigint"

/* The columns of every statement that selects jobs, in order. */
enum job_column {
    COLUMN_SERIAL,
    COLUMN_ID,
    COLUMN_OWNER,
    COLUMN_STATUS,
    COLUMN_N,
    COLUMN_MEMORY,
    COLUMN_ATTEMPT,
    COLUMN_LOSSES,
    COLUMN_LAST_EVENT,
    COLUMN_CREATED_AT,
    COLUMN_STARTED_AT,
    COLUMN_FINISHED_AT,
    COLUMN_PROGRESS,
    COLUMN_ERROR_CODE,
    COLUMN_ERROR_DETAIL,
    COLUMN_TEXT_SIZE,
    COLUMN_DATA_SIZE,
    COLUMN_BLOB,
    COLUMN_FINGERPRINT,
    COLUMN_CHECKSUM,
    COLUMN_CHECKPOINT,
    COLUMN_CHECKPOINT_SIZE,
    COLUMN_SUMS,
    COLUMN_PAYLOAD,
    COLUMN_COUNT,
};

typedef enum sql_id {
    SQL_BEGIN,
    SQL_COMMIT,
    SQL_ROLLBACK,
    SQL_ANNOUNCE,
    SQL_LOCK_QUEUE,
    SQL_COUNT_QUEUED,
    SQL_COUNT_RUNNING,
    SQL_SUM_DISK,
    SQL_INSERT_JOB,
    SQL_READ_JOB,
    SQL_READ_BY_KEY,
    SQL_READ_MANY,
    SQL_LIST,
    SQL_LIST_ALL,
    SQL_LOCK_JOB,
    SQL_LOCK_MANY,
    SQL_LOCK_OLDEST,
    SQL_LOCK_SMALLEST,
    SQL_LOCK_LOST,
    SQL_LOCK_EXPIRED,
    SQL_RENEW,
    SQL_SAVE_JOB,
    SQL_SAVE_CHECKPOINT,
    SQL_END_JOB,
    SQL_DELETE_JOB,
    SQL_INSERT_EVENT,
    SQL_READ_EVENTS,
    SQL_READ_UNSEALED,
    SQL_SEAL_JOB,
    SQL_SEAL_EVENT,
    SQL_LAST_LEASE,
    SQL_LIST_BLOBS,
    SQL_FIND_BLOB,
    SQL_INSERT_CHUNK,
    SQL_READ_CHUNK,
    SQL_DELETE_CHUNKS,
    SQL_SWEEP_CHUNKS,
    SQL_COUNT,
} sql_id;

/* NULL where a back end has nothing to do. */
typedef struct sql_statement {
    const char *sqlite;
    const char *postgres;
} sql_statement;

extern const sql_statement sql_statements[SQL_COUNT];

#endif
