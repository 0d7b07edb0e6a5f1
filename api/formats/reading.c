#include "api/formats/reading.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/text/encoding.h"

/* Less than this in all is not worth a call to the budget. */
#define SMALL_ALLOCATION ((size_t)32 << 10)

/* Only a file with line after line of the same doubt has as many. */
#define MAX_WARNINGS 64

/* A thread starts in the time that it takes to scan a tenth of this. */
#define BYTES_PER_THREAD (256 << 10)

__attribute__((format(printf, 4, 0))) static void describe(const reading *r, api_error *error,
                                                           const char *code, const char *format,
                                                           va_list arguments)
{
    char cause[sizeof error->detail];
    vsnprintf(cause, sizeof cause, format, arguments);
    api_error_set(error, 422, code, "%s: %s", r->name, cause);
}

void reading_fail(reading *r, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    describe(r, r->error, code, format, arguments);
    va_end(arguments);
}

bool reading_refuse_format(reading *r, const char *kind, const char *advice)
{
    return api_refuse(r->error, 415, "unsupported_format", "%s: this is %s. %s", r->name, kind,
                      advice);
}

bool reading_warn(reading *r, const char *format, ...)
{
    if (json_array_size(r->warnings) == MAX_WARNINGS)
        return true;
    api_error warning;
    va_list arguments;
    va_start(arguments, format);
    describe(r, &warning, "warning", format, arguments);
    va_end(arguments);

    if (!r->warnings)
        r->warnings = json_array();
    return json_array_append_new(r->warnings, json_string(warning.detail)) == 0 ||
           api_out_of_memory(r->error);
}

bool reading_reserve(reading *r, size_t bytes)
{
    const api_limits *limits = r->limits;
    if (bytes < SMALL_ALLOCATION - r->unreserved) {
        r->unreserved += bytes;
        return true;
    }
    bytes += r->unreserved;
    r->unreserved = 0;
    return !limits->reserve || limits->reserve(limits->context, bytes, r->error);
}

static bool make_room_for_scratch(reading *r)
{
    if (r->scratch_count < r->scratch_capacity)
        return true;
    size_t capacity = 2 * r->scratch_capacity + 8;
    void **blocks = realloc(r->scratch, capacity * sizeof *blocks);
    if (blocks) {
        r->scratch = blocks;
        r->scratch_capacity = capacity;
    }
    return blocks;
}

bool reading_adopt(reading *r, void *block)
{
    if (block && make_room_for_scratch(r)) {
        r->scratch[r->scratch_count++] = block;
        return true;
    }
    free(block);
    return api_out_of_memory(r->error);
}

void *reading_scratch(reading *r, size_t bytes)
{
    if (!reading_reserve(r, bytes))
        return NULL;
    void *block = malloc(bytes + 1);
    return reading_adopt(r, block) ? block : NULL;
}

bool reading_decode(reading *r, span *text, const char *encoding)
{
    if (!encoding && !(encoding = encoding_detect(text)))
        return true;
    char *room = reading_scratch(r, encoding_room(*text, encoding));
    if (!room)
        return false;
    if (!encoding_convert(text, encoding, room))
        return api_refuse(r->error, 415, "unsupported_encoding",
                          "This server cannot read %s text. Send UTF-8.", encoding);
    span_take(text, "\xef\xbb\xbf");
    return true;
}

unsigned reading_threads(const reading *r, size_t bytes)
{
    size_t useful = bytes / BYTES_PER_THREAD;
    return useful < r->limits->threads ? (unsigned)useful : r->limits->threads;
}

void reading_end(reading *r)
{
    while (r->scratch_count > 0)
        free(r->scratch[--r->scratch_count]);
    free(r->scratch);
    json_decref(r->warnings);
    *r = reading_aside(r, r->error);
}
