/* The data of events: each a new object, or NULL without memory. */
#ifndef JACOBID_API_RUN_EVENTS_H
#define JACOBID_API_RUN_EVENTS_H

#include <jansson.h>

#include <blockjacobi/task.h>

json_t *sweep_event(const bj_sweep *sweep);

/* For a `stage` event and for a `progress` event. */
json_t *stage_event(const bj_progress *progress);

#endif
