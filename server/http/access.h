/* Who may make a request: which web pages, and the bearers of which keys. */
#ifndef JACOBID_HTTP_ACCESS_H
#define JACOBID_HTTP_ACCESS_H

#include "server/http/exchange.h"

/* Keeps web pages from driving the daemon, but for its own and those of --cors-origin. These get
 * the headers that let them read the response. */
bool access_check_origin(http_exchange *exchange, api_error *error);

/* Answers OPTIONS, which is how a browser asks before it sends. */
void access_preflight(http_exchange *exchange);

/* Sets `request.key`, if there are keys. A token for the inquiry's job will do if `by_token`. */
bool access_check_key(http_exchange *exchange, bool by_token, api_error *error);

#endif
