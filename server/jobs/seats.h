/* Which jobs may run beside which. A running job has a seat, of one of three kinds:
 *
 * - A worker's, of which there are --workers.
 * - A guest's, for a short job while every worker is busy. Its owner must have no job running that
 *   is about as small, so no flood of one key's jobs can take these too.
 * - A tiny job's. These end in less time than a commit takes, so many are claimed at once.
 *
 * Only the scribe's thread comes here. */
#ifndef JACOBID_JOBS_SEATS_H
#define JACOBID_JOBS_SEATS_H

#include <sys/queue.h>

#include "server/store/job.h"

enum {
    GUEST_SEATS = 8,
    GUEST_SEATS_AN_OWNER = 4,
    GUEST_ORDER = 512,
    GUEST_MEMORY = 256 << 20,
    TINY_SEATS = 128
};

/* From the longest jobs to the shortest. */
typedef enum seat_kind {
    SEAT_WORKER,
    SEAT_GUEST,
    SEAT_TINY,
    SEAT_KINDS,
} seat_kind;

typedef struct job_seat {
    seat_kind kind;
    char owner[JOB_OWNER_SIZE];
    bool passed; /* It was taken while the present waiter waited. */
    size_t n, memory;
    size_t round; /* In which a tiny job gets a thread. An owner has one job in each. */
    LIST_ENTRY(job_seat) link;
} job_seat;

typedef struct seat_plan {
    size_t free[SEAT_KINDS];
    LIST_HEAD(, job_seat) taken;
    size_t round;             /* The latest in which a tiny job has ended. */
    char waiter[JOB_ID_SIZE]; /* The last job whose turn found too little memory. */
    size_t wanted;            /* What it takes, if it is known to be waiting still; else 0. */
} seat_plan;

void seats_init(seat_plan *plan, size_t workers);
void seats_take(seat_plan *plan, job_seat *seat, seat_kind kind, const job_record *job,
                size_t memory);
void seats_leave(seat_plan *plan, job_seat *seat);

bool seats_welcome_guest(const seat_plan *plan, const job_record *job);

/* Notes that it is this job's turn, and that it must wait for memory. */
void seats_make_wait(seat_plan *plan, const job_record *job, size_t memory);

/* Whether a job of this kind may pass the waiter, when `unused` bytes of memory are free. */
bool seats_let_pass(const seat_plan *plan, seat_kind kind, size_t unused);

#endif
