#include "server/support/budget.h"

#include <malloc.h>
#include <sys/param.h>

#include <blockjacobi/task.h>

#include "server/support/clock.h"

static const double KEEP_SECONDS = 10;

enum {
    DAEMON_BYTES = 64 << 20,
    SMALL_HOLDING = 128 << 10,
    LARGE_HOLDING = 32 << 20,
    MOST_KEPT = 64 << 20
};

void budget_init(memory_budget *budget, size_t max_memory, size_t connections)
{
    size_t aside = max_memory / 2 < DAEMON_BYTES ? max_memory / 2 : DAEMON_BYTES;
    budget->capacity = max_memory - aside - connections;
    budget->overdraft = aside / 8;
    budget->leeway = aside / 4;
    atomic_init(&budget->returned, 0);
    atomic_init(&budget->swept, 0);
    atomic_init(&budget->used, 0);
    atomic_init(&budget->peak, 0);
    atomic_init(&budget->keep_until, 0);
}

/* glibc keeps freed memory in the arena that it came from, where the next holder may not look. This
 * hands it to the kernel. Small jobs would pay dearly to fault it in again, so it is done only
 * after a large one, or when the room is needed. */
static void sweep_arenas(memory_budget *budget)
{
    size_t returned = budget->returned;
    malloc_trim(0);
    budget->swept = returned;
}

/* What the solver keeps is reserved by nobody, so it must fit in what is unused. */
static size_t room_to_keep(const memory_budget *budget, double now)
{
    return now < budget->keep_until ? MIN(budget_unused(budget) / 2, MOST_KEPT) : 0;
}

void budget_tick(memory_budget *budget, double now)
{
    bj_keep_memory(room_to_keep(budget, now));
}

bool budget_reserve(memory_budget *budget, size_t *held, size_t bytes)
{
    if (bytes > budget->capacity)
        return false;
    size_t limit = budget->capacity + (*held + bytes <= SMALL_HOLDING ? budget->overdraft : 0);
    size_t used = atomic_load(&budget->used);
    do {
        if (used > limit - bytes)
            return false;
    } while (!atomic_compare_exchange_weak(&budget->used, &used, used + bytes));
    *held += bytes;
    double now = clock_seconds();
    if (bytes >= LARGE_HOLDING)
        budget->keep_until = now + KEEP_SECONDS;
    size_t kept = room_to_keep(budget, now);
    bj_keep_memory(kept);
    size_t swept = budget->swept, unswept = budget->returned - swept;
    if (unswept + kept > budget->leeway + budget_unused(budget))
        sweep_arenas(budget);
    size_t peak = atomic_load(&budget->peak);
    while (peak < used + bytes && !atomic_compare_exchange_weak(&budget->peak, &peak, used + bytes))
        ;
    return true;
}

size_t budget_unused(const memory_budget *budget)
{
    size_t used = budget->used;
    return used < budget->capacity ? budget->capacity - used : 0;
}

void budget_shrink(memory_budget *budget, size_t *held, size_t keep)
{
    if (*held > keep) {
        budget->returned += *held - keep;
        if (*held - keep >= LARGE_HOLDING)
            sweep_arenas(budget);
        atomic_fetch_sub(&budget->used, *held - keep);
        *held = keep;
    }
}
