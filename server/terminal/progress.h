/* The progress bar, on standard error if that is a terminal. A thread of its own draws it, so the
 * seconds go on while a solve or a daemon is silent. Short work shows none. */
#ifndef JACOBID_TERMINAL_PROGRESS_H
#define JACOBID_TERMINAL_PROGRESS_H

#include <jansson.h>

void progress_begin(void);

/* Says what is going on, where no event does. */
void progress_note(const char *activity);

/* Takes any event of a job. */
void progress_event(const char *name, const json_t *data);

/* Erases the bar, if there is one. */
void progress_end(void);

/* Only erases it, which a signal handler may do. */
void progress_erase(void);

#endif
