#ifndef JACOBID_API_JSON_LOAD_H
#define JACOBID_API_JSON_LOAD_H

#include <stddef.h>

#include <jansson.h>

#include "api/problem.h"

/* Parses a whole body into Jansson's nodes, which may take 100 times its size: the caller limits
 * that. Takes a byte-order mark and UTF-16, and refuses duplicate keys. NULL on failure. */
json_t *api_json_load(const char *bytes, size_t size, api_problem *problem);

#endif
