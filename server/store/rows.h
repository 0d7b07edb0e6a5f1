/* Steps on a job's row that several of the store's operations share. */
#ifndef JACOBID_STORE_ROWS_H
#define JACOBID_STORE_ROWS_H

#include "server/store/backend.h"

/* Where the visitor rows_collect_job() puts the jobs that a statement selects. */
typedef struct job_rows {
    store_session *session;
    job_record *jobs;
    size_t count;
} job_rows;

/* A row that fails its checksum gives a job that is `damaged`. */
void rows_decode_job(store_session *session, const sql_value *columns, job_record *job);
void rows_collect_job(void *rows, const sql_value *columns);

/* For a row of SQL_READ_EVENTS. Returns false if it fails its checksum. */
bool rows_decode_event(const job_record *job, const sql_value *columns, job_event *event);

/* Reads a job and keeps others from changing it until the transaction ends. */
bool rows_lock_job(store_session *session, const char *id, job_record *job);

/* The jobs that `statement` counts: everybody's, and `owner`'s. */
typedef struct job_counts {
    size_t all, own;
} job_counts;
job_counts rows_count(store_session *session, sql_id statement, const char *owner);

/* Writes what an attempt changes in a locked job. */
void rows_save_job(store_session *session, const job_record *job, int64_t lease_until);

/* Ends a locked job: its request goes, and the outcome's result takes its place. */
void rows_end_job(store_session *session, job_record *job, const store_outcome *outcome);

/* If a locked job is damaged, ends it, so that it leaves the queue and expires, and returns true.
 * It gets no good checksum, and so goes on reading as damaged. */
bool rows_write_off(store_session *session, job_record *job);

sql_value rows_inline_payload(const job_payload *payload);
sql_value rows_sums(const job_payload *payload);

/* Both take effect with the commit. `blob` may be empty. */
void rows_announce(store_session *session, const char *id, store_news news);
void rows_discard_blob(store_session *session, const char *blob);

/* Whether a job refers to `blob`. True also if the session has failed, as that is the safe side. */
bool rows_blob_in_use(store_session *session, const char *blob);

#endif
