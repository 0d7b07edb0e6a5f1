/* Receiving a request's body, within its route's limit and the memory budget. */
#ifndef JACOBID_HTTP_UPLOAD_H
#define JACOBID_HTTP_UPLOAD_H

#include "server/http/exchange.h"

/* Checks what the head says about the body, and makes room for it. */
bool upload_begin(http_exchange *exchange, api_error *error);

/* Whether a refusal can wait until the body has been passed over, which keeps the connection. */
bool upload_is_slight(const http_exchange *exchange);

/* Keeps the bytes, or drops them once the request is refused. libmicrohttpd cannot answer in the
 * middle of a body, so it returns false when there has been too much to drop. */
bool upload_receive(http_exchange *exchange, const char *bytes, size_t size);

#endif
