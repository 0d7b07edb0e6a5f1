#include "server/support/cores.h"

#include <math.h>
#include <sys/param.h>

#include "server/support/clock.h"

static const double GIVE_UP_POLL_SECONDS = 0.05;

struct core_waiter {
    bool has_yielded;
    TAILQ_ENTRY(core_waiter) link;
};

void cores_init(core_budget *cores, unsigned total)
{
    cores->total = cores->free = total;
    atomic_init(&cores->waiting, 0);
    pthread_mutex_init(&cores->mutex, NULL);
    pthread_cond_init(&cores->changed, NULL);
    TAILQ_INIT(&cores->line);
}

static void join_line(core_budget *cores, struct core_waiter *self)
{
    size_t yielders = 0;
    struct core_waiter *next = self->has_yielded ? NULL : TAILQ_FIRST(&cores->line);
    while (next && (yielders += next->has_yielded) < 2)
        next = TAILQ_NEXT(next, link);
    if (next)
        TAILQ_INSERT_BEFORE(next, self, link);
    else
        TAILQ_INSERT_TAIL(&cores->line, self, link);
}

static bool wait_in_line(core_budget *cores, unsigned count, double deadline,
                         const atomic_bool *give_up, bool has_yielded)
{
    struct core_waiter self = {.has_yielded = has_yielded};
    bool served;
    pthread_mutex_lock(&cores->mutex);
    join_line(cores, &self);
    while (!(served = TAILQ_FIRST(&cores->line) == &self && cores->free >= count)) {
        double now = clock_seconds();
        if (now >= deadline || (give_up && *give_up))
            break;
        cores->waiting++;
        clock_wait(&cores->changed, &cores->mutex, fmin(deadline, now + GIVE_UP_POLL_SECONDS));
        cores->waiting--;
    }
    if (served)
        cores->free -= count;
    TAILQ_REMOVE(&cores->line, &self, link);
    pthread_cond_broadcast(&cores->changed);
    pthread_mutex_unlock(&cores->mutex);
    return served;
}

bool cores_take(core_budget *cores, unsigned count, double deadline, const atomic_bool *give_up)
{
    return wait_in_line(cores, count, deadline, give_up, false);
}

bool cores_yield(core_budget *cores, unsigned count, const atomic_bool *give_up)
{
    cores_give(cores, count);
    return wait_in_line(cores, count, INFINITY, give_up, true);
}

unsigned cores_take_idle(core_budget *cores, unsigned count)
{
    pthread_mutex_lock(&cores->mutex);
    unsigned taken = TAILQ_EMPTY(&cores->line) ? MIN(count, cores->free) : 0;
    cores->free -= taken;
    pthread_mutex_unlock(&cores->mutex);
    return taken;
}

void cores_give(core_budget *cores, unsigned count)
{
    pthread_mutex_lock(&cores->mutex);
    cores->free += count;
    pthread_cond_broadcast(&cores->changed);
    pthread_mutex_unlock(&cores->mutex);
}

bool cores_wanted(const core_budget *cores)
{
    return atomic_load_explicit(&cores->waiting, memory_order_relaxed) > 0;
}
