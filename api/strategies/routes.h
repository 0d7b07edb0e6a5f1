/* The routes under /v1/strategies. Each returns a new object for a 200, or NULL with `error`
 * filled in. They keep no state and use one thread. A call at the limits computes for most of a
 * second, so make it off the threads that serve connections. */
#ifndef JACOBID_API_STRATEGIES_ROUTES_H
#define JACOBID_API_STRATEGIES_ROUTES_H

#include <stddef.h>

#include <jansson.h>

#include "api/error.h"

/* A longer body is refused with 413. */
#define API_STRATEGIES_MAX_BODY ((size_t)4 << 20)

/* What one call holds at most for a body of this size, with its answer and the answer's text. */
size_t api_strategies_memory(size_t body_size);

/* GET /v1/strategies */
json_t *api_strategies_list(api_error *error);

/* POST /v1/strategies/analyze, /compare and /operator */
json_t *api_strategies_analyze(const char *body, size_t size, api_error *error);
json_t *api_strategies_compare(const char *body, size_t size, api_error *error);
json_t *api_strategies_operator(const char *body, size_t size, api_error *error);

#endif
