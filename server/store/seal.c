/* Checksums for what format 1 stored. Reading a whole store can take hours, so the migration leaves
 * it to these small steps, each of one commit. Any replica may take them, and stop at any time. */
#include <stdlib.h>
#include <sys/param.h>

#include "server/store/checksum.h"
#include "server/store/rows.h"

enum {
    JOBS_A_STEP = 32,
    BYTES_A_STEP = 64 << 20,
    READ_BYTES = 16 * CHECKSUM_PIECE
};

typedef struct sealing {
    job_record jobs[JOBS_A_STEP];
    size_t summed;
    char bytes[READ_BYTES];
} sealing;

/* A payload that is already lost gets no sums, and so reads as damaged from then on. */
static store_status sum_payload(job_store *store, job_payload *payload, char *bytes)
{
    size_t total = job_payload_size(payload);
    if (payload->sums || total == 0)
        return STORE_OK;
    uint64_t *sums = malloc(checksum_sums_size(payload));
    store_status status = sums ? STORE_OK : STORE_UNAVAILABLE;
    for (size_t start = 0; start < total && status == STORE_OK; start += READ_BYTES) {
        struct iovec parts[2] = {{bytes, MIN(total - start, READ_BYTES)}, {NULL, 0}};
        status = store_payload_read(store, payload, start, parts[0].iov_len, bytes);
        if (status == STORE_OK)
            checksum_pieces(parts, sums + start / CHECKSUM_PIECE);
    }
    if (status == STORE_OK)
        payload->sums = sums;
    else
        free(sums);
    return status == STORE_DAMAGED || status == STORE_NOT_FOUND ? STORE_OK : status;
}

typedef struct event_sum {
    int64_t id, checksum;
} event_sum;

typedef struct event_sums {
    const job_record *job;
    api_buffer list;
} event_sums;

static void sum_event(void *context, const sql_value *columns)
{
    event_sums *sums = context;
    job_event event;
    rows_decode_event(sums->job, columns, &event);
    event_sum sum = {event.id, checksum_event(sums->job->id, &event)};
    api_buffer_append(&sums->list, &sum, sizeof sum);
}

static void seal_events(store_session *session, const job_record *job)
{
    event_sums sums = {job, {.cap = SIZE_MAX}};
    sql_query(session, SQL_READ_EVENTS, sum_event, &sums, sql_integer(job->serial), sql_integer(0),
              sql_integer(job->last_event), sql_integer(INT64_MAX));
    if (sums.list.failed)
        session_fail(session, STORE_UNAVAILABLE, "out of memory");
    const event_sum *list = (const void *)sums.list.data;
    for (size_t k = 0; k < sums.list.size / sizeof *list; k++)
        sql_defer(session, SQL_SEAL_EVENT, sql_integer(job->serial), sql_integer(list[k].id),
                  sql_integer(list[k].checksum));
    api_buffer_free(&sums.list);
}

/* A job that has ended since it was read has another payload now, and waits for the next step. */
static void seal_jobs(store_session *session, void *context)
{
    sealing *step = context;
    for (job_record *read = step->jobs; read < step->jobs + step->summed; read++) {
        job_record job;
        if (rows_write_off(session, read) || !rows_lock_job(session, read->id, &job) ||
            !job.unsealed || job_has_ended(&job) != job_has_ended(read))
            continue;
        seal_events(session, &job);
        sql_defer(session, SQL_SEAL_JOB, sql_integer(job.serial), rows_sums(&read->payload),
                  sql_integer(checksum_job(&job)));
    }
}

store_status store_seal_some(job_store *store, bool *done)
{
    sealing *step = malloc(sizeof *step);
    if (!step)
        return STORE_UNAVAILABLE;
    job_rows rows = {session_take(store), step->jobs, 0};
    sql_query(rows.session, SQL_READ_UNSEALED, rows_collect_job, &rows, sql_size(JOBS_A_STEP));
    store_status status = session_return(rows.session, STORE_OK);
    *done = status == STORE_OK && rows.count == 0;

    step->summed = 0;
    for (size_t bytes = 0;
         status == STORE_OK && step->summed < rows.count && bytes < BYTES_A_STEP;) {
        job_payload *payload = &step->jobs[step->summed++].payload;
        status = sum_payload(store, payload, step->bytes);
        bytes += job_payload_size(payload);
    }
    if (status == STORE_OK && step->summed)
        status = store_transact(store, seal_jobs, step);
    for (size_t k = 0; k < rows.count; k++)
        job_payload_free(&step->jobs[k].payload);
    free(step);
    return status;
}
