#include "server/jobs/turn.h"

#include <math.h>

#include "server/support/clock.h"

static const double MIN_TURN_SECONDS = 0.001, MAX_TURN_SECONDS = 0.1;

static bool settle(core_turn *turn, bool served, double asked)
{
    turn->began = clock_seconds();
    turn->length = fmin(fmax(2 * (turn->began - asked), MIN_TURN_SECONDS), MAX_TURN_SECONDS);
    if (!served)
        turn->cores = NULL;
    return served;
}

/* A tiny job would spend its life waiting for another's step to end, so it runs beside it. */
bool turn_begin(core_turn *turn, const job_attempt *attempt, unsigned threads)
{
    job_service *service = attempt->service;
    double asked = clock_seconds();
    *turn = (core_turn){&service->cores, threads, &attempt->stop, .waited = 0};
    if (attempt->seat.kind == SEAT_TINY && threads == 1) {
        if (cores_take_idle(turn->cores, 1))
            return settle(turn, true, asked);
        turn->cores = &service->spare_core;
    }
    return settle(turn, cores_take(turn->cores, threads, INFINITY, turn->stop), asked);
}

bool turn_share(core_turn *turn)
{
    if (!turn->cores || !cores_wanted(turn->cores))
        return turn->cores != NULL;
    double now = clock_seconds();
    if (now - turn->began < turn->length)
        return true;
    bool served = settle(turn, cores_yield(turn->cores, turn->threads, turn->stop), now);
    turn->waited += turn->began - now;
    return served;
}

void turn_end(core_turn *turn)
{
    if (turn->cores)
        cores_give(turn->cores, turn->threads);
    turn->cores = NULL;
}
