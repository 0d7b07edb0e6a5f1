/* gzip and zlib streams. The output grows in steps, each asked of the budget first, and stops at
 * the limit on a body's size. */
#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

#include "api/formats/formats.h"

#define FIRST_CAPACITY ((size_t)64 << 10)
#define LARGEST_STEP ((size_t)64 << 20)
#define GZIP_OR_ZLIB (MAX_WBITS + 32)

typedef struct inflation {
    z_stream stream;
    span input;
    char *output;
    size_t size, capacity;
} inflation;

static size_t at_most(size_t size, size_t limit)
{
    return size < limit ? size : limit;
}

static bool grow(reading *r, inflation *work)
{
    size_t step = at_most(work->capacity / 2 + FIRST_CAPACITY, LARGEST_STEP);
    /* One byte past the limit tells a body at the limit from one beyond it. */
    step = at_most(step, r->limits->max_body - work->capacity) + 1;
    if (!reading_reserve(r, step))
        return false;
    char *output = realloc(work->output, work->capacity + step);
    if (!output)
        return api_out_of_memory(r->error);
    work->output = output;
    work->capacity += step;
    return true;
}

static int inflate_some(inflation *work)
{
    z_stream *stream = &work->stream;
    stream->next_in = (const Bytef *)work->input.at;
    stream->avail_in = (uInt)at_most(span_size(work->input), LARGEST_STEP);
    stream->next_out = (Bytef *)work->output + work->size;
    stream->avail_out = (uInt)(work->capacity - work->size);
    int status = inflate(stream, Z_NO_FLUSH);
    work->input.at = (const char *)stream->next_in;
    work->size = work->capacity - stream->avail_out;
    return status;
}

static bool inflate_all(reading *r, inflation *work)
{
    for (;;) {
        if (work->size == work->capacity && !grow(r, work))
            return false;
        int status = inflate_some(work);
        if (work->size > r->limits->max_body)
            return api_refuse(r->error, 413, "too_large",
                              "The body inflates to more than %zu bytes, this server's limit "
                              "(--max-body).",
                              r->limits->max_body);
        if (status == Z_STREAM_END) {
            /* A gzip file may hold several members, and zeros to pad them. */
            while (!span_empty(work->input) && *work->input.at == 0)
                work->input.at++;
            if (span_empty(work->input))
                return true;
            status = inflateReset(&work->stream);
        }
        if (status == Z_MEM_ERROR)
            return api_out_of_memory(r->error);
        if (status != Z_OK)
            return api_refuse(r->error, 400, "malformed_gzip",
                              "The gzip data is damaged: %s. With curl, send it by --data-binary.",
                              work->stream.msg ? work->stream.msg : "it is cut off");
    }
}

bool inflate_bytes(reading *r, span *bytes)
{
    inflation work = {.input = *bytes};
    if (inflateInit2(&work.stream, GZIP_OR_ZLIB) != Z_OK)
        return api_out_of_memory(r->error);
    bool ok = inflate_all(r, &work);
    inflateEnd(&work.stream);
    if (!ok) {
        free(work.output);
        return false;
    }
    *bytes = (span){work.output, work.output + work.size};
    return reading_adopt(r, work.output);
}
