/* Takes queued jobs from the store for the seats that are free. Owners take turns for each kind of
 * seat, and within an owner's jobs the oldest goes first. Only the scribe's thread comes here. */
#ifndef JACOBID_JOBS_CLAIMS_H
#define JACOBID_JOBS_CLAIMS_H

#include "server/jobs/attempt.h"

enum {
    MAX_CLAIMS = 128
};

/* Each is a circle of owners with a turn of its own. */
typedef enum claim_line {
    LINE_WORKERS,
    LINE_PASSERS, /* For workers' seats too, while the job whose turn it is waits for memory. */
    LINE_GUESTS,
    LINE_TINY,
    LINE_COUNT,
} claim_line;

typedef struct job_claims {
    job_service *service;
    const attempt_owner *owner;
    seat_plan seats;
    char last_owner[LINE_COUNT][JOB_OWNER_SIZE];
    double next_guest_search;
    atomic_bool search_owed; /* One was put off, so another round is due. */

    /* What has been claimed waits here for its commit. */
    size_t count;
    job_attempt *attempts[MAX_CLAIMS];
    job_record records[MAX_CLAIMS];
} job_claims;

void claims_make(job_claims *claims, store_session *session);

/* Undoes them, for a transaction that has failed. */
void claims_forget(job_claims *claims);

void claims_vacate(job_claims *claims, job_attempt *attempt);

#endif
