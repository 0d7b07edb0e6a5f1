#ifndef JACOBID_API_JSON_LOAD_H
#define JACOBID_API_JSON_LOAD_H

#include <stddef.h>

#include <jansson.h>

#include "api/error.h"

/* Parses a whole body into Jansson's nodes, which may take 100 times its size: the caller limits
 * that. Takes a byte-order mark and UTF-16, and refuses duplicate keys. NULL on failure. */
json_t *api_json_load(const char *bytes, size_t size, api_error *error);

/* Parses text from the store. A failure is the server's fault, and gets a 5xx. */
json_t *api_json_load_stored(const char *text, size_t size, api_error *error);

#endif
