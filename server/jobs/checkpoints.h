/* A worker's checkpoints: the one that its attempt resumes from, and those that it leaves.
 *
 * The worker writes the blob itself, while the solver stands still. The scribe then names it in the
 * job's row, in one commit with the events that led up to it. No failure here fails the job. */
#ifndef JACOBID_JOBS_CHECKPOINTS_H
#define JACOBID_JOBS_CHECKPOINTS_H

#include "server/jobs/attempt.h"
#include "server/jobs/pace.h"

/* Starts as all zeros but for `attempt` and the interval. Its times are the attempt's seconds of
 * work. */
typedef struct job_checkpoints {
    job_attempt *attempt;
    struct iovec resumed;   /* From malloc. Empty for a fresh start. */
    double earlier_seconds; /* The work that it holds. */
    checkpoint_pace pace;
    size_t size; /* Of the last one that the solver offered. */
    int count;
} job_checkpoints;

/* Reads the job's checkpoint, if it has a sound one that fits into `room` bytes. Only
 * STORE_UNAVAILABLE is worth another try. */
store_status checkpoints_load(job_checkpoints *checkpoints, size_t room);

bool checkpoints_due(job_checkpoints *checkpoints, double now);

/* It passes over one that turns out too large to be due. */
void checkpoints_save(job_checkpoints *checkpoints, const struct iovec *pieces, size_t count,
                      double now);

void checkpoints_free(job_checkpoints *checkpoints);

#endif
