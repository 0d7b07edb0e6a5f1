/* One attempt at a job, shared by the worker that solves it and the scribe that writes it down.
 *
 * The worker never waits for a commit. It leaves events and at last an outcome here, and one
 * reusable write carries whatever there is to the store, until the store has it or refuses it. */
#ifndef JACOBID_JOBS_ATTEMPT_H
#define JACOBID_JOBS_ATTEMPT_H

#include "server/jobs/seats.h"
#include "server/jobs/service.h"
#include "server/support/pool.h"

typedef struct job_attempt job_attempt;

/* Both are called once, in this order, on the scribe's thread. */
typedef struct attempt_owner {
    void (*vacate)(void *context, job_attempt *attempt); /* The worker is done with it. */
    void (*retire)(void *context, job_attempt *attempt); /* So is the store: free it. */
    void *context;
} attempt_owner;

typedef enum attempt_report {
    REPORT_PROGRESS,
    REPORT_OUTCOME,
    REPORT_HAND_BACK,
} attempt_report;

struct job_attempt {
    job_service *service;
    const attempt_owner *owner;
    job_record job;
    job_seat seat;
    pool_task task;
    LIST_ENTRY(job_attempt) link;
    atomic_bool stop;               /* Nothing that the worker finds will be used. */
    atomic_bool resumable;          /* The solver has offered a checkpoint. */
    atomic_bool leaving;            /* The worker is to stop at its next one. */
    atomic_bool checkpoint_pending; /* One has been written, and not yet committed. */

    /* The worker's, until it calls attempt_end(). */
    size_t memory;
    store_outcome outcome;        /* JOB_QUEUED hands the job back. */
    double give_up_at;            /* On a full disk. */
    char note[SERVICE_NOTE_SIZE]; /* For the log. */

    pthread_mutex_t mutex; /* Guards this paragraph. */
    api_buffer fresh_events;
    size_t fresh_count;
    job_checkpoint fresh_checkpoint;
    bool ended, recalled;
    bool posted, changed; /* `write` is with the scribe; there is news that it has not seen. */
    double next_report;

    /* The scribe's. */
    scribe_write write;
    attempt_report report;
    api_buffer unsaved_texts;
    store_events unsaved;
    job_checkpoint unsaved_checkpoint;
    job_record ending; /* The job as the outcome has left it. */
    bool vacated;
    bool settled; /* The store wants nothing more. */
};

/* NULL without memory. */
job_attempt *attempt_create(job_service *service, const attempt_owner *owner);
void attempt_free(job_attempt *attempt);

/* Takes over the claimed job, with its payload. */
void attempt_begin(job_attempt *attempt, const job_record *job);

/* For the worker. After attempt_end() it must not touch the attempt. An event's `data` is
 * JSON that fits JOB_EVENT_SIZE. A checkpoint may be added while none is pending. */
void attempt_add_event(job_attempt *attempt, const char *name, const char *data);
void attempt_add_checkpoint(job_attempt *attempt, const job_checkpoint *checkpoint);
void attempt_fail(job_attempt *attempt, const api_error *error);
void attempt_end(job_attempt *attempt);

/* Hands the job back without waiting for the worker to notice. */
void attempt_recall(job_attempt *attempt);

/* Reports if a lease or a failed write is due. */
void attempt_tick(job_attempt *attempt, double now);

#endif
