#include "server/http/routes/inquiry.h"

#include <stdlib.h>
#include <sys/param.h>

/* Growth is from stored numbers to their text, and from the stored summary to its JSON nodes. */
enum {
    MAX_PRINT_THREADS = 8,
    TEXT_GROWTH = 4,
    SUMMARY_GROWTH = 24
};

store_status inquiry_read(http_exchange *exchange)
{
    job_inquiry *inquiry = &exchange->inquiry;
    job_record fresh = {0};
    store_status status =
        store_read(exchange->service->store, inquiry->job.id, exchange_owner(exchange), &fresh);
    if (status != STORE_OK) {
        job_payload_free(&fresh.payload);
        return status;
    }
    job_payload_free(&inquiry->job.payload);
    inquiry->job = fresh;
    inquiry->known = true;
    return STORE_OK;
}

/* A tenth of the connections is kept for requests that end by themselves. */
bool inquiry_watch(http_exchange *exchange, bool wants_progress, api_error *error)
{
    size_t connections = exchange->service->config->max_connections;
    size_t limit = connections - howmany(connections, 10);
    if (hub_count(&exchange->service->hub) >= limit)
        return api_refuse(error, 503, "too_many_streams",
                          "The server is at its limit of %zu open streams and waits "
                          "(--max-connections). Poll the job, or try again later.",
                          limit);
    exchange_watch(exchange, wants_progress);
    return true;
}

void inquiry_turn_to_result(http_exchange *exchange, exchange_step *step)
{
    if (*exchange->inquiry.job.payload.blob)
        exchange_continue(exchange, LANE_BULK, step);
    else
        step(exchange);
}

static bool read_stored(http_exchange *exchange, size_t offset, size_t size, void *destination,
                        api_error *error)
{
    store_status status = store_payload_read(
        exchange->service->store, &exchange->inquiry.job.payload, offset, size, destination);
    if (status != STORE_OK)
        service_explain(exchange->service, status, error);
    return status == STORE_OK;
}

static bool read_numbers(void *context, size_t offset, size_t size, void *destination,
                         api_error *error)
{
    http_exchange *exchange = context;
    return read_stored(exchange, exchange->inquiry.job.payload.text_size + offset, size,
                       destination, error);
}

static api_writer *open_writer(http_exchange *exchange, api_error *error)
{
    size_t size = exchange->inquiry.job.payload.text_size;
    char *summary = malloc(size);
    api_writer *writer = NULL;
    if ((summary || api_out_of_memory(error)) && read_stored(exchange, 0, size, summary, error))
        writer = api_writer_open(summary, size, &exchange->inquiry.view, error);
    free(summary);
    return writer;
}

static unsigned most_print_threads(const http_exchange *exchange)
{
    return *exchange->inquiry.job.payload.blob
               ? MIN(exchange->service->cores.total, MAX_PRINT_THREADS)
               : 1;
}

/* The numbers, and one piece of text, which each thread also holds a part of. */
static size_t printing_memory(const http_exchange *exchange)
{
    size_t numbers = api_writer_memory(exchange->inquiry.writer);
    return numbers + 2 * MIN(TEXT_GROWTH * numbers, most_print_threads(exchange) * API_MAX_PIECE);
}

bool inquiry_open_result(http_exchange *exchange, api_error *error)
{
    job_inquiry *inquiry = &exchange->inquiry;
    if (exchange_reserve(exchange, SUMMARY_GROWTH * inquiry->job.payload.text_size, error) &&
        (inquiry->writer = open_writer(exchange, error)) &&
        exchange_reserve(exchange, printing_memory(exchange), error) &&
        api_writer_load(inquiry->writer, read_numbers, exchange, error))
        return true;
    api_writer_free(inquiry->writer);
    inquiry->writer = NULL;
    budget_shrink(&exchange->service->memory, &exchange->memory, 0);
    return false;
}

static void print_piece(http_exchange *exchange);

static void send_next_piece(http_exchange *exchange)
{
    print_piece(exchange);
    exchange_send(exchange);
}

static void print_piece(http_exchange *exchange)
{
    job_inquiry *inquiry = &exchange->inquiry;
    http_response *response = &exchange->response;
    core_budget *cores = &exchange->service->cores;
    unsigned most = most_print_threads(exchange);
    unsigned idle = most > 1 ? cores_take_idle(cores, most) : 0;
    bool printed = api_writer_next(inquiry->writer, MAX(idle, 1), &response->body);
    if (idle)
        cores_give(cores, idle);

    if (printed && !api_writer_done(inquiry->writer)) {
        response->more = send_next_piece;
        response->lane = LANE_BULK;
        return;
    }
    response->more = NULL;
    api_buffer_text(&response->body, inquiry->ending);
    api_writer_free(inquiry->writer);
    inquiry->writer = NULL;
}

void inquiry_print_result(http_exchange *exchange, const char *ending)
{
    exchange->inquiry.ending = ending;
    print_piece(exchange);
}
