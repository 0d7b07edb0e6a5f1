/* Each key's share of the connections and of the streams.
 *
 * A share is not fixed, but measured against what is still free (Choudhury and Hahne's dynamic
 * thresholds). So a busy key may use far more than an equal part, and yet there is room for the
 * next to come. A connection counts while it carries a request: an idle one makes way when needed.
 */
#ifndef JACOBID_HTTP_SHARE_H
#define JACOBID_HTTP_SHARE_H

#include "server/http/exchange.h"

/* Both count the exchange until share_give_back(), or explain why not. A wait is a stream too. */
bool share_take_connection(http_exchange *exchange, api_error *error);
bool share_take_stream(http_exchange *exchange, api_error *error);

void share_give_back(http_exchange *exchange);

#endif
