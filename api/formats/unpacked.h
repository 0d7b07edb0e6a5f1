/* Bytes that come out of something smaller. They grow in steps, each asked of the budget first, and
 * stop at the limit on a body's size. */
#ifndef JACOBID_API_FORMATS_UNPACKED_H
#define JACOBID_API_FORMATS_UNPACKED_H

#include "api/formats/reading.h"

/* Start from zeros, or with `elsewhere`. */
typedef struct unpacked {
    char *data;
    size_t size, capacity;
    size_t elsewhere; /* Bytes from the same source, which count towards the same limit. */
} unpacked;

/* Whether `more` bytes would still be within the limit. */
bool unpacked_check_size(reading *r, const unpacked *bytes, size_t more);

/* Leaves `capacity` above `size`. */
bool unpacked_make_room(reading *r, unpacked *bytes);

bool unpacked_append(reading *r, unpacked *bytes, span more);

/* If `ok`, makes the bytes scratch memory and points `all` at them. Otherwise frees them. */
bool unpacked_finish(reading *r, unpacked *bytes, bool ok, span *all);

#endif
