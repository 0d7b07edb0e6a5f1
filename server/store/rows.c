#include "server/store/rows.h"

#include <stdlib.h>
#include <string.h>

#define COPY_TEXT(field, column) text_copy(field, sizeof(field), columns[column].data)

static void decode_payload(store_session *session, const sql_value *columns, job_payload *payload)
{
    const sql_value *bytes = &columns[COLUMN_PAYLOAD];
    payload->text_size = (size_t)columns[COLUMN_TEXT_SIZE].integer;
    payload->data_size = (size_t)columns[COLUMN_DATA_SIZE].integer;
    COPY_TEXT(payload->blob, COLUMN_BLOB);
    payload->bytes = NULL;
    if (bytes->size == 0 || bytes->size != payload->text_size + payload->data_size)
        return;
    if ((payload->bytes = malloc(bytes->size)))
        memcpy(payload->bytes, bytes->data, bytes->size);
    else
        session_fail(session, STORE_UNAVAILABLE, "out of memory");
}

void rows_decode_job(store_session *session, const sql_value *columns, job_record *job)
{
    job->serial = columns[COLUMN_SERIAL].integer;
    COPY_TEXT(job->id, COLUMN_ID);
    COPY_TEXT(job->owner, COLUMN_OWNER);
    job->status = job_status_named(columns[COLUMN_STATUS].data);
    if (job->status == JOB_STATUS_COUNT) {
        job->status = JOB_FAILED;
        session_fail(session, STORE_FAILED, "a job has an unknown status");
    }
    job->n = (size_t)columns[COLUMN_N].integer;
    job->memory = (size_t)columns[COLUMN_MEMORY].integer;
    job->attempt = columns[COLUMN_ATTEMPT].integer;
    job->losses = columns[COLUMN_LOSSES].integer;
    job->last_event = columns[COLUMN_LAST_EVENT].integer;
    job->created_at = columns[COLUMN_CREATED_AT].integer;
    job->started_at = columns[COLUMN_STARTED_AT].integer;
    job->finished_at = columns[COLUMN_FINISHED_AT].integer;
    COPY_TEXT(job->progress, COLUMN_PROGRESS);
    COPY_TEXT(job->error.code, COLUMN_ERROR_CODE);
    COPY_TEXT(job->error.detail, COLUMN_ERROR_DETAIL);
    decode_payload(session, columns, &job->payload);
}

void rows_collect_job(void *rows, const sql_value *columns)
{
    job_rows *into = rows;
    rows_decode_job(into->session, columns, &into->jobs[into->count++]);
}

bool rows_lock_job(store_session *session, const char *id, job_record *job)
{
    job_rows rows = {session, job, 0};
    return sql_query(session, SQL_LOCK_JOB, rows_collect_job, &rows, sql_text(id)) > 0;
}

static void collect_counts(void *counts, const sql_value *columns)
{
    *(job_counts *)counts = (job_counts){(size_t)columns[0].integer, (size_t)columns[1].integer};
}

job_counts rows_count(store_session *session, sql_id statement, const char *owner)
{
    job_counts counts = {0};
    sql_query(session, statement, collect_counts, &counts, sql_text(owner));
    return counts;
}

sql_value rows_inline_payload(const job_payload *payload)
{
    return sql_bytes(payload->bytes, payload->text_size + payload->data_size);
}

void rows_end_job(store_session *session, job_record *job, const store_outcome *outcome)
{
    const job_payload *result = &outcome->result;
    rows_discard_blob(session, job->payload.blob);
    job->status = outcome->status;
    job->error = outcome->error;
    job->finished_at = session->now;
    sql_defer(session, SQL_END, sql_integer(job->serial), sql_text(job_status_name(job->status)),
              sql_integer(job->finished_at), sql_integer(job->last_event),
              sql_optional_text(job->progress), sql_optional_text(job->error.code),
              sql_optional_text(job->error.detail), sql_size(result->text_size),
              sql_size(result->data_size), sql_optional_text(result->blob),
              rows_inline_payload(result));
    rows_announce(session, job->id, NEWS_ENDED);
}

void rows_announce(store_session *session, const char *id, store_news news)
{
    char message[1 + JOB_ID_SIZE] = {(char)news};
    text_copy(message + 1, JOB_ID_SIZE, id);
    sql_defer(session, SQL_ANNOUNCE, sql_text(message));
}

void rows_discard_blob(store_session *session, const char *blob)
{
    if (*blob)
        api_buffer_append(&session->discarded, blob, strlen(blob) + 1);
}

bool rows_blob_in_use(store_session *session, const char *blob)
{
    return sql_execute(session, SQL_FIND_BLOB, sql_text(blob)) > 0 || session->fault;
}
