#include "server/http/reply.h"

#include <string.h>

#include "server/http/compress.h"

/* A body up to this size is part of what a connection costs. */
enum {
    FREE_BODY_BYTES = 8 << 10
};

void reply_header(http_exchange *exchange, const char *name, const char *value)
{
    api_buffer_append(&exchange->response.headers, name, strlen(name) + 1);
    api_buffer_append(&exchange->response.headers, value, strlen(value) + 1);
}

void reply_print_error(const api_error *error, api_buffer *out)
{
    json_t *document = api_error_json(error);
    api_buffer_json(out, document);
    json_decref(document);
}

static void send_as(http_exchange *exchange, unsigned status, const char *content_type)
{
    if (exchange->response.gzip.is_on) {
        reply_header(exchange, "Content-Encoding", "gzip");
        reply_header(exchange, "Vary", "Accept-Encoding");
    }
    if (content_type)
        reply_header(exchange, "Content-Type", content_type);
    exchange->response.status = status;
    exchange_send(exchange);
}

void reply_send(http_exchange *exchange, unsigned status, const char *content_type)
{
    http_response *response = &exchange->response;
    api_error error;
    bool affordable = true;
    response->gzip.is_on = compress_is_worthwhile(exchange, content_type);
    if (response->gzip.is_on)
        compress_piece(response);
    /* A client that does not read must hold no more, and no less, than the text that waits. */
    if (!response->more) {
        exchange_drop_body(exchange);
        affordable = response->body.size <= FREE_BODY_BYTES ||
                     exchange_reserve(exchange, response->body.size, &error);
    }
    if (affordable && (!response->body.failed || api_out_of_memory(&error)))
        send_as(exchange, status, content_type);
    else
        reply_error(exchange, &error);
}

void reply_send_piece(http_exchange *exchange)
{
    if (exchange->response.gzip.is_on)
        compress_piece(&exchange->response);
    exchange_send(exchange);
}

void reply_error(http_exchange *exchange, const api_error *error)
{
    http_response *response = &exchange->response;
    response->code = error->code;
    response->more = NULL;
    response->gzip.is_on = false;
    api_buffer_free(&response->body);
    exchange_drop_body(exchange);
    if (response->started) {
        response->body.failed = true;
        exchange_send(exchange);
        return;
    }
    reply_print_error(error, &response->body);
    api_buffer_text(&response->body, "\n");
    if (error->status == 429 || error->status == 503)
        reply_header(exchange, "Retry-After", "1");
    if (error->status == 401)
        reply_header(exchange, "WWW-Authenticate", "Bearer");
    if (strcmp(error->code, "unsupported_encoding") == 0 &&
        exchange_header(exchange, "Content-Encoding"))
        reply_header(exchange, "Accept-Encoding", "gzip, deflate");
    send_as(exchange, error->status, API_ERROR_TYPE);
}

void reply_store_error(http_exchange *exchange, store_status status)
{
    api_error error;
    service_explain(exchange->service, status, &error);
    reply_error(exchange, &error);
}
