/* The data of events, as JSON. They are written directly, since building and printing them as
 * trees would add a seventh to a tiny job's solve. */
#ifndef JACOBID_API_RUN_EVENTS_H
#define JACOBID_API_RUN_EVENTS_H

#include <blockjacobi/task.h>

typedef struct event_text {
    char json[320];
} event_text;

event_text sweep_event(const bj_sweep *sweep);

/* For a `stage` event and for a `progress` event. */
event_text stage_event(const bj_progress *progress);

#endif
