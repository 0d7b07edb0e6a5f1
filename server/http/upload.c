#include "server/http/upload.h"

#include <string.h>
#include <sys/param.h>

#include <microhttpd.h>

#include "api/strategies/routes.h"
#include "server/http/reply.h"
#include "server/http/router.h"
#include "server/support/text.h"

enum {
    SLIGHT_BYTES = 64 << 10,
    MAX_EXCESS_BYTES = 64 << 20
};

static size_t declared_size(const http_exchange *exchange)
{
    const char *text = exchange_header(exchange, "Content-Length");
    int64_t size = 0;
    return !text || text_to_count(text, &size) ? (size_t)size : SIZE_MAX;
}

static enum MHD_Result count_framing(void *count, enum MHD_ValueKind kind, const char *name,
                                     const char *value)
{
    (void)kind;
    (void)value;
    if (strcasecmp(name, "Content-Length") == 0 || strcasecmp(name, "Transfer-Encoding") == 0)
        ++*(size_t *)count;
    return MHD_YES;
}

/* If a balancer and the daemon could disagree on where a body ends, one client could slip a request
 * into another's. */
static bool is_clearly_framed(const http_exchange *exchange)
{
    size_t count = 0;
    MHD_get_connection_values(exchange->connection, MHD_HEADER_KIND, count_framing, &count);
    const char *coding = exchange_header(exchange, "Transfer-Encoding");
    return count <= 1 && (!coding || strcasecmp(coding, "chunked") == 0);
}

static size_t body_limit(const http_exchange *exchange)
{
    size_t limit = exchange->service->config->max_body;
    const http_route *route = exchange->request.route;
    if (!route || route->body == BODY_IGNORED)
        return SLIGHT_BYTES;
    return route->body == BODY_JOB ? limit : MIN(limit, API_STRATEGIES_MAX_BODY);
}

static bool check_size(const http_exchange *exchange, size_t size, api_error *error)
{
    size_t limit = body_limit(exchange);
    return size <= limit ||
           api_refuse(error, 413, "body_too_large",
                      "The body is larger than the limit of %zu bytes%s.", limit,
                      limit == exchange->service->config->max_body
                          ? " (--max-body). A .npy file is the most compact form of a dense matrix"
                          : " for this route");
}

/* Memory is reserved as the bytes come, so that a mere promise of a large body holds none. */
bool upload_begin(http_exchange *exchange, api_error *error)
{
    if (!is_clearly_framed(exchange))
        return api_refuse(error, 400, "ambiguous_length",
                          "Send one Content-Length or Transfer-Encoding: chunked, and no more.");
    size_t size = declared_size(exchange);
    api_buffer *body = &exchange->request.body;
    body->cap = body_limit(exchange);
    return !size ||
           (check_size(exchange, size, error) && exchange_could_reserve(exchange, size, error) &&
            (api_buffer_reserve(body, size) || api_out_of_memory(error)));
}

bool upload_is_slight(const http_exchange *exchange)
{
    return !exchange_header(exchange, "Transfer-Encoding") &&
           !exchange_header(exchange, "Expect") && is_clearly_framed(exchange) &&
           declared_size(exchange) <= MIN(body_limit(exchange), SLIGHT_BYTES);
}

static bool keep(http_exchange *exchange, const char *bytes, size_t size, api_error *error)
{
    return exchange_key_holds(exchange, error) &&
           check_size(exchange, exchange->request.received, error) &&
           exchange_reserve(exchange, size, error) &&
           (api_buffer_append(&exchange->request.body, bytes, size) || api_out_of_memory(error));
}

bool upload_receive(http_exchange *exchange, const char *bytes, size_t size)
{
    exchange->request.received += size;
    guard_credit(exchange->guarded, size);
    api_error error;
    if (!exchange->response.status && !keep(exchange, bytes, size, &error))
        reply_error(exchange, &error);
    return exchange->request.received <= body_limit(exchange) + MAX_EXCESS_BYTES;
}
