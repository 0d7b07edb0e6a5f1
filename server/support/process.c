#include "server/support/process.h"

#include <malloc.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <unistd.h>

#include "server/support/text.h"

enum {
    MAPPED_BYTES = 4 << 20,
    ARENAS = 4
};

static cpu_set_t cores_at_start;

static void note_cores(void)
{
    sched_getaffinity(0, sizeof cores_at_start, &cores_at_start);
}

/* This runs before any library's constructor. Asking OpenMP later will not do: under Clang,
 * OpenBLAS brings GNU's runtime along, and LLVM's knows only the one core to which that has bound
 * us. */
__attribute__((section(".preinit_array"), used)) static void (*const at_start)(void) = note_cores;

void process_unbind(void)
{
    if (CPU_COUNT(&cores_at_start) > 0)
        sched_setaffinity(0, sizeof cores_at_start, &cores_at_start);
}

/* Teams that run side by side would each be bound to the same first cores. */
static bool forget_binding(void)
{
    static const char *const names[] = {"OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY",
                                        "KMP_AFFINITY"};
    bool changed = false;
    for (size_t k = 0; k < COUNT_OF(names); k++)
        changed |= getenv(names[k]) && unsetenv(names[k]) == 0;
    return changed;
}

/* OpenMP's threads spin for milliseconds at each barrier. As soon as anything else wants a core,
 * they spin against the thread that they wait for, and a solve takes ten times as long or more.
 * GNU's library and LLVM's each ignore the other's setting. */
static bool shorten_spins(void)
{
    static const char *const settings[][2] = {{"GOMP_SPINCOUNT", "2000"}, {"KMP_BLOCKTIME", "0"}};
    bool changed = false;
    for (size_t k = 0; k < COUNT_OF(settings) && !getenv("OMP_WAIT_POLICY"); k++)
        changed |= !getenv(settings[k][0]) && setenv(settings[k][0], settings[k][1], false) == 0;
    return changed;
}

void process_restart_for_openmp(char **argv)
{
    const char *program = (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr)
    bool unbound = forget_binding(), shortened = shorten_spins();
    if (program && (unbound || shortened))
        execv(program, argv);
}

/* A large block gets a mapping of its own, which goes when it is freed. Small ones merge when they
 * are freed, so that an arena can shrink. Each arena may keep MAPPED_BYTES at its end, even from
 * malloc_trim(), so there are few. */
void process_tune_allocator(void)
{
    mallopt(M_MMAP_THRESHOLD, MAPPED_BYTES);
    mallopt(M_TRIM_THRESHOLD, MAPPED_BYTES);
    mallopt(M_MXFAST, 0);
    mallopt(M_ARENA_MAX, ARENAS);
}
