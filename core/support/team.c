#include "support/team.h"

#include <omp.h>
#include <time.h>

#include "support/numbers.h"

int bj_team_size(unsigned offered, size_t n)
{
    size_t most = offered ? offered : (size_t)omp_get_max_threads();
    return (int)bj_max(1, bj_min(most, n / 32));
}

bj_team bj_team_under(bj_team *parent, int threads)
{
    return (bj_team){threads, parent->kernels, .caller = parent->caller,
                     .parent = parent->parent ? parent->parent : parent};
}

bool bj_team_cancelled(bj_team *team)
{
    team = team->parent ? team->parent : team;
    if (atomic_load_explicit(&team->cancelled, memory_order_relaxed))
        return true;
    if (!team->observer.cancelled || !pthread_equal(pthread_self(), team->caller) ||
        !team->observer.cancelled(team->observer.context))
        return false;
    atomic_store(&team->cancelled, true);
    return true;
}

bj_status bj_team_status(bj_team *team)
{
    return bj_team_cancelled(team) ? BJ_CANCELLED : BJ_OK;
}

void bj_team_await(bj_team *team, const atomic_size_t *unfinished)
{
    if (!pthread_equal(pthread_self(), team->caller))
        return;
    while (atomic_load(unfinished) && !bj_team_cancelled(team))
        nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
}

int bj_team_share(const bj_team *team, size_t tasks, size_t scratch, size_t n)
{
    const size_t allowance = (size_t)3 << 20;
    size_t affordable = (n * n + allowance) / bj_max(scratch, 1);
    return (int)bj_max(1, bj_min((size_t)team->threads, bj_min(tasks, affordable)));
}

size_t bj_thread_index(void)
{
    return (size_t)omp_get_thread_num();
}
