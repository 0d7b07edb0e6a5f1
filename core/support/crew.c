#include "support/crew.h"

#include <mpfr.h>

#include "support/environment.h"
#include "support/memory.h"

typedef struct {
    void (*work)(void *context);
    void *context;
    atomic_size_t unfinished;
} crew;

static void *serve(void *shared)
{
    crew *c = shared;
    (void)bj_environment_enter(); /* The thread ends here, so nothing is restored. */
    c->work(c->context);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    c->unfinished--;
    return NULL;
}

/* If a thread cannot be had, the others do its share. */
void bj_crew_run(bj_team *team, size_t threads, void (*work)(void *context), void *context)
{
    crew c = {work, context, 0};
    BJ_SCOPED pthread_t *others = bj_allocate(threads, sizeof *others);
    size_t started = 0;
    for (; others && started + 1 < threads; started++) {
        c.unfinished++;
        if (pthread_create(&others[started], NULL, serve, &c)) {
            c.unfinished--;
            break;
        }
    }
    work(context);
    bj_team_await(team, &c.unfinished);
    while (started)
        pthread_join(others[--started], NULL);
}
