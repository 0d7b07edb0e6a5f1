/* A job request: from the bytes that a client sent, to a typed value, to the store and back. */
#ifndef JACOBID_API_REQUEST_H
#define JACOBID_API_REQUEST_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include <blockjacobi/solve.h>

#include "api/buffer.h"
#include "api/error.h"

/* A cap that is enough for the stored text of any request or result. */
#define API_MAX_STORED_TEXT ((size_t)128 << 20)

/* A query parameter, percent-decoded. `value` is NULL if there was no '='. */
typedef struct api_parameter {
    const char *name;
    const char *value;
} api_parameter;

/* What the client sent. Leave out the parameters that the server itself answers to, such as
 * `wait`: an unknown one is refused. */
typedef struct api_upload {
    const char *body;
    size_t body_size;
    const char *content_type;     /* Or NULL. */
    const char *content_encoding; /* Or NULL. */
    const api_parameter *parameters;
    size_t parameter_count;
} api_upload;

typedef struct api_limits {
    size_t max_n;
    size_t max_body;  /* Applies again after inflating. */
    unsigned threads; /* For a large body; the caller's counts as one. */

    /* A few bytes can declare a huge matrix, so the memory of parsing is asked for as it becomes
     * known: before each large allocation, on the calling thread. The function may wait. To refuse,
     * it fills in `error` and returns false. The sum of the grants bounds what parsing holds at
     * once, the request included and the body not, to within 1 MiB. NULL grants everything. */
    bool (*reserve)(void *context, size_t bytes, api_error *error);
    void *context;
} api_limits;

/* Eigenpairs `first` to `last`, counted from 1 in the job's order. All zeros selects all. */
typedef struct api_range {
    size_t first, last;
} api_range;

/* Owns all that it points to, the arrays in `options` too. */
typedef struct api_request {
    size_t n;
    double *matrices; /* From malloc: A, then B if `has_b`; each n by n and exactly symmetric. */
    bool has_b;
    bool has_signature;
    size_t signature;

    bj_options options; /* `threads` is the most that the client wants, or 0. */
    double timeout;     /* Seconds of solving; 0 for no limit. */
    bool descending;
    api_range select;

    json_t *labels;   /* n strings, or NULL. */
    json_t *warnings; /* Strings about how the input was read, or NULL. */
    json_t *fields;   /* The options as the client gave them. */
} api_request;

/* Reads a job in any format and finds every fault that shows without solving it. The upload is not
 * needed afterwards. On failure `request` is left empty. */
bool api_request_parse(const api_upload *upload, const api_limits *limits, api_request *request,
                       api_error *error);

/* A request is stored in two parts: this JSON text, and the api_request_data_size() bytes at
 * `matrices`. Returns false if `text` has failed. */
bool api_request_store(const api_request *request, api_buffer *text);
size_t api_request_data_size(const api_request *request);

/* Restores all but `matrices`, which the caller then allocates and fills from the store. */
bool api_request_restore(const char *text, size_t size, api_request *request, api_error *error);

/* The most that a worker holds for this job on `threads` threads: the request, the solve and the
 * result's stored form. `matrices` may still be NULL. */
size_t api_request_memory(const api_request *request, unsigned threads);

/* The argument for bj_solve(). It borrows `matrices`. */
bj_problem api_request_problem(const api_request *request);

/* Leaves `request` empty. An empty request may be freed again. */
void api_request_free(api_request *request);

#endif
