/* The checksums of rows and payloads, all XXH3. What they cover is part of the store's format.
 *
 * A payload has one for each piece, so that a reader of a few numbers need not fetch them all. */
#ifndef JACOBID_STORE_CHECKSUM_H
#define JACOBID_STORE_CHECKSUM_H

#include <sys/uio.h>

#include "server/store/job.h"

enum {
    CHECKSUM_PIECE = 64 << 10
};

int64_t checksum_job(const job_record *job);
int64_t checksum_event(const char *job_id, const job_event *event);

/* The bytes of a payload's `sums`. */
size_t checksum_sums_size(const job_payload *payload);

/* Fills `sums` for the two parts laid end to end. Returns false without memory. */
bool checksum_pieces(const struct iovec parts[2], uint64_t *sums);

/* `bytes` begin where a piece does, and end where one does. */
bool checksum_pieces_match(const char *bytes, size_t size, const uint64_t *sums);

/* One sum for a blob that is only ever read whole. Returns false without memory. */
bool checksum_whole(const char *name, const struct iovec *parts, size_t count, uint64_t *sum);

#endif
