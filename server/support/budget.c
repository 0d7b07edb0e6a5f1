#include "server/support/budget.h"

#include <malloc.h>

enum {
    DAEMON_BYTES = 64 << 20,
    SMALL_HOLDING = 128 << 10
};

void budget_init(memory_budget *budget, size_t max_memory, size_t connections)
{
    size_t aside = max_memory / 2 < DAEMON_BYTES ? max_memory / 2 : DAEMON_BYTES;
    budget->capacity = max_memory - aside - connections;
    budget->overdraft = aside / 8;
    budget->most_unswept = aside / 4;
    atomic_init(&budget->unswept, 0);
    atomic_init(&budget->used, 0);
    atomic_init(&budget->peak, 0);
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

/* glibc keeps freed memory in the arena that it came from, where the next holder may not look. So
 * it goes back to the kernel before it is promised to another. */
static void sweep_arenas(memory_budget *budget, size_t freed)
{
    if ((budget->unswept += freed) > budget->most_unswept) {
        budget->unswept = 0;
        malloc_trim(0);
    }
}

void budget_shrink(memory_budget *budget, size_t *held, size_t keep)
{
    if (*held > keep) {
        sweep_arenas(budget, *held - keep);
        atomic_fetch_sub(&budget->used, *held - keep);
        *held = keep;
    }
}
