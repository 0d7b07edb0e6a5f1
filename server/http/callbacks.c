#include "server/http/callbacks.h"

#include <string.h>
#include <sys/param.h>

#include "server/http/head.h"
#include "server/http/reply.h"
#include "server/http/router.h"
#include "server/http/share.h"
#include "server/http/upload.h"
#include "server/support/clock.h"
#include "server/support/log.h"

/* Chunked responses go through the connection's own buffer. This is for HTTP/1.0 clients. */
enum {
    RESPONSE_BLOCK_BYTES = 4 << 10
};

/* Its address is the state of a request whose query was cut off, until there is an exchange. */
static char query_was_cut;

void http_on_connection(void *server, struct MHD_Connection *connection, void **guarded,
                        enum MHD_ConnectionNotificationCode event)
{
    if (event == MHD_CONNECTION_NOTIFY_STARTED)
        *guarded = guard_enter(
            ((http_server *)server)->guard,
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd);
    else if (*guarded)
        guard_leave(*guarded);
}

static ssize_t read_response(void *context, uint64_t position, char *destination, size_t room)
{
    (void)position;
    http_exchange *exchange = context;
    http_response *response = &exchange->response;
    if (response->body.failed)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    size_t size = MIN(room, response->body.size - response->sent);
    if (size) {
        if (!response->sent)
            guard_await_transfer(exchange->guarded, 0);
        guard_credit(exchange->guarded, size);
        memcpy(destination, response->body.data + response->sent, size);
        response->sent += size;
        return (ssize_t)size;
    }
    if (!response->more)
        return MHD_CONTENT_READER_END_OF_STREAM;
    api_buffer_clear(&response->body);
    response->sent = 0;
    if (!exchange_suspend(exchange))
        return MHD_CONTENT_READER_END_WITH_ERROR;
    exchange_continue(exchange, response->lane, response->more);
    return 0;
}

/* Even for HEAD, 0.9.75 ends a chunked response with its last chunk, which the client would take
 * for the start of the next. So that one is not chunked, and closes the connection. */
static struct MHD_Response *make_open_ended(http_exchange *exchange)
{
    struct MHD_Response *made = MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, RESPONSE_BLOCK_BYTES, read_response, exchange, NULL);
    if (made && strcmp(exchange->request.method, "HEAD") == 0)
        MHD_set_response_options(made, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
    return made;
}

static struct MHD_Response *make_response(http_exchange *exchange)
{
    const http_response *response = &exchange->response;
    if (response->more)
        return make_open_ended(exchange);
    const console_asset *asset = response->asset;
    size_t size = asset ? asset->size : response->body.size;
    guard_await_transfer(exchange->guarded, size);
    return MHD_create_response_from_buffer(size, asset ? (void *)asset->bytes : response->body.data,
                                           MHD_RESPMEM_PERSISTENT);
}

static enum MHD_Result queue_response(http_exchange *exchange)
{
    http_response *response = &exchange->response;
    reply_header(exchange, "X-Request-Id", exchange->request.id);
    reply_header(exchange, "X-Content-Type-Options", "nosniff");
    reply_header(exchange, "Cache-Control", response->asset ? "no-cache" : "no-store");
    if (exchange->service->draining)
        reply_header(exchange, "Connection", "close");
    guard_await_transfer(exchange->guarded, 0);
    struct MHD_Response *made = response->headers.failed ? NULL : make_response(exchange);
    if (!made)
        return MHD_NO;

    const api_buffer *headers = &response->headers;
    for (const char *name = headers->data; name < headers->data + headers->size;) {
        const char *value = name + strlen(name) + 1;
        MHD_add_response_header(made, name, value);
        name = value + strlen(value) + 1;
    }
    api_buffer_free(&response->headers);
    response->started = true;
    enum MHD_Result queued = MHD_queue_response(exchange->connection, response->status, made);
    MHD_destroy_response(made);
    return queued;
}

static enum MHD_Result take_head(http_exchange *exchange, const char *target, bool was_cut)
{
    api_error error;
    guard_await_transfer(exchange->guarded, 0);
    if (head_read(exchange, target, was_cut, &error) && router_admit(exchange, &error) &&
        upload_begin(exchange, &error))
        return MHD_YES;
    reply_error(exchange, &error);
    return upload_is_slight(exchange) ? MHD_YES : queue_response(exchange);
}

static enum MHD_Result dispatch(http_exchange *exchange)
{
    const http_route *route = exchange->request.route;
    exchange->request.complete = true;
    if (exchange->response.status)
        return queue_response(exchange);
    if (route->access == ACCESS_OPEN) {
        route->handle(exchange);
        return queue_response(exchange);
    }
    if (!exchange_suspend(exchange))
        return MHD_NO;
    exchange_continue(exchange, LANE_QUICK, route->handle);
    return MHD_YES;
}

/* The target lies in the connection's own buffer, which the library is about to parse. */
void *http_on_target(void *server, const char *target, struct MHD_Connection *connection)
{
    (void)server;
    (void)connection;
    return target && head_cut_query((char *)target) ? &query_was_cut : NULL;
}

enum MHD_Result http_on_request(void *server, struct MHD_Connection *connection, const char *path,
                                const char *method, const char *version, const char *bytes,
                                size_t *size, void **state)
{
    (void)version;
    bool was_cut = *state == &query_was_cut;
    http_exchange *exchange = was_cut ? NULL : *state;
    if (!exchange) {
        guarded_connection *guarded =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
        if (!guarded || !(*state = exchange = exchange_create(server, connection, guarded)))
            return MHD_NO;
        exchange->request.method = method;
        return take_head(exchange, path, was_cut);
    }
    if (!*size)
        return dispatch(exchange);
    size_t received = *size;
    *size = 0;
    return upload_receive(exchange, bytes, received) ? MHD_YES : MHD_NO;
}

/* The query is left out, as it may hold a token. */
static void log_request(const http_exchange *exchange, bool completed)
{
    const http_request *request = &exchange->request;
    const http_response *response = &exchange->response;
    char method[16], path[160];
    log_escape(request->method, method, sizeof method);
    log_escape(request->path, path, sizeof path);
    bool made_job = exchange->inquiry.submitted;
    log_info("request id=%s method=%s path=%s status=%u seconds=%.4f%s%s%s%s%s%.8s%s", request->id,
             method, path, response->status, clock_seconds() - request->began,
             response->code ? " code=" : "", response->code ? response->code : "",
             made_job ? " job=" : "", made_job ? exchange->inquiry.job.id : "",
             request->key ? " owner=" : "", exchange_owner(exchange), completed ? "" : " cut=true");
}

void http_on_completion(void *server, struct MHD_Connection *connection, void **state,
                        enum MHD_RequestTerminationCode ending)
{
    (void)server;
    (void)connection;
    http_exchange *exchange = *state;
    if (!exchange || *state == &query_was_cut)
        return;
    log_request(exchange, ending == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    if (exchange->response.started) {
        exchange->service->metrics.responses[exchange->response.status]++;
        if (!exchange->request.complete)
            guard_linger(exchange->guarded);
    }
    guard_await_request(exchange->guarded);
    share_give_back(exchange);
    exchange_free(exchange);
    *state = NULL;
}
