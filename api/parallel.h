#ifndef JACOBID_API_PARALLEL_H
#define JACOBID_API_PARALLEL_H

#include <stdbool.h>
#include <stddef.h>

/* Calls `step` for each index below `count`, in any order, on up to `threads` threads including the
 * caller's. Returns the lowest index at which it gave false, or `count`; indices past a failure may
 * be left out. To learn why a step failed, run that one again. */
size_t api_parallel_for(size_t count, unsigned threads, bool (*step)(void *context, size_t index),
                        void *context);

#endif
