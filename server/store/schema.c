#include "server/store/schema.h"

#define TABLES_1(serial, bytes, clustered)                                                         \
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

/* Doubles do not compress, so PostgreSQL is told not to try. */
#define POSTGRES_1                                                                                 \
    "CREATE TABLE jacobid_chunks ("                                                                \
    "  blob TEXT NOT NULL, number BIGINT NOT NULL, written_at BIGINT NOT NULL,"                    \
    "  bytes BYTEA NOT NULL, PRIMARY KEY (blob, number));"                                         \
    "ALTER TABLE jacobid_chunks ALTER bytes SET STORAGE EXTERNAL;"                                 \
    "CREATE TABLE jacobid_format AS SELECT 1::bigint AS version;"

/* A replica looks at the format only when it connects. So the table of jobs takes the format's
 * number into its name, which stops an older replica at its very next statement. No row is
 * rewritten: a job without a checksum gets one later, from store_seal_some(). */
#define TABLES_2(bytes)                                                                            \
    "ALTER TABLE jacobid_jobs RENAME TO jacobid_jobs_2;"                                           \
    "ALTER TABLE jacobid_jobs_2 ADD checksum BIGINT;"                                              \
    "ALTER TABLE jacobid_jobs_2 ADD sums " bytes ";"                                               \
    "ALTER TABLE jacobid_jobs_2 ADD tiny BIGINT NOT NULL DEFAULT 0;"                               \
    "ALTER TABLE jacobid_jobs_2 ADD result_room BIGINT NOT NULL DEFAULT 0;"                        \
    "ALTER TABLE jacobid_jobs_2 ADD checkpoint TEXT;"                                              \
    "ALTER TABLE jacobid_jobs_2 ADD checkpoint_size BIGINT;"                                       \
    "DROP INDEX jacobid_queued;"                                                                   \
    "CREATE INDEX jacobid_queued ON jacobid_jobs_2 (tiny, owner, serial, memory, n, status)"       \
    "  WHERE status = 'queued';"                                                                   \
    "ALTER TABLE jacobid_events ADD name TEXT;"                                                    \
    "ALTER TABLE jacobid_events ADD checksum BIGINT;"                                              \
    "CREATE INDEX jacobid_unsealed ON jacobid_jobs_2 (serial) WHERE checksum IS NULL;"

/* The replicas that run jobs can no longer end them, through no fault of the jobs. An event is
 * only written with its job locked, so the foreign key would cost a query for nothing. */
#define POSTGRES_2                                                                                 \
    "INSERT INTO jacobid_events SELECT serial, last_event + 1, 2, attempt, " POSTGRES_NOW ","      \
    "  'handed_back' FROM jacobid_jobs_2 WHERE status = 'running';"                                \
    "UPDATE jacobid_jobs_2 SET status = 'queued', last_event = last_event + 1,"                    \
    "  started_at = NULL, progress = NULL WHERE status = 'running';"                               \
    "ALTER TABLE jacobid_events DROP CONSTRAINT jacobid_events_job_fkey;"                          \
    "UPDATE jacobid_format SET version = 2;"

const sql_statement schema_steps[STORE_FORMAT] = {
    {TABLES_1("INTEGER PRIMARY KEY AUTOINCREMENT", "BLOB", " WITHOUT ROWID"),
     TABLES_1("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "BYTEA", "") POSTGRES_1},
    {TABLES_2("BLOB") "PRAGMA user_version = 2;", TABLES_2("BYTEA") POSTGRES_2},
};
