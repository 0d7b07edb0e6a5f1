/* A running job's checkpoint: a blob of the solver's bytes, and then a trailer that vouches for
 * them. The row's checksum leaves it out, so that damage to it costs only the work that it held. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/store/checksum.h"
#include "server/store/rows.h"

typedef struct checkpoint_trailer {
    double seconds;
    uint64_t sum; /* Of the blob's name, the bytes and `seconds`. */
} checkpoint_trailer;

/* The last of the parts is the trailer, without its sum. */
static store_status write_parts(job_store *store, const char *name, struct iovec *parts,
                                size_t count)
{
    struct iovec *last = &parts[count - 1];
    checkpoint_trailer *trailer = last->iov_base;
    if (!checksum_whole(name, parts, count, &trailer->sum))
        return STORE_UNAVAILABLE;
    last->iov_len = sizeof *trailer;
    store_session *session = session_take_for_blob(store);
    if (!session->fault)
        store->backend->write_blob(session, name, parts, count);
    return session_return(session, STORE_OK);
}

store_status store_checkpoint_write(job_store *store, const job_record *job, int number,
                                    const struct iovec *pieces, size_t count, double seconds,
                                    job_checkpoint *checkpoint)
{
    *checkpoint = (job_checkpoint){0};
    snprintf(checkpoint->blob, sizeof checkpoint->blob, "%s-%" PRId32 "-%d", job->id,
             (int32_t)job->attempt, number);
    for (size_t k = 0; k < count; k++)
        checkpoint->size += pieces[k].iov_len;
    /* It must not take the room that the result will need. */
    if (store->backend->has_room && !store->backend->has_room(store, 2 * checkpoint->size, false))
        return STORE_DISK_FULL;

    struct iovec *parts = calloc(count + 1, sizeof *parts);
    if (!parts)
        return STORE_UNAVAILABLE;
    checkpoint_trailer trailer = {.seconds = seconds};
    memcpy(parts, pieces, count * sizeof *parts);
    parts[count] = (struct iovec){&trailer, sizeof trailer.seconds};
    store_status status = write_parts(store, checkpoint->blob, parts, count + 1);
    free(parts);
    return status;
}

store_status store_checkpoint_read(job_store *store, const job_checkpoint *checkpoint, void *bytes,
                                   double *seconds)
{
    const char *name = checkpoint->blob;
    checkpoint_trailer trailer;
    store_session *session = session_take_for_blob(store);
    bool whole = !session->fault &&
                 store->backend->read_blob(session, name, checkpoint->size, sizeof trailer,
                                           (char *)&trailer) &&
                 store->backend->read_blob(session, name, 0, checkpoint->size, bytes);
    store_status status = session_return(session, STORE_OK);
    if (status != STORE_OK || !whole)
        return status != STORE_OK ? status : STORE_DAMAGED;

    struct iovec parts[] = {{bytes, checkpoint->size}, {&trailer, sizeof trailer.seconds}};
    uint64_t sum;
    if (!checksum_whole(name, parts, COUNT_OF(parts), &sum))
        return STORE_UNAVAILABLE;
    if (sum != trailer.sum)
        return STORE_DAMAGED;
    *seconds = trailer.seconds;
    return STORE_OK;
}
