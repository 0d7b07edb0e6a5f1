#include "server/terminal/local.h"

#include <stdint.h>
#include <sys/param.h>

#include "server/config/host.h"

typedef struct machine {
    size_t memory;
    unsigned cores;
} machine;

/* Reading the cgroup's files takes longer than a small solve. */
static machine this_machine(void)
{
    static machine known;
    if (!known.cores)
        known = (machine){host_memory(), (unsigned)host_cores()};
    return known;
}

size_t local_max_body(void)
{
    return this_machine().memory / 4;
}

static bool check_memory(size_t bytes, api_error *error)
{
    return bytes <= this_machine().memory ||
           api_refuse(error, 413, "memory_limit",
                      "The job needs %zu MiB of memory, but this machine has %zu.", bytes >> 20,
                      this_machine().memory >> 20);
}

static bool reserve(void *context, size_t bytes, api_error *error)
{
    size_t *held = context;
    *held += MIN(bytes, SIZE_MAX - *held);
    return check_memory(*held, error);
}

static bool parse(api_buffer *body, const char *content_type, api_request *request,
                  api_error *error)
{
    size_t held = body->size;
    api_upload upload = {body->data, body->size, .content_type = content_type};
    api_limits limits = {BJ_MAX_ORDER, local_max_body(), this_machine().cores, reserve, &held};
    bool ok = api_request_parse(&upload, &limits, request, error);
    api_buffer_free(body);
    return ok;
}

bool local_solve(api_buffer *body, const char *content_type, const api_listener *listener,
                 api_payload *result, api_error *error)
{
    api_request request;
    if (!parse(body, content_type, &request, error))
        return false;
    unsigned threads = api_request_threads(&request, this_machine().cores);
    api_result outcome = {0};
    bool ok = check_memory(api_request_memory(&request, threads), error) &&
              api_run(&request, threads, listener, &outcome, error);
    api_request_free(&request);
    *result = outcome.payload;
    return ok;
}

bool local_write(api_payload *result, const api_view *view, document_sink *sink, void *context,
                 api_error *error)
{
    api_writer *writer = api_writer_open(result->text.data, result->text.size, view, error);
    bool ok = writer && api_writer_load(writer, api_payload_read, result, error);
    api_buffer piece = {.cap = SIZE_MAX};
    while (ok && !api_writer_done(writer)) {
        api_buffer_clear(&piece);
        ok = api_writer_next(writer, this_machine().cores, &piece) || api_out_of_memory(error);
        if (ok && piece.size > 0)
            sink(context, piece.data, piece.size);
    }
    api_buffer_free(&piece);
    api_writer_free(writer);
    return ok;
}
