/* The stored form of a request or a result: JSON text that lists named arrays, and then their
 * numbers. To the store both are only bytes. What any release stored stays readable. */
#ifndef JACOBID_API_PAYLOAD_H
#define JACOBID_API_PAYLOAD_H

#include <stdbool.h>
#include <stddef.h>

#include "api/buffer.h"
#include "api/error.h"
#include "api/request.h"

/* A cap that is enough for the text of any request or result. */
#define API_MAX_STORED_TEXT ((size_t)128 << 20)

typedef struct api_payload {
    api_buffer text;
    void *data;       /* From malloc. */
    size_t data_size; /* In bytes. */
} api_payload;

/* Leaves `payload` empty. An empty one may be freed again. */
void api_payload_free(api_payload *payload);

/* Copies `size` bytes of a payload's `data`, from `offset` on, or fills in `error`. */
typedef bool api_read_data(void *context, size_t offset, size_t size, void *destination,
                           api_error *error);

/* Such a function for an api_payload that is in memory. */
api_read_data api_payload_read;

/* Moves the entries out of `request`, even on failure, when `payload` is left empty. */
bool api_request_store(api_request *request, api_payload *payload, api_error *error);

/* Restores all but the entries, so that the job can be weighed before they are loaded. On failure
 * `request` is left empty. */
bool api_request_restore(const char *text, size_t size, api_request *request, api_error *error);
bool api_request_load(api_request *request, api_read_data *read, void *context, api_error *error);

/* Feeds a hash with what the request means, whatever its format was and however it is stored. For
 * the same job every release feeds the same bytes. False without memory. */
bool api_request_digest(const api_request *request,
                        void (*absorb)(void *context, const void *bytes, size_t size),
                        void *context);

#endif
