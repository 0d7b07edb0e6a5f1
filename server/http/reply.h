/* Composing a response. All but reply_header() pass the exchange on. */
#ifndef JACOBID_HTTP_REPLY_H
#define JACOBID_HTTP_REPLY_H

#include "server/http/exchange.h"

void reply_header(http_exchange *exchange, const char *name, const char *value);

/* Sends what the response's body holds. `content_type` is NULL where there is none. */
void reply_send(http_exchange *exchange, unsigned status, const char *content_type);

/* Sends a later piece of a response. */
void reply_send_piece(http_exchange *exchange);

/* Replaces the body by a problem document. Once the response has started, it is cut off instead. */
void reply_error(http_exchange *exchange, const api_error *error);
void reply_store_error(http_exchange *exchange, store_status status);

#define reply_refusal(exchange, ...)                                                               \
    do {                                                                                           \
        api_error refusal;                                                                         \
        api_error_set(&refusal, __VA_ARGS__);                                                      \
        reply_error(exchange, &refusal);                                                           \
    } while (0)

/* Appends the problem document, as an object on one line. */
void reply_print_error(const api_error *error, api_buffer *out);

#endif
