/* Visits each (i, j) with i > j in strips of columns, so that entry (j, i) is in the cache too:
 *
 *     for (pair_walk at = {.n = n}; pair_walk_next(&at);) */
#ifndef JACOBID_API_PAIR_WALK_H
#define JACOBID_API_PAIR_WALK_H

#include <stdbool.h>
#include <stddef.h>

#define PAIR_WALK_STRIP 32

typedef struct pair_walk {
    size_t n, strip, i, j;
} pair_walk;

static inline bool pair_walk_next(pair_walk *at)
{
    if (++at->j < at->i && at->j < at->strip + PAIR_WALK_STRIP)
        return true;
    if (++at->i >= at->n) {
        at->strip += PAIR_WALK_STRIP;
        at->i = at->strip + 1;
    }
    at->j = at->strip;
    return at->i < at->n;
}

#endif
