#include "server/terminal/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "server/support/text.h"
#include "server/terminal/progress.h"

static const char *_Atomic unfinished_files[INTERRUPT_MAX_FILES];
static atomic_bool is_deferred;
static atomic_int pending;

static void die_of(int number)
{
    progress_erase();
    for (size_t k = 0; k < INTERRUPT_MAX_FILES; k++) {
        const char *path = unfinished_files[k];
        if (path)
            unlink(path);
    }
    signal(number, SIG_DFL);
    raise(number);
    _exit(128 + number); /* The first process of a container survives the above. */
}

static void on_signal(int number)
{
    if (atomic_exchange(&pending, number) || !is_deferred)
        die_of(number);
}

void interrupt_prepare(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    const struct sigaction handling = {.sa_handler = on_signal, .sa_flags = SA_NODEFER};
    for (size_t k = 0; k < COUNT_OF(numbers); k++) {
        struct sigaction inherited;
        sigaction(numbers[k], NULL, &inherited);
        if (inherited.sa_handler != SIG_IGN) /* As under nohup. */
            sigaction(numbers[k], &handling, NULL);
    }
    signal(SIGXFSZ, SIG_IGN);
}

void interrupt_removes(unsigned slot, const char *path)
{
    unfinished_files[slot] = path;
}

void interrupt_defer(bool deferred)
{
    is_deferred = deferred;
}

bool interrupt_is_pending(void)
{
    return pending;
}

void interrupt_obey(void)
{
    if (pending)
        die_of(pending);
}
