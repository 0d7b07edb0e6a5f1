#include "server/store/checksum.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <xxhash.h>

#include "server/support/text.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "stored integers are little-endian");

/* Each text is hashed with the hash so far as its seed. NULL counts as empty. */
static int64_t sum_fields(const int64_t *numbers, size_t number_count, const char *const *texts,
                          size_t text_count)
{
    uint64_t sum = XXH3_64bits(numbers, number_count * sizeof *numbers);
    for (size_t k = 0; k < text_count; k++) {
        const char *text = texts[k] ? texts[k] : "";
        sum = XXH3_64bits_withSeed(text, strlen(text), sum);
    }
    return (int64_t)sum;
}

int64_t checksum_job(const job_record *job)
{
    const job_payload *payload = &job->payload;
    const int64_t numbers[] = {job->status,
                               (int64_t)job->n,
                               (int64_t)job->memory,
                               job->attempt,
                               job->losses,
                               job->last_event,
                               job->created_at,
                               job->started_at,
                               job->finished_at,
                               (int64_t)payload->text_size,
                               (int64_t)payload->data_size};
    const char *const texts[] = {job->id,         job->owner,        job->progress,
                                 job->error.code, job->error.detail, payload->blob};
    return sum_fields(numbers, COUNT_OF(numbers), texts, COUNT_OF(texts));
}

int64_t checksum_event(const char *job_id, const job_event *event)
{
    const int64_t numbers[] = {event->id, event->kind, event->attempt, event->time};
    const char *const texts[] = {job_id, event->name, event->data};
    return sum_fields(numbers, COUNT_OF(numbers), texts, COUNT_OF(texts));
}

size_t checksum_sums_size(const job_payload *payload)
{
    return howmany(job_payload_size(payload), CHECKSUM_PIECE) * sizeof *payload->sums;
}

/* The piece that has the first part's last `head` bytes and the second part's first `tail`. */
static bool sum_seam(const struct iovec parts[2], size_t head, size_t tail, uint64_t *sum)
{
    char *piece = malloc(head + tail);
    if (!piece)
        return false;
    memcpy(piece, (const char *)parts[0].iov_base + parts[0].iov_len - head, head);
    memcpy(piece + head, parts[1].iov_base, tail);
    *sum = XXH3_64bits(piece, head + tail);
    free(piece);
    return true;
}

bool checksum_pieces(const struct iovec parts[2], uint64_t *sums)
{
    size_t seam = parts[0].iov_len, total = seam + parts[1].iov_len;
    for (size_t start = 0; start < total; start += CHECKSUM_PIECE, sums++) {
        size_t size = MIN(total - start, CHECKSUM_PIECE);
        if (start + size <= seam)
            *sums = XXH3_64bits((const char *)parts[0].iov_base + start, size);
        else if (start >= seam)
            *sums = XXH3_64bits((const char *)parts[1].iov_base + (start - seam), size);
        else if (!sum_seam(parts, seam - start, start + size - seam, sums))
            return false;
    }
    return true;
}

bool checksum_pieces_match(const char *bytes, size_t size, const uint64_t *sums)
{
    for (size_t start = 0; start < size; start += CHECKSUM_PIECE, sums++)
        if (XXH3_64bits(bytes + start, MIN(size - start, CHECKSUM_PIECE)) != *sums)
            return false;
    return true;
}

bool checksum_whole(const char *name, const struct iovec *parts, size_t count, uint64_t *sum)
{
    XXH3_state_t *state = XXH3_createState();
    if (!state)
        return false;
    XXH3_64bits_reset(state);
    XXH3_64bits_update(state, name, strlen(name) + 1);
    for (size_t k = 0; k < count; k++)
        XXH3_64bits_update(state, parts[k].iov_base, parts[k].iov_len);
    *sum = XXH3_64bits_digest(state);
    XXH3_freeState(state);
    return true;
}
