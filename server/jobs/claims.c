#include "server/jobs/claims.h"

#include <string.h>
#include <sys/param.h>

#include "server/support/clock.h"

/* The search for guests reads through the queue, so it is not made at every commit. */
static const double GUEST_SEARCH_SECONDS = 0.05;

enum {
    TINY_STEP = 32,
    MAX_OWNERS_A_SEARCH = 64
};

static const struct {
    seat_kind seat;
    store_pick pick;
} lines[LINE_COUNT] = {
    [LINE_WORKERS] = {SEAT_WORKER, PICK_OLDEST},
    [LINE_PASSERS] = {SEAT_WORKER, PICK_OLDEST},
    [LINE_GUESTS] = {SEAT_GUEST, PICK_SMALLEST},
    [LINE_TINY] = {SEAT_TINY, PICK_TINY},
};

/* One owner's turn in a line. */
typedef struct claim_turn {
    job_claims *claims;
    claim_line line;
    bool found; /* Whether anyone had a job. If so, this is who: */
    char owner[JOB_OWNER_SIZE];
    size_t claimed;
} claim_turn;

static void count_busy_workers(job_claims *claims)
{
    job_service *service = claims->service;
    service->busy_workers = service->config->workers - claims->seats.free[SEAT_WORKER];
}

/* A job that resumes holds its checkpoint too, unless the two could never fit. */
static size_t memory_to_run(const memory_budget *memory, const job_record *job)
{
    bool fit =
        job->memory <= memory->capacity && job->checkpoint.size <= memory->capacity - job->memory;
    return job->memory + (fit ? job->checkpoint.size : 0);
}

static bool accept_job(void *context, const job_record *job)
{
    claim_turn *turn = context;
    job_claims *claims = turn->claims;
    memory_budget *memory = &claims->service->memory;
    turn->found = true;
    memcpy(turn->owner, job->owner, sizeof turn->owner);
    if (turn->line == LINE_GUESTS && !seats_welcome_guest(&claims->seats, job))
        return false;
    job_attempt *attempt = attempt_create(claims->service, claims->owner);
    if (!attempt)
        return false;
    size_t needed = memory_to_run(memory, job);
    /* One that can never fit is taken with no memory, so that the worker fails it. */
    if (needed <= memory->capacity && !budget_reserve(memory, &attempt->memory, needed)) {
        if (turn->line == LINE_WORKERS)
            seats_make_wait(&claims->seats, job, needed);
        attempt_free(attempt);
        return false;
    }
    seats_take(&claims->seats, &attempt->seat, lines[turn->line].seat, job, needed);
    claims->attempts[claims->count++] = attempt;
    return true;
}

static size_t room_in(const job_claims *claims, claim_line line)
{
    seat_kind kind = lines[line].seat;
    if (claims->service->draining ||
        !seats_let_pass(&claims->seats, kind, budget_unused(&claims->service->memory)))
        return 0;
    return MIN(claims->seats.free[kind], MAX_CLAIMS - claims->count);
}

static size_t most_memory(const job_service *service, claim_line line)
{
    if (line == LINE_PASSERS)
        return budget_unused(&service->memory);
    if (line == LINE_GUESTS)
        return MIN(budget_unused(&service->memory), GUEST_MEMORY);
    /* What is too large here is left for other replicas, if there can be any. */
    return store_is_shared(service->store) ? service->memory.capacity : SIZE_MAX;
}

static claim_turn give_turn(job_claims *claims, store_session *session, claim_line line,
                            size_t limit)
{
    claim_turn turn = {.claims = claims, .line = line};
    store_claim_rules rules = {
        .lease_seconds = claims->service->config->lease,
        .pick = lines[line].pick,
        .max_memory = most_memory(claims->service, line),
        .max_n = line == LINE_GUESTS ? GUEST_ORDER : SIZE_MAX,
        .last_owner = claims->last_owner[line],
        .accept = accept_job,
        .context = &turn,
    };
    turn.claimed = store_claim(session, &rules, claims->records + claims->count, limit);
    /* A job that waits for memory keeps its turn. */
    if (turn.claimed || (turn.found && line != LINE_WORKERS))
        memcpy(claims->last_owner[line], turn.owner, sizeof turn.owner);
    return turn;
}

static void fill_workers(job_claims *claims, store_session *session, claim_line line)
{
    while (room_in(claims, line) && give_turn(claims, session, line, 1).claimed)
        ;
}

static void fill_tiny(job_claims *claims, store_session *session)
{
    for (size_t limit; (limit = MIN(room_in(claims, LINE_TINY), TINY_STEP));) {
        char before[JOB_OWNER_SIZE];
        memcpy(before, claims->last_owner[LINE_TINY], sizeof before);
        claim_turn turn = give_turn(claims, session, LINE_TINY, limit);
        bool nobody_else = strcmp(turn.owner, before) == 0;
        if (!turn.claimed || (nobody_else && turn.claimed < limit))
            return;
    }
}

/* Goes round the owners until it meets one that it has turned away. */
static void fill_guests(job_claims *claims, store_session *session)
{
    double began = clock_seconds();
    claims->search_owed = began < claims->next_guest_search;
    if (began < claims->next_guest_search)
        return;
    claim_turn first_refused = {0};
    for (size_t k = 0; k < MAX_OWNERS_A_SEARCH && room_in(claims, LINE_GUESTS); k++) {
        claim_turn turn = give_turn(claims, session, LINE_GUESTS, 1);
        if (!turn.found || (first_refused.found && strcmp(turn.owner, first_refused.owner) == 0))
            break;
        if (!turn.claimed && !first_refused.found)
            first_refused = turn;
    }
    double now = clock_seconds();
    claims->next_guest_search = now + MAX(GUEST_SEARCH_SECONDS, 10 * (now - began));
}

void claims_make(job_claims *claims, store_session *session)
{
    claims->seats.wanted = 0;
    claims->search_owed = false;
    fill_workers(claims, session, LINE_WORKERS);
    if (claims->seats.wanted)
        fill_workers(claims, session, LINE_PASSERS);
    if (!claims->seats.free[SEAT_WORKER] || claims->seats.wanted)
        fill_guests(claims, session);
    fill_tiny(claims, session);
    claims->service->awaits_memory = claims->seats.wanted > 0;
    count_busy_workers(claims);
}

void claims_forget(job_claims *claims)
{
    for (size_t k = 0; k < claims->count; k++) {
        claims_vacate(claims, claims->attempts[k]);
        attempt_free(claims->attempts[k]);
        job_payload_free(&claims->records[k].payload);
    }
    claims->count = 0;
}

void claims_vacate(job_claims *claims, job_attempt *attempt)
{
    seats_leave(&claims->seats, &attempt->seat);
    count_busy_workers(claims);
}
