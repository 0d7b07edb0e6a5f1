#include "server/store/statements.h"

#include <stddef.h>

#define BOTH(text) text, text

/* SQLite has one writer at a time, so only PostgreSQL locks rows. */
#define LOCKING(text, clause) text, text " " clause

#define SELECT_JOBS(payload)                                                                       \
    "SELECT serial, id, owner, status, n, memory, attempt, losses, last_event, created_at, "       \
    "started_at, finished_at, progress, error_code, error_detail, text_size, data_size, blob, "    \
    "fingerprint, " payload " FROM jacobid_jobs WHERE "

/* By id, since a database that was restored gives its serials out again. */
#define HELD "WHERE id = $1 AND attempt = $2 AND status = 'running'"
#define POSTGRES_NOW "(extract(epoch FROM clock_timestamp()) * 1000)::bigint"

#define SCHEMA(serial, bytes, clustered)                                                           \
    "CREATE TABLE jacobid_jobs ("                                                                  \
    "  serial " serial ", id TEXT NOT NULL UNIQUE, owner TEXT NOT NULL, status TEXT NOT NULL,"     \
    "  n BIGINT NOT NULL, memory BIGINT NOT NULL, attempt BIGINT NOT NULL DEFAULT 0,"              \
    "  losses BIGINT NOT NULL DEFAULT 0, last_event BIGINT NOT NULL DEFAULT 1,"                    \
    "  created_at BIGINT NOT NULL, started_at BIGINT, finished_at BIGINT, lease_until BIGINT,"     \
    "  progress TEXT, error_code TEXT, error_detail TEXT, idempotency_key TEXT, fingerprint TEXT," \
    "  text_size BIGINT NOT NULL, data_size BIGINT NOT NULL, blob TEXT, payload " bytes ");"       \
    "CREATE INDEX jacobid_by_owner ON jacobid_jobs (owner, serial);"                               \
    "CREATE INDEX jacobid_queued ON jacobid_jobs (serial, owner, status)"                          \
    "  WHERE status = 'queued';"                                                                   \
    "CREATE INDEX jacobid_running ON jacobid_jobs (lease_until) WHERE status = 'running';"         \
    "CREATE INDEX jacobid_ended ON jacobid_jobs (finished_at) WHERE finished_at IS NOT NULL;"      \
    "CREATE UNIQUE INDEX jacobid_by_key ON jacobid_jobs (owner, idempotency_key)"                  \
    "  WHERE idempotency_key IS NOT NULL;"                                                         \
    "CREATE TABLE jacobid_events ("                                                                \
    "  job BIGINT NOT NULL REFERENCES jacobid_jobs ON DELETE CASCADE, id BIGINT NOT NULL,"         \
    "  kind BIGINT NOT NULL, attempt BIGINT NOT NULL, time BIGINT NOT NULL, data TEXT,"            \
    "  PRIMARY KEY (job, id))" clustered ";"

const sql_statement sql_schema = {
    SCHEMA("INTEGER PRIMARY KEY AUTOINCREMENT", "BLOB", " WITHOUT ROWID"),
    SCHEMA("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "BYTEA", "")
    /* Doubles do not compress, so PostgreSQL is told not to try. */
    "CREATE TABLE jacobid_chunks ("
    "  blob TEXT NOT NULL, number BIGINT NOT NULL, written_at BIGINT NOT NULL,"
    "  bytes BYTEA NOT NULL, PRIMARY KEY (blob, number));"
    "ALTER TABLE jacobid_chunks ALTER bytes SET STORAGE EXTERNAL;",
};

const sql_statement sql_statements[SQL_COUNT] = {
    [SQL_BEGIN] = {"BEGIN IMMEDIATE", NULL},
    [SQL_COMMIT] = {BOTH("COMMIT")},
    [SQL_ROLLBACK] = {BOTH("ROLLBACK")},
    [SQL_ANNOUNCE] = {NULL, "SELECT pg_notify('jacobid', $1)"},
    [SQL_LOCK_QUEUE] = {NULL, "SELECT pg_advisory_xact_lock(1784767343, 2)"},
    [SQL_COUNT_QUEUED] = {BOTH("SELECT count(*), count(*) FILTER (WHERE owner = $1) "
                               "FROM jacobid_jobs WHERE status = 'queued'")},
    [SQL_COUNT_RUNNING] = {BOTH("SELECT count(*), count(*) FILTER (WHERE owner = $1) "
                                "FROM jacobid_jobs WHERE status = 'running'")},
    [SQL_INSERT_JOB] = {BOTH(
        "INSERT INTO jacobid_jobs (id, owner, status, n, memory, created_at, idempotency_key, "
        "fingerprint, text_size, data_size, blob, payload) "
        "VALUES ($1, $2, 'queued', $3, $4, $5, $6, $7, $8, $9, $10, $11) ON CONFLICT DO NOTHING")},
    [SQL_READ_JOB] = {BOTH(SELECT_JOBS(
        "CASE WHEN finished_at IS NOT NULL THEN payload END") "id = $1 AND owner = $2")},
    [SQL_READ_BY_KEY] = {BOTH(SELECT_JOBS("NULL") "owner = $1 AND idempotency_key = $2")},
    [SQL_READ_MANY] = {SELECT_JOBS("NULL") "id IN (SELECT value FROM json_each($1))",
                       SELECT_JOBS("NULL") "id IN (SELECT json_array_elements_text($1::json))"},
    [SQL_LIST] = {BOTH(SELECT_JOBS("NULL") "owner = $1 AND serial < $2 AND $3 IN ('', status) "
                                           "ORDER BY serial DESC LIMIT $4")},
    [SQL_LOCK_JOB] = {LOCKING(SELECT_JOBS("NULL") "id = $1", "FOR UPDATE")},
    [SQL_LOCK_QUEUED] = {LOCKING(
        SELECT_JOBS("payload") "status = 'queued' AND memory <= $1 ORDER BY serial LIMIT $2",
        "FOR UPDATE SKIP LOCKED")},
    [SQL_LOCK_LOST] = {LOCKING(
        SELECT_JOBS("NULL") "status = 'running' AND lease_until < $1 LIMIT $2",
        "FOR UPDATE SKIP LOCKED")},
    [SQL_LOCK_EXPIRED] = {LOCKING(
        "SELECT serial, blob FROM jacobid_jobs WHERE finished_at < $1 LIMIT $2",
        "FOR UPDATE SKIP LOCKED")},
    [SQL_START] = {BOTH("UPDATE jacobid_jobs SET status = 'running', attempt = $2, "
                        "last_event = $3, started_at = $4, lease_until = $5 WHERE serial = $1")},
    [SQL_RENEW] = {BOTH("UPDATE jacobid_jobs SET lease_until = $3 " HELD)},
    [SQL_PROGRESS] = {BOTH("UPDATE jacobid_jobs SET last_event = $3, progress = $4 " HELD)},
    [SQL_REQUEUE] = {BOTH("UPDATE jacobid_jobs SET status = 'queued', last_event = $2, "
                          "losses = $3, started_at = NULL, progress = NULL WHERE serial = $1")},
    [SQL_END] = {BOTH("UPDATE jacobid_jobs SET status = $2, finished_at = $3, last_event = $4, "
                      "progress = $5, error_code = $6, error_detail = $7, text_size = $8, "
                      "data_size = $9, blob = $10, payload = $11 WHERE serial = $1")},
    [SQL_DELETE_JOB] = {BOTH("DELETE FROM jacobid_jobs WHERE serial = $1")},
    [SQL_INSERT_EVENT] = {BOTH("INSERT INTO jacobid_events VALUES ($1, $2, $3, $4, $5, $6) "
                               "ON CONFLICT DO NOTHING")},
    [SQL_READ_EVENTS] = {BOTH("SELECT id, kind, attempt, time, data FROM jacobid_events "
                              "WHERE job = $1 AND id > $2 AND id <= $3 ORDER BY id LIMIT $4")},
    [SQL_FIND_BLOB] = {BOTH(
        "SELECT serial FROM jacobid_jobs WHERE id = substr($1, 1, 32) AND blob = $1")},
    [SQL_INSERT_CHUNK] = {NULL, "INSERT INTO jacobid_chunks VALUES ($1, $2, " POSTGRES_NOW
                                ", $3) ON CONFLICT DO NOTHING"},
    [SQL_READ_CHUNK] = {NULL, "SELECT substr(bytes, $3::int, $4::int) FROM jacobid_chunks "
                              "WHERE blob = $1 AND number = $2"},
    [SQL_DELETE_CHUNKS] = {NULL, "DELETE FROM jacobid_chunks WHERE blob = $1"},
    [SQL_SWEEP_CHUNKS] = {NULL,
                          "DELETE FROM jacobid_chunks c WHERE written_at <= " POSTGRES_NOW " - $1 "
                          "AND NOT EXISTS (SELECT FROM jacobid_jobs j "
                          "WHERE j.id = substr(c.blob, 1, 32) AND j.blob = c.blob)"},
};
