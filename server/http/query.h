/* A request's query. A route takes out the parameters that it knows, so that what is left can go to
 * the job's options, or be refused. */
#ifndef JACOBID_HTTP_QUERY_H
#define JACOBID_HTTP_QUERY_H

#include "server/http/exchange.h"

bool query_read(http_exchange *exchange, api_error *error);

/* Removes the parameter and returns its last value, or NULL. */
const char *query_take(http_exchange *exchange, const char *name);

/* Leaves `*value` as it is if the parameter is absent. */
bool query_take_count(http_exchange *exchange, const char *name, int64_t least, int64_t most,
                      int64_t *value, api_error *error);

/* Sets `inquiry.wait_until` from ?wait=S or Prefer: wait=S. */
bool query_take_wait(http_exchange *exchange, api_error *error);

/* Takes all that is left as `inquiry.view`. */
bool query_take_view(http_exchange *exchange, api_document document, api_error *error);

bool query_is_spent(const http_exchange *exchange, api_error *error);

#endif
