/* Payloads. A small one rides in its job's row and shares that commit. A large one is a blob. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/store/rows.h"

enum {
    MAX_INLINE_BYTES = 40 << 10
};

store_status store_payload_write(job_store *store, const char *id, int64_t attempt,
                                 const char *text, const void *data, job_payload *payload)
{
    size_t size = payload->text_size + payload->data_size;
    bool in_row = size <= MAX_INLINE_BYTES;
    /* A small result takes the place of its request, so it needs no new room. */
    bool needs_room = !in_row || attempt == 0;
    if (needs_room && store->backend->has_room && !store->backend->has_room(store, size, in_row))
        return STORE_DISK_FULL;
    if (in_row) {
        if (!(payload->bytes = malloc(size)))
            return STORE_UNAVAILABLE;
        memcpy(payload->bytes, text, payload->text_size);
        memcpy(payload->bytes + payload->text_size, data, payload->data_size);
        return STORE_OK;
    }
    snprintf(payload->blob, sizeof payload->blob, "%s-%" PRId64, id, attempt);
    struct iovec parts[2] = {{(void *)text, payload->text_size},
                             {(void *)data, payload->data_size}};
    store_session *session = session_take_for_blob(store);
    if (!session->fault)
        store->backend->write_blob(session, payload->blob, parts);
    return session_return(session, STORE_OK);
}

store_status store_payload_read(job_store *store, const job_payload *payload, size_t offset,
                                size_t size, void *destination)
{
    size_t total = payload->text_size + payload->data_size;
    if (offset > total || size > total - offset || (!payload->bytes && !*payload->blob))
        return STORE_FAILED;
    if (payload->bytes) {
        memcpy(destination, payload->bytes + offset, size);
        return STORE_OK;
    }
    store_session *session = session_take_for_blob(store);
    bool found = !session->fault &&
                 store->backend->read_blob(session, payload->blob, offset, size, destination);
    return session_return(session, found ? STORE_OK : STORE_NOT_FOUND);
}

void store_payload_discard(job_store *store, const job_payload *payload)
{
    if (!*payload->blob)
        return;
    store_session *session = session_take_for_blob(store);
    if (!rows_blob_in_use(session, payload->blob))
        store->backend->remove_blob(session, payload->blob);
    session_return(session, STORE_OK);
}

store_status store_sweep_blobs(job_store *store, double age_seconds)
{
    store_session *session = session_take_for_blob(store);
    if (!session->fault)
        store->backend->sweep_blobs(session, age_seconds);
    return session_return(session, STORE_OK);
}
