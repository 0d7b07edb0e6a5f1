/* What libmicrohttpd leaves to us of a request's target and headers. */
#ifndef JACOBID_HTTP_HEAD_H
#define JACOBID_HTTP_HEAD_H

#include "server/http/exchange.h"

/* If the query would not fit the memory that libmicrohttpd has for a connection, cuts it off and
 * returns true. 0.9.75 overlooks that failure, and never answers. */
bool head_cut_query(char *target);

/* Sets the request's id, path and host, and joins the lines of headers that are lists. */
bool head_read(http_exchange *exchange, const char *target, bool was_cut, api_error *error);

#endif
