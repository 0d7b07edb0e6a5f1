/* The table of routes, and all that can be decided from the head of a request. */
#ifndef JACOBID_HTTP_ROUTER_H
#define JACOBID_HTTP_ROUTER_H

#include "server/http/exchange.h"

typedef enum route_access {
    ACCESS_OPEN,
    ACCESS_KEY,
    ACCESS_KEY_OR_TOKEN,
} route_access;

typedef enum route_body {
    BODY_IGNORED,
    BODY_JOB,
    BODY_STRATEGY,
} route_body;

/* An open route runs on the HTTP thread, so it must not wait. The others start in the quick lane.
 */
typedef struct http_route {
    const char *method;
    const char *pattern; /* '#' stands for a job's id, and '*' for the name of a document. */
    exchange_step *handle;
    route_access access;
    route_body body;
} http_route;

/* Sets `request.route` and the inquiry's job id, or finds the reason to refuse. */
bool router_admit(http_exchange *exchange, api_error *error);

#endif
