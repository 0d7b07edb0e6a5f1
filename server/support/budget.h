/* The memory that uploads, running jobs and downloads share. Each reserves before it allocates. */
#ifndef JACOBID_SUPPORT_BUDGET_H
#define JACOBID_SUPPORT_BUDGET_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct memory_budget {
    size_t capacity;
    size_t overdraft; /* Small holders may pass `capacity` by this, so one job cannot stop all. */
    size_t leeway;    /* For memory that has been given back, but is still resident. */
    atomic_size_t used, peak;
    atomic_size_t returned, swept; /* All that was ever given back; as of the last sweep. */
    _Atomic double keep_until;     /* So long the solver may keep memory for its next job. */
} memory_budget;

/* Sets `connections` bytes of `max_memory` aside, and some for the daemon itself. */
void budget_init(memory_budget *budget, size_t max_memory, size_t connections);

/* Adds `bytes` to a holder's reservation `*held`, if there is room now. */
bool budget_reserve(memory_budget *budget, size_t *held, size_t bytes);

size_t budget_unused(const memory_budget *budget);

/* Makes the solver give up the memory that it keeps, once no large job has come for a while. */
void budget_tick(memory_budget *budget, double now);

/* Gives back all of `*held` beyond `keep`. That memory must have been freed already. */
void budget_shrink(memory_budget *budget, size_t *held, size_t keep);

#endif
