/* gzip and zlib streams. */
#include "api/formats/inflate.h"

#define ZLIB_CONST
#include <zlib.h>

#define LARGEST_INPUT ((size_t)64 << 20)
#define GZIP_OR_ZLIB (MAX_WBITS + 32)

typedef struct inflation {
    z_stream stream;
    span input;
    unpacked *output;
} inflation;

static uInt at_most_a_step(size_t size)
{
    return (uInt)(size < LARGEST_INPUT ? size : LARGEST_INPUT);
}

static int inflate_some(inflation *work)
{
    z_stream *stream = &work->stream;
    unpacked *output = work->output;
    stream->next_in = (const Bytef *)work->input.at;
    stream->avail_in = at_most_a_step(span_size(work->input));
    stream->next_out = (Bytef *)output->data + output->size;
    stream->avail_out = at_most_a_step(output->capacity - output->size);
    int status = inflate(stream, Z_NO_FLUSH);
    work->input.at = (const char *)stream->next_in;
    output->size = (size_t)((char *)stream->next_out - output->data);
    return status;
}

static bool inflate_all(reading *r, inflation *work)
{
    for (;;) {
        if (!unpacked_make_room(r, work->output))
            return false;
        int status = inflate_some(work);
        if (!unpacked_check_size(r, work->output, 0))
            return false;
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

bool inflate_onto(reading *r, span bytes, unpacked *output)
{
    inflation work = {.input = bytes, .output = output};
    if (inflateInit2(&work.stream, GZIP_OR_ZLIB) != Z_OK)
        return api_out_of_memory(r->error);
    bool ok = inflate_all(r, &work);
    inflateEnd(&work.stream);
    return ok;
}

bool inflate_bytes(reading *r, span *bytes)
{
    unpacked output = {0};
    return unpacked_finish(r, &output, inflate_onto(r, *bytes, &output), bytes);
}
