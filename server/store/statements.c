#include "server/store/statements.h"

#include <stddef.h>

#define BOTH(text) text, text

/* SQLite has one writer at a time, so only PostgreSQL locks rows. */
#define LOCKING(text, clause) text, text " " clause

#define JOBS "jacobid_jobs_2"
#define SELECT_JOBS(payload)                                                                       \
    "SELECT serial, id, owner, status, n, memory, attempt, losses, last_event, created_at, "       \
    "started_at, finished_at, progress, error_code, error_detail, text_size, data_size, blob, "    \
    "fingerprint, checksum, checkpoint, checkpoint_size, " payload " FROM " JOBS " WHERE "
#define NO_PAYLOAD "NULL, NULL"
#define ANY_PAYLOAD "sums, payload"
#define ONLY_RESULT                                                                                \
    "CASE WHEN finished_at IS NOT NULL THEN sums END, "                                            \
    "CASE WHEN finished_at IS NOT NULL THEN payload END"

#define PAGE " AND serial < $2 AND $3 IN ('', status) ORDER BY serial DESC LIMIT $4"

/* The claimable jobs of one owner: the first after $4 that has any, or else the first of all. */
#define CLAIMABLE "status = 'queued' AND tiny = $1 AND memory <= $2 AND n <= $3"
#define FIRST_OWNER(condition, lock)                                                               \
    "(SELECT owner FROM " JOBS " WHERE " CLAIMABLE condition                                       \
    " ORDER BY owner, serial LIMIT 1" lock ")"
#define NEXT_OWNER(lock)                                                                           \
    "coalesce(" FIRST_OWNER(" AND owner > $4", lock) ", " FIRST_OWNER("", lock) ")"
#define NEXT_TURN(order, lock)                                                                     \
    SELECT_JOBS(ANY_PAYLOAD)                                                                       \
    CLAIMABLE " AND owner = " NEXT_OWNER(lock) " ORDER BY " order " LIMIT $5" lock

/* By id, since a database that was restored gives its serials out again. */
#define HELD "WHERE id = $1 AND attempt = $2 AND status = 'running'"

/* Serial 0 stands for the job that was just inserted, which spares a round trip. */
#define INSERT_EVENT(last_serial)                                                                  \
    "INSERT INTO jacobid_events VALUES (coalesce(nullif($1, CAST(0 AS BIGINT)), " last_serial      \
    "), "                                                                                          \
    "$2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING"

const sql_statement sql_statements[SQL_COUNT] = {
    [SQL_BEGIN] = {"BEGIN IMMEDIATE", NULL},
    [SQL_COMMIT] = {BOTH("COMMIT")},
    [SQL_ROLLBACK] = {BOTH("ROLLBACK")},
    [SQL_ANNOUNCE] = {NULL, "SELECT pg_notify('jacobid', $1)"},
    [SQL_LOCK_QUEUE] = {NULL, "SELECT pg_advisory_xact_lock(1784767343, 2)"},
    [SQL_COUNT_QUEUED] = {BOTH("SELECT count(*), count(*) FILTER (WHERE owner = $1) "
                               "FROM " JOBS " WHERE status = 'queued'")},
    [SQL_COUNT_RUNNING] = {BOTH("SELECT count(*), count(*) FILTER (WHERE owner = $1) "
                                "FROM " JOBS " WHERE status = 'running'")},
    [SQL_SUM_DISK] = {BOTH("SELECT owner, CAST(sum($1 + CASE WHEN finished_at IS NULL AND "
                           "result_room > text_size + data_size "
                           "THEN result_room ELSE text_size + data_size END) AS BIGINT) FROM " JOBS
                           " GROUP BY owner")},
    [SQL_INSERT_JOB] = {BOTH(
        "INSERT INTO " JOBS " (id, owner, status, n, memory, attempt, last_event, created_at, "
        "started_at, finished_at, progress, idempotency_key, fingerprint, text_size, data_size, "
        "blob, payload, sums, checksum, tiny, result_room) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, "
        "$9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, $20, $21) ON CONFLICT DO NOTHING")},
    [SQL_READ_JOB] = {BOTH(SELECT_JOBS(ONLY_RESULT) "id = $1")},
    [SQL_READ_BY_KEY] = {BOTH(SELECT_JOBS(NO_PAYLOAD) "owner = $1 AND idempotency_key = $2")},
    [SQL_READ_MANY] = {SELECT_JOBS(NO_PAYLOAD) "id IN (SELECT value FROM json_each($1))",
                       SELECT_JOBS(
                           NO_PAYLOAD) "id IN (SELECT json_array_elements_text($1::text::json))"},
    [SQL_LIST] = {BOTH(SELECT_JOBS(NO_PAYLOAD) "owner = $1" PAGE)},
    [SQL_LIST_ALL] = {BOTH(SELECT_JOBS(NO_PAYLOAD) "$1 = ''" PAGE)},
    [SQL_LOCK_JOB] = {LOCKING(SELECT_JOBS(NO_PAYLOAD) "id = $1", "FOR UPDATE")},
    [SQL_LOCK_MANY] = {NULL,
                       SELECT_JOBS(NO_PAYLOAD) "id = ANY (string_to_array($1, ' ')) FOR UPDATE"},
    [SQL_LOCK_OLDEST] = {NEXT_TURN("serial", ""), NEXT_TURN("serial", " FOR UPDATE SKIP LOCKED")},
    [SQL_LOCK_SMALLEST] = {NEXT_TURN("memory, serial", ""),
                           NEXT_TURN("memory, serial", " FOR UPDATE SKIP LOCKED")},
    [SQL_LOCK_LOST] = {LOCKING(
        SELECT_JOBS(NO_PAYLOAD) "status = 'running' AND lease_until < $1 LIMIT $2",
        "FOR UPDATE SKIP LOCKED")},
    [SQL_LOCK_EXPIRED] = {LOCKING("SELECT serial, blob FROM " JOBS
                                  " WHERE finished_at < $1 LIMIT $2",
                                  "FOR UPDATE SKIP LOCKED")},
    [SQL_RENEW] = {BOTH("UPDATE " JOBS " SET lease_until = $3 " HELD)},
    [SQL_SAVE_JOB] = {BOTH("UPDATE " JOBS " SET status = $2, attempt = $3, losses = $4, "
                           "last_event = $5, started_at = $6, progress = $7, lease_until = $8, "
                           "checksum = $9, tiny = $10 WHERE serial = $1")},
    [SQL_SAVE_CHECKPOINT] = {BOTH("UPDATE " JOBS
                                  " SET checkpoint = $2, checkpoint_size = $3 WHERE serial = $1")},
    [SQL_END_JOB] = {BOTH("UPDATE " JOBS " SET status = $2, finished_at = $3, last_event = $4, "
                          "progress = $5, error_code = $6, error_detail = $7, text_size = $8, "
                          "data_size = $9, blob = $10, payload = $11, sums = $12, checksum = $13, "
                          "checkpoint = NULL WHERE serial = $1")},
    [SQL_DELETE_JOB] = {"DELETE FROM " JOBS " WHERE serial = $1",
                        "WITH events AS (DELETE FROM jacobid_events WHERE job = $1) "
                        "DELETE FROM " JOBS " WHERE serial = $1"},
    [SQL_INSERT_EVENT] = {INSERT_EVENT("last_insert_rowid()"), INSERT_EVENT("lastval()")},
    [SQL_READ_EVENTS] = {BOTH("SELECT id, kind, attempt, time, name, data, checksum "
                              "FROM jacobid_events "
                              "WHERE job = $1 AND id > $2 AND id <= $3 ORDER BY id LIMIT $4")},
    [SQL_READ_UNSEALED] = {BOTH(
        SELECT_JOBS(ANY_PAYLOAD) "checksum IS NULL ORDER BY serial LIMIT $1")},
    [SQL_SEAL_JOB] = {BOTH("UPDATE " JOBS " SET sums = $2, checksum = $3 WHERE serial = $1")},
    [SQL_SEAL_EVENT] = {BOTH("UPDATE jacobid_events SET checksum = $3 WHERE job = $1 AND id = $2")},
    [SQL_LAST_LEASE] = {"SELECT max(lease_until) FROM " JOBS " WHERE status = 'running'", NULL},
    [SQL_LIST_BLOBS] = {"SELECT blob FROM " JOBS
                        " WHERE blob IS NOT NULL UNION SELECT checkpoint FROM " JOBS
                        " WHERE checkpoint IS NOT NULL",
                        NULL},
    [SQL_FIND_BLOB] = {BOTH("SELECT serial FROM " JOBS
                            " WHERE id = substr($1, 1, 32) AND $1 IN (blob, checkpoint)")},
    [SQL_INSERT_CHUNK] = {NULL, "INSERT INTO jacobid_chunks VALUES ($1, $2, " POSTGRES_NOW
                                ", $3) ON CONFLICT DO NOTHING"},
    [SQL_READ_CHUNK] =
        {NULL, "SELECT substr(bytes, $3::bigint::int, $4::bigint::int) FROM jacobid_chunks "
               "WHERE blob = $1 AND number = $2"},
    [SQL_DELETE_CHUNKS] = {NULL, "DELETE FROM jacobid_chunks WHERE blob = $1"},
    [SQL_SWEEP_CHUNKS] =
        {NULL, "DELETE FROM jacobid_chunks c WHERE written_at <= " POSTGRES_NOW " - $1 "
               "AND NOT EXISTS (SELECT FROM " JOBS " j "
               "WHERE j.id = substr(c.blob, 1, 32) AND c.blob IN (j.blob, j.checkpoint))"},
};
