/* Why a request was refused or a job failed, as a problem document (RFC 9457). */
#ifndef JACOBID_API_ERROR_H
#define JACOBID_API_ERROR_H

#include <stdbool.h>

#include <jansson.h>

#include <blockjacobi/status.h>

#define API_ERROR_TYPE "application/problem+json"

typedef struct api_error {
    unsigned status;  /* The HTTP status. */
    const char *code; /* A stable identifier for programs. A string literal. */
    char detail[512]; /* The cause, the place and what to do. Always valid UTF-8. */
} api_error;

/* Fills in `error`. The arguments may hold a user's bytes: control characters and whatever is
 * not UTF-8 become '?'. */
void api_error_set(api_error *error, unsigned status, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The same as an expression that is false, for `return api_refuse(error, 422, ...)`. */
#define api_refuse(...) (api_error_set(__VA_ARGS__), false)

#define api_out_of_memory(error)                                                                   \
    api_refuse(error, 503, "out_of_memory", "The server ran out of memory. Try again later.")

/* The library's failure under the library's code: 422, or 5xx where the input is not at fault. */
void api_error_from_library(api_error *error, const bj_error *failure);

/* A new object with type, title, status, code and detail, or NULL without memory. */
json_t *api_error_json(const api_error *error);

#endif
