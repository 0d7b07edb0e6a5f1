/* The linker sends the compiler's calls for each parallel region here, for two reasons.
 *
 * libgomp builds a team and makes a system call for every region and barrier, even with one thread.
 * That is half the time of a small solve. So a region for one thread is just called. Its constructs
 * are then orphaned, which OpenMP defines to run on a team of one.
 *
 * And libgomp's threads keep whatever floating-point modes the program has left in them, such as
 * flushing subnormals to zero. Here they take on the caller's for the region, as those of LLVM's
 * OpenMP do by themselves. */
#include <fenv.h>
#include <omp.h>
#include <stdbool.h>

typedef void region(void *shared);

typedef struct {
    region *body;
    void *shared;
    femode_t modes;
} errand;

static void run_in_callers_modes(void *context)
{
    const errand *e = context;
    femode_t own;
    (void)fegetmode(&own);
    (void)fesetmode(&e->modes);
    e->body(e->shared);
    (void)fesetmode(&own);
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
void __real_GOMP_parallel(region *body, void *shared, unsigned threads, unsigned flags);
void __wrap_GOMP_parallel(region *body, void *shared, unsigned threads, unsigned flags);

void __wrap_GOMP_parallel(region *body, void *shared, unsigned threads, unsigned flags)
{
    /* Inside another region, orphaned constructs would bind to that one's team. Inside one that was
     * just called, the end of an inner loop would free the state of an outer one. */
    static _Thread_local bool is_orphaned;
    if (threads == 1 && !is_orphaned && omp_get_level() == 0) {
        is_orphaned = true;
        body(shared);
        is_orphaned = false;
        return;
    }
    errand e = {body, .shared = shared};
    (void)fegetmode(&e.modes);
    __real_GOMP_parallel(run_in_callers_modes, &e, threads, flags);
}
/* NOLINTEND(bugprone-reserved-identifier) */
