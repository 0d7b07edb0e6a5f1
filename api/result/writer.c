#include "api/writer.h"

#include <stdlib.h>

#include "api/result/formats.h"

struct api_writer {
    api_view view;
    api_buffer text; /* It is only split, since most of it goes into the result's JSON as it is. */
    excerpt shown;
    document_parts parts;
};

static bool plan(api_writer *writer, const char *text, size_t size, api_error *error)
{
    if (!api_buffer_append(&writer->text, text, size))
        return api_out_of_memory(error);
    stored_result stored;
    bool is_whole = result_format_of(writer->view.document)->is_whole;
    return result_restore((span){writer->text.data, writer->text.data + size}, &stored, error) &&
           excerpt_plan(&stored, &writer->view, is_whole, &writer->shown, error);
}

api_writer *api_writer_open(const char *text, size_t text_size, const api_view *view,
                            api_error *error)
{
    api_writer *writer = calloc(1, sizeof *writer);
    if (!writer) {
        (void)api_out_of_memory(error);
        return NULL;
    }
    writer->view = *view;
    writer->text.cap = text_size;
    writer->parts.text.cap = 2 * API_MAX_STORED_TEXT;
    if (plan(writer, text, text_size, error))
        return writer;
    api_writer_free(writer);
    return NULL;
}

/* A layout may copy one member of a stack. */
size_t api_writer_memory(const api_writer *writer)
{
    size_t bytes = excerpt_memory(&writer->shown);
    if (writer->view.document.format == API_TABLE)
        return bytes + table_memory(&writer->view, &writer->shown);
    return writer->shown.is_stack ? bytes + bytes / writer->shown.members : bytes;
}

bool api_writer_load(api_writer *writer, api_read_data *read, void *context, api_error *error)
{
    if (!excerpt_load(&writer->shown, read, context, error))
        return false;
    result_format_of(writer->view.document)->lay_out(&writer->view, &writer->shown, &writer->parts);
    return parts_close(&writer->parts) || api_out_of_memory(error);
}

bool api_writer_next(api_writer *writer, unsigned threads, api_buffer *out)
{
    return parts_send(&writer->parts, threads ? threads : 1, out);
}

bool api_writer_done(const api_writer *writer)
{
    return parts_sent(&writer->parts);
}

void api_writer_free(api_writer *writer)
{
    if (!writer)
        return;
    api_buffer_free(&writer->text);
    excerpt_free(&writer->shown);
    api_buffer_free(&writer->parts.text);
    free(writer);
}
