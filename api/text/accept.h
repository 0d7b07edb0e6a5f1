/* What an Accept header says of one media type (RFC 9110, section 12.5.1). */
#ifndef JACOBID_API_TEXT_ACCEPT_H
#define JACOBID_API_TEXT_ACCEPT_H

#include <stdbool.h>

typedef struct acceptance {
    double quality;       /* From 0, for not at all, to 1. */
    unsigned specificity; /* 3 if it was named, 2 or 1 by a wildcard, and 0 if nothing matched. */
} acceptance;

#define ACCEPTED_BY_NAME 3

/* `type` may have parameters, which are ignored. */
acceptance accept_rate(const char *header, const char *type);

/* The same for Accept-Encoding. */
acceptance accept_rate_coding(const char *header, const char *coding);

/* By quality, and between equals by specificity. */
bool accept_prefers(acceptance a, acceptance b);

#endif
