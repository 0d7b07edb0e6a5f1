#include "server/jobs/seats.h"

#include <string.h>
#include <sys/param.h>

void seats_init(seat_plan *plan, size_t workers)
{
    *plan = (seat_plan){0};
    if (workers) {
        plan->free[SEAT_WORKER] = workers;
        plan->free[SEAT_GUEST] = GUEST_SEATS;
        plan->free[SEAT_TINY] = TINY_SEATS;
    }
}

/* The newest seats come first. */
static size_t next_round(const seat_plan *plan, const char *owner)
{
    for (const job_seat *seat = LIST_FIRST(&plan->taken); seat; seat = LIST_NEXT(seat, link))
        if (seat->kind == SEAT_TINY && strcmp(seat->owner, owner) == 0)
            return MAX(seat->round + 1, plan->round);
    return plan->round;
}

void seats_take(seat_plan *plan, job_seat *seat, seat_kind kind, const job_record *job,
                size_t memory)
{
    *seat = (job_seat){.kind = kind, .n = job->n, .memory = memory, .passed = true};
    if (kind == SEAT_TINY)
        seat->round = next_round(plan, job->owner);
    memcpy(seat->owner, job->owner, sizeof seat->owner);
    LIST_INSERT_HEAD(&plan->taken, seat, link);
    plan->free[kind]--;
}

void seats_leave(seat_plan *plan, job_seat *seat)
{
    LIST_REMOVE(seat, link);
    plan->free[seat->kind]++;
    plan->round = MAX(plan->round, seat->round);
}

static bool is_clearly_smaller(const job_record *job, const job_seat *seat)
{
    return 4 * job->n <= 3 * seat->n || job->memory <= seat->memory / 4 * 3;
}

bool seats_welcome_guest(const seat_plan *plan, const job_record *job)
{
    size_t guests = 0;
    for (const job_seat *seat = LIST_FIRST(&plan->taken); seat; seat = LIST_NEXT(seat, link)) {
        if (seat->kind == SEAT_TINY || strcmp(seat->owner, job->owner) != 0)
            continue;
        if (!is_clearly_smaller(job, seat))
            return false;
        guests += seat->kind == SEAT_GUEST;
    }
    return guests < GUEST_SEATS_AN_OWNER;
}

void seats_make_wait(seat_plan *plan, const job_record *job, size_t memory)
{
    plan->wanted = memory;
    if (strcmp(plan->waiter, job->id) == 0)
        return;
    memcpy(plan->waiter, job->id, sizeof plan->waiter);
    for (job_seat *seat = LIST_FIRST(&plan->taken); seat; seat = LIST_NEXT(seat, link))
        seat->passed = false;
}

/* Others pass for as long as the waiter would not fit anyway: not even without all that have passed
 * it and are no longer than they. So it waits for the jobs that were there before it, and then for
 * one job of each kind at most. */
bool seats_let_pass(const seat_plan *plan, seat_kind kind, size_t unused)
{
    size_t within_reach = unused;
    for (const job_seat *seat = LIST_FIRST(&plan->taken); seat; seat = LIST_NEXT(seat, link))
        if (seat->passed && seat->kind >= kind)
            within_reach += seat->memory;
    return !plan->wanted || within_reach < plan->wanted;
}
