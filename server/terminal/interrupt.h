/* Ctrl-C, SIGTERM and SIGHUP. The process tidies up and dies of the signal, so that a shell loop
 * around it ends too. It does so at once, unless a daemon has a job of it to cancel. */
#ifndef JACOBID_TERMINAL_INTERRUPT_H
#define JACOBID_TERMINAL_INTERRUPT_H

#include <stdbool.h>

enum {
    INTERRUPT_MAX_FILES = 16
};

void interrupt_prepare(void);

/* Has a file removed before dying, or no longer if `path` is NULL. The path is borrowed. */
void interrupt_removes(unsigned slot, const char *path);

/* While this is on, the first signal is only noted. */
void interrupt_defer(bool deferred);
bool interrupt_is_pending(void);

/* Dies of a signal that was noted. */
void interrupt_obey(void);

#endif
