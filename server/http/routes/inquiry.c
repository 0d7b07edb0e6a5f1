#include "server/http/routes/inquiry.h"

#include <stdlib.h>
#include <sys/param.h>

#include "server/http/reply.h"
#include "server/http/share.h"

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
    store_status status = watch_take_ending(&inquiry->watch, &fresh)
                              ? STORE_OK
                              : store_read(exchange->service->store, inquiry->job.id,
                                           exchange_owner(exchange), &fresh);
    if (status != STORE_OK) {
        job_payload_free(&fresh.payload);
        return status;
    }
    job_payload_free(&inquiry->job.payload);
    inquiry->job = fresh;
    inquiry->known = true;
    return STORE_OK;
}

bool inquiry_watch(http_exchange *exchange, bool wants_progress, api_error *error)
{
    if (!share_take_stream(exchange, error))
        return false;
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

/* The numbers, and one piece of text twice: as the threads' parts, and then compressed. */
static size_t printing_memory(const http_exchange *exchange)
{
    size_t numbers = api_writer_memory(exchange->inquiry.writer);
    return numbers + 2 * MIN(TEXT_GROWTH * numbers, most_print_threads(exchange) * API_MAX_PIECE);
}

bool inquiry_open_result(http_exchange *exchange, api_error *error)
{
    job_inquiry *inquiry = &exchange->inquiry;
    if (exchange_key_holds(exchange, error) &&
        exchange_reserve(exchange, SUMMARY_GROWTH * inquiry->job.payload.text_size, error) &&
        (inquiry->writer = open_writer(exchange, error)) &&
        exchange_reserve(exchange, printing_memory(exchange), error) &&
        api_writer_load(inquiry->writer, read_numbers, exchange, error))
        return true;
    api_writer_free(inquiry->writer);
    inquiry->writer = NULL;
    exchange_release(exchange, 0);
    return false;
}

static void print_piece(http_exchange *exchange);

static void send_next_piece(http_exchange *exchange)
{
    api_error error;
    if (!exchange_key_holds(exchange, &error)) {
        reply_error(exchange, &error);
        return;
    }
    print_piece(exchange);
    reply_send_piece(exchange);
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
