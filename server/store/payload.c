/* Payloads. A small one rides in its job's row and shares that commit. A large one is a blob. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "server/store/checksum.h"
#include "server/store/rows.h"
#include "server/support/log.h"

/* A blob is read and checked in windows, which suit the cache and the shared store's chunks. */
enum {
    MAX_INLINE_BYTES = 40 << 10,
    WINDOW_BYTES = 1 << 20
};

static store_status write_inline(const struct iovec parts[2], job_payload *payload)
{
    if (!(payload->bytes = malloc(job_payload_size(payload))))
        return STORE_UNAVAILABLE;
    memcpy(payload->bytes, parts[0].iov_base, parts[0].iov_len);
    if (parts[1].iov_len)
        memcpy(payload->bytes + parts[0].iov_len, parts[1].iov_base, parts[1].iov_len);
    return STORE_OK;
}

static store_status write_blob(job_store *store, const struct iovec parts[2], const char *name)
{
    store_session *session = session_take_for_blob(store);
    if (!session->fault)
        store->backend->write_blob(session, name, parts, 2);
    return session_return(session, STORE_OK);
}

bool store_fits_in_row(size_t size)
{
    return size <= MAX_INLINE_BYTES;
}

store_status store_payload_write(job_store *store, const char *id, int64_t attempt,
                                 const char *text, const void *data, job_payload *payload)
{
    size_t size = job_payload_size(payload);
    bool in_row = store_fits_in_row(size);
    /* A small result takes the place of its request, so it needs no new room. */
    bool needs_room = !in_row || attempt == 0;
    if (needs_room && store->backend->has_room && !store->backend->has_room(store, size, in_row))
        return STORE_DISK_FULL;
    if (!in_row)
        snprintf(payload->blob, sizeof payload->blob, "%s-%" PRId64, id, attempt);

    struct iovec parts[2] = {{(void *)text, payload->text_size},
                             {(void *)data, payload->data_size}};
    store_status status = STORE_UNAVAILABLE;
    payload->sums = malloc(checksum_sums_size(payload));
    if (payload->sums && checksum_pieces(parts, payload->sums))
        status = in_row ? write_inline(parts, payload) : write_blob(store, parts, payload->blob);
    if (status != STORE_OK)
        job_payload_free(payload);
    return status;
}

/* `bytes` are whole pieces of the payload, from `start` on. */
static bool is_intact(const job_payload *payload, const char *bytes, size_t start, size_t size)
{
    if (!payload->sums)
        return payload->unsealed;
    return checksum_pieces_match(bytes, size, payload->sums + start / CHECKSUM_PIECE);
}

static store_status report_damage(const job_payload *payload, const char *what)
{
    log_error("store: %s%s %s", *payload->blob ? "blob " : "the payload in a job's row",
              payload->blob, what);
    return STORE_DAMAGED;
}

static store_status read_inline(const job_payload *payload, size_t offset, size_t size,
                                char *destination)
{
    if (!payload->bytes || !is_intact(payload, payload->bytes, 0, job_payload_size(payload)))
        return report_damage(payload, "fails its checksum");
    memcpy(destination, payload->bytes + offset, size);
    return STORE_OK;
}

static store_status read_window(store_session *session, const job_payload *payload, size_t start,
                                size_t size, char *window)
{
    if (!session->store->backend->read_blob(session, payload->blob, start, size, window)) {
        if (!rows_blob_in_use(session, payload->blob))
            return STORE_NOT_FOUND;
        return session->fault ? session->fault : report_damage(payload, "is missing or cut short");
    }
    return is_intact(payload, window, start, size) ? STORE_OK
                                                   : report_damage(payload, "fails its checksum");
}

static store_status read_blob(job_store *store, const job_payload *payload, size_t offset,
                              size_t size, char *destination)
{
    size_t first = offset - offset % CHECKSUM_PIECE;
    size_t last =
        MIN(howmany(offset + size, CHECKSUM_PIECE) * CHECKSUM_PIECE, job_payload_size(payload));
    char *window = malloc(MIN(last - first, WINDOW_BYTES));
    if (!window)
        return STORE_UNAVAILABLE;
    store_session *session = session_take_for_blob(store);
    store_status status = session->fault;
    for (size_t start = first, end; start < last && status == STORE_OK; start = end) {
        end = MIN(start - start % WINDOW_BYTES + WINDOW_BYTES, last);
        status = read_window(session, payload, start, end - start, window);
        size_t from = MAX(start, offset), to = MIN(end, offset + size);
        if (status == STORE_OK)
            memcpy(destination + (from - offset), window + (from - start), to - from);
    }
    free(window);
    return session_return(session, status);
}

store_status store_payload_read(job_store *store, const job_payload *payload, size_t offset,
                                size_t size, void *destination)
{
    size_t total = job_payload_size(payload);
    if (offset > total || size > total - offset)
        return STORE_FAILED;
    if (size == 0)
        return STORE_OK;
    return *payload->blob ? read_blob(store, payload, offset, size, destination)
                          : read_inline(payload, offset, size, destination);
}

void store_blob_discard(job_store *store, const char *blob)
{
    if (!*blob)
        return;
    store_session *session = session_take_for_blob(store);
    if (!rows_blob_in_use(session, blob))
        store->backend->remove_blob(session, blob);
    session_return(session, STORE_OK);
}

void store_payload_discard(job_store *store, const job_payload *payload)
{
    store_blob_discard(store, payload->blob);
}

store_status store_sweep_blobs(job_store *store, double age_seconds)
{
    store_session *session = session_take_for_blob(store);
    if (!session->fault)
        store->backend->sweep_blobs(session, age_seconds);
    return session_return(session, STORE_OK);
}
