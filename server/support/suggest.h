/* Finds the name that someone probably meant. */
#ifndef JACOBID_SUPPORT_SUGGEST_H
#define JACOBID_SUPPORT_SUGGEST_H

#include <stddef.h>

/* Start from `{.typed = ...}`, and offer each name. */
typedef struct suggestion {
    const char *typed;
    const char *name; /* The nearest so far, or NULL while none is near. */
    size_t distance;
} suggestion;

void suggestion_offer(suggestion *best, const char *name);

#endif
