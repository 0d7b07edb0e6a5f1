/* libgomp builds a team and makes a system call for every parallel region and barrier, even with
 * one thread. That is half the time of a small solve. So the linker sends the compiler's calls
 * here, and a region for one thread is just called. Its constructs are then orphaned, which OpenMP
 * defines to run on a team of one. */
#include <omp.h>

typedef void region(void *shared);

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
void __real_GOMP_parallel(region *body, void *shared, unsigned threads, unsigned flags);
void __wrap_GOMP_parallel(region *body, void *shared, unsigned threads, unsigned flags);

void __wrap_GOMP_parallel(region *body, void *shared, unsigned threads, unsigned flags)
{
    /* Inside another region, orphaned constructs would bind to that one's team. */
    if (threads == 1 && omp_get_level() == 0)
        body(shared);
    else
        __real_GOMP_parallel(body, shared, threads, flags);
}
/* NOLINTEND(bugprone-reserved-identifier) */
