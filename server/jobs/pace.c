#include "server/jobs/pace.h"

#include <math.h>

/* The promise is 5%. The rest is for a write that takes longer than was foreseen. */
static const double SHARE = 0.04;
/* What the first checkpoint is expected to take, on a slow disk. */
static const double FLUSH_SECONDS = 0.01, BYTES_A_SECOND = 100e6;

static double expected_seconds(const checkpoint_pace *pace, size_t size)
{
    if (!pace->last_size)
        return FLUSH_SECONDS + (double)size / BYTES_A_SECOND;
    return pace->last_seconds * fmax((double)size / (double)pace->last_size, 1);
}

bool pace_allows(const checkpoint_pace *pace, size_t size, double now)
{
    return now - pace->last_end >= pace->interval &&
           pace->spent + expected_seconds(pace, size) <= SHARE * now;
}

void pace_record(checkpoint_pace *pace, size_t size, double began, double ended)
{
    pace->last_size = size;
    pace->last_seconds = ended - began;
    pace->last_end = ended;
    pace->spent += pace->last_seconds;
}
