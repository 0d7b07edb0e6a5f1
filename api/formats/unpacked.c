#include "api/formats/unpacked.h"

#include <stdlib.h>

#define SMALLEST_STEP ((size_t)4 << 10)
#define LARGEST_STEP ((size_t)64 << 20)

static size_t at_most(size_t size, size_t limit)
{
    return size < limit ? size : limit;
}

bool unpacked_check_size(reading *r, const unpacked *bytes, size_t more)
{
    size_t limit = r->limits->max_body, used = bytes->elsewhere + bytes->size;
    return (used <= limit && more <= limit - used) ||
           api_refuse(r->error, 413, "too_large",
                      "The body inflates to more than %zu bytes, this server's limit (--max-body).",
                      limit);
}

static bool grow(reading *r, unpacked *bytes, size_t least)
{
    size_t step = at_most(bytes->capacity / 2 + SMALLEST_STEP, LARGEST_STEP);
    /* One byte past the limit tells a body at the limit from one beyond it. */
    step = at_most(step, r->limits->max_body - bytes->elsewhere - bytes->size) + 1;
    step = step < least ? least : step;
    if (!reading_reserve(r, step))
        return false;
    char *data = realloc(bytes->data, bytes->capacity + step);
    if (!data)
        return api_out_of_memory(r->error);
    bytes->data = data;
    bytes->capacity += step;
    return true;
}

bool unpacked_make_room(reading *r, unpacked *bytes)
{
    return bytes->size < bytes->capacity || grow(r, bytes, 1);
}

bool unpacked_append(reading *r, unpacked *bytes, span more)
{
    size_t size = span_size(more), room = bytes->capacity - bytes->size;
    if (size == 0)
        return true;
    if (!unpacked_check_size(r, bytes, size) || (size > room && !grow(r, bytes, size - room)))
        return false;
    memcpy(bytes->data + bytes->size, more.at, size);
    bytes->size += size;
    return true;
}

bool unpacked_finish(reading *r, unpacked *bytes, bool ok, span *all)
{
    if (!ok || !bytes->data) {
        free(bytes->data);
        *all = span_of("");
        return ok;
    }
    *all = (span){bytes->data, bytes->data + bytes->size};
    return reading_adopt(r, bytes->data);
}
