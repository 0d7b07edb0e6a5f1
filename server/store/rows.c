#include "server/store/rows.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "server/store/checksum.h"
#include "server/support/log.h"

#define COPY_TEXT(field, column) text_copy(field, sizeof(field), columns[column].data)

static const job_error DAMAGE = {JOB_DAMAGED_CODE, JOB_DAMAGED_DETAIL};
static const int64_t YEAR_2100 = 4102444800000;

/* NULL if the column was not asked for, or is not of the size that it should be. */
static void *copy_bytes(store_session *session, const sql_value *column, size_t size)
{
    if (size == 0 || column->size != size)
        return NULL;
    void *copy = malloc(size);
    if (copy)
        memcpy(copy, column->data, size);
    else
        session_fail(session, STORE_UNAVAILABLE, "out of memory");
    return copy;
}

/* Keeps what is needed to list and remove the job, in a form that is safe to print. */
static void show_as_damaged(job_record *job)
{
    job_record shown = {
        .serial = job->serial,
        .status = JOB_FAILED,
        .n = job->n,
        .last_event = 1,
        .created_at = MIN(MAX(job->created_at, 1), YEAR_2100),
        .error = DAMAGE,
        .damaged = true,
    };
    if (text_is_hex(job->id, JOB_ID_SIZE - 1))
        memcpy(shown.id, job->id, sizeof shown.id);
    memcpy(shown.owner, job->owner, sizeof shown.owner);
    log_error("store: the row of job id=%s serial=%" PRId64 " is damaged", shown.id, job->serial);
    *job = shown;
}

/* No checksum covers the name, so one that cannot be a checkpoint of this job is dropped. */
static void decode_checkpoint(const sql_value *columns, job_record *job)
{
    job_checkpoint *checkpoint = &job->checkpoint;
    COPY_TEXT(checkpoint->blob, COLUMN_CHECKPOINT);
    checkpoint->size = (size_t)columns[COLUMN_CHECKPOINT_SIZE].integer;
    const char *name = checkpoint->blob;
    if (strncmp(name, job->id, JOB_ID_SIZE - 1) != 0 || strchr(name, '/') ||
        strchr(name, '-') == strrchr(name, '-'))
        *checkpoint = (job_checkpoint){0};
}

static void decode_fields(const sql_value *columns, job_record *job)
{
    const char *status = columns[COLUMN_STATUS].data;
    job->serial = columns[COLUMN_SERIAL].integer;
    COPY_TEXT(job->id, COLUMN_ID);
    COPY_TEXT(job->owner, COLUMN_OWNER);
    job->status = job_status_named(status ? status : "");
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
    job->payload = (job_payload){.text_size = (size_t)columns[COLUMN_TEXT_SIZE].integer,
                                 .data_size = (size_t)columns[COLUMN_DATA_SIZE].integer};
    COPY_TEXT(job->payload.blob, COLUMN_BLOB);
    job->unsealed = job->payload.unsealed = columns[COLUMN_CHECKSUM].type == SQL_NULL;
    job->damaged = false;
    decode_checkpoint(columns, job);
}

void rows_decode_job(store_session *session, const sql_value *columns, job_record *job)
{
    job_payload *payload = &job->payload;
    decode_fields(columns, job);
    if (job->status == JOB_STATUS_COUNT ||
        (!job->unsealed && checksum_job(job) != columns[COLUMN_CHECKSUM].integer)) {
        show_as_damaged(job);
        return;
    }
    payload->bytes = copy_bytes(session, &columns[COLUMN_PAYLOAD], job_payload_size(payload));
    payload->sums = copy_bytes(session, &columns[COLUMN_SUMS], checksum_sums_size(payload));
}

bool rows_decode_event(const job_record *job, const sql_value *columns, job_event *event)
{
    *event = (job_event){columns[0].integer, (job_event_kind)columns[1].integer,
                         columns[2].integer, columns[3].integer,
                         columns[4].data,    columns[5].data};
    if (event->kind == EVENT_NAMED && !event->name)
        event->name = "sweep"; /* The only one that format 1 had. */
    return job->unsealed || checksum_event(job->id, event) == columns[6].integer;
}

void rows_collect_job(void *rows, const sql_value *columns)
{
    job_rows *into = rows;
    rows_decode_job(into->session, columns, &into->jobs[into->count++]);
}

static void keep_locked(void *context, const sql_value *columns)
{
    store_session *session = context;
    job_record job;
    rows_decode_job(session, columns, &job);
    api_buffer_append(&session->locked, &job, sizeof job);
}

void store_lock_ahead(store_session *session, const char *const *ids, size_t count)
{
    if (!store_is_shared(session->store) || count < 2)
        return;
    api_buffer list = {.cap = SIZE_MAX};
    for (size_t k = 0; k < count; k++)
        if (api_buffer_text(&list, ids[k]))
            api_buffer_text(&list, " ");
    if (!list.failed)
        sql_query(session, SQL_LOCK_MANY, keep_locked, session, sql_text(list.data));
    api_buffer_free(&list);
}

/* A record serves once, as whoever takes it may change the row. */
static bool take_locked(store_session *session, const char *id, job_record *job)
{
    job_record *locked = (void *)session->locked.data;
    for (size_t k = 0; k < session->locked.size / sizeof *locked; k++)
        if (*locked[k].id && strcmp(locked[k].id, id) == 0) {
            *job = locked[k];
            *locked[k].id = '\0';
            return true;
        }
    return false;
}

bool rows_lock_job(store_session *session, const char *id, job_record *job)
{
    job_rows rows = {session, job, 0};
    return take_locked(session, id, job) ||
           sql_query(session, SQL_LOCK_JOB, rows_collect_job, &rows, sql_text(id)) > 0;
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
    return sql_bytes(payload->bytes, job_payload_size(payload));
}

sql_value rows_sums(const job_payload *payload)
{
    return sql_bytes(payload->sums, checksum_sums_size(payload));
}

static sql_value checksum_of(const job_record *job)
{
    return job->unsealed ? (sql_value){.type = SQL_NULL} : sql_integer(checksum_job(job));
}

void rows_save_job(store_session *session, const job_record *job, int64_t lease_until)
{
    sql_defer(session, SQL_SAVE_JOB, sql_integer(job->serial),
              sql_text(job_status_name(job->status)), sql_integer(job->attempt),
              sql_integer(job->losses), sql_integer(job->last_event),
              sql_optional_time(job->started_at), sql_optional_text(job->progress),
              sql_integer(lease_until), checksum_of(job), sql_integer(job_is_tiny(job)));
}

void rows_end_job(store_session *session, job_record *job, const store_outcome *outcome)
{
    const job_payload *result = &outcome->result;
    rows_discard_blob(session, job->payload.blob);
    rows_discard_blob(session, job->checkpoint.blob);
    job->checkpoint = (job_checkpoint){0};
    job_payload_free(&job->payload);
    job->payload = (job_payload){.text_size = result->text_size, .data_size = result->data_size};
    memcpy(job->payload.blob, result->blob, sizeof result->blob);
    job->status = outcome->status;
    job->error = outcome->error;
    job->finished_at = session->now;
    sql_defer(session, SQL_END_JOB, sql_integer(job->serial),
              sql_text(job_status_name(job->status)), sql_integer(job->finished_at),
              sql_integer(job->last_event), sql_optional_text(job->progress),
              sql_optional_text(job->error.code), sql_optional_text(job->error.detail),
              sql_size(result->text_size), sql_size(result->data_size),
              sql_optional_text(result->blob), rows_inline_payload(result), rows_sums(result),
              job->damaged ? sql_integer(0) : checksum_of(job));
    rows_announce(session, job->id, NEWS_ENDED);
}

bool rows_write_off(store_session *session, job_record *job)
{
    if (job->damaged)
        rows_end_job(session, job, &(store_outcome){.status = JOB_FAILED, .error = DAMAGE});
    return job->damaged;
}

void rows_announce(store_session *session, const char *id, store_news news)
{
    if (store_is_shared(session->store))
        api_buffer_printf(&session->news, "%c%-*s", (char)news, JOB_ID_SIZE - 1, id);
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
