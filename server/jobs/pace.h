/* When a checkpoint is worth its time. All times are seconds of one attempt's work. */
#ifndef JACOBID_JOBS_PACE_H
#define JACOBID_JOBS_PACE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct checkpoint_pace {
    double interval;
    double spent;        /* On all checkpoints so far. */
    double last_end;     /* Of the last one, */
    double last_seconds; /* how long it took, */
    size_t last_size;    /* and its bytes, or 0 before the first. */
} checkpoint_pace;

/* Whether a checkpoint of `size` bytes is due at the time `now`. */
bool pace_allows(const checkpoint_pace *pace, size_t size, double now);

void pace_record(checkpoint_pace *pace, size_t size, double began, double ended);

#endif
