/* A job request: from the bytes that a client sent, to named arrays and options. */
#ifndef JACOBID_API_REQUEST_H
#define JACOBID_API_REQUEST_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include <blockjacobi/task.h>

#include "api/array.h"
#include "api/buffer.h"
#include "api/error.h"

/* A, and perhaps B. */
#define API_MAX_INPUTS 2

/* A stack's members times their order. The text that lists their clusters must fit the store. */
#define API_MAX_STACK_VALUES ((size_t)1 << 24)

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
    size_t max_n; /* A rectangle or a stack may have as many entries as a matrix of this order. */
    size_t max_body;  /* Applies again after inflating. */
    unsigned threads; /* For a large body; the caller's counts as one. */

    /* A few bytes can declare a huge matrix, so the memory of parsing is asked for as it becomes
     * known: before each large allocation, on the calling thread. The function may wait. To refuse,
     * it fills in `error` and returns false. The sum of the grants bounds what parsing holds at
     * once, the request included and the body not, to within 1 MiB. NULL grants everything. */
    bool (*reserve)(void *context, size_t bytes, api_error *error);
    void *context;
} api_limits;

/* Values `first` to `last`, counted from 1 in the job's order. All zeros selects all. */
typedef struct api_range {
    size_t first, last;
} api_range;

/* An open end is infinite. */
typedef struct api_interval {
    double low, high;
} api_interval;

typedef enum api_kind {
    API_SYMMETRIC_PROBLEM = BJ_SYMMETRIC,
    API_SKEW_PROBLEM = BJ_SKEW,
    API_SVD_PROBLEM = BJ_SVD,
} api_kind;

/* Owns all that it points to, the arrays in `options` too. */
typedef struct api_request {
    api_array arrays[API_MAX_INPUTS]; /* By bj_role. Their entries come from malloc. */
    size_t array_count;

    json_t *fields; /* The options as the client gave them. This paragraph follows from them. */
    api_kind kind;
    bool center, refine;
    bool has_signature, has_b_cutoff, has_precision, has_interval;
    size_t signature;
    double b_cutoff, precision;
    api_interval interval;
    bj_options options; /* `threads` is the most that the client wants, or 0. */
    double timeout;     /* Seconds of solving; 0 for no limit. */
    bj_order order;
    api_range select;

    double source_precision; /* Of the coarsest type that the entries came in. */

    /* These go on into the result. Each may be NULL. */
    json_t *labels;        /* A string for each row. */
    json_t *column_labels; /* A string for each column, for singular vectors. */
    json_t *warnings;      /* Strings about how the input was read. */
    json_t *input;         /* By each array's name, what its reader reported. */
} api_request;

/* Reads a job in any format and finds every fault that shows without solving it. The upload is not
 * needed afterwards. On failure `request` is left empty. */
bool api_request_parse(const api_upload *upload, const api_limits *limits, api_request *request,
                       api_error *error);

/* The rest need no entries. */

/* The order of the matrix, or a rectangle's shorter side. */
size_t api_request_order(const api_request *request);

/* Whether it is solved in complex arithmetic, as a skew problem is too. */
bool api_request_is_complex(const api_request *request);

/* The relative uncertainty of the entries: the client's word, or else that of their file. */
double api_request_precision(const api_request *request);

/* The order of one real matrix that is about as much work. */
size_t api_request_effort(const api_request *request);

/* How many of these cores the job can use, and the client allows. */
unsigned api_request_threads(const api_request *request, unsigned cores);

/* The most that running the job on `threads` threads holds: the request, the solve and the result's
 * stored form. 0 if there was no memory to work that out. */
size_t api_request_memory(const api_request *request, unsigned threads);

/* About the most that the result's stored form takes, beyond what it repeats of the request's text.
 */
size_t api_request_result_size(const api_request *request);

void api_request_drop_entries(api_request *request);

/* Leaves `request` empty. An empty request may be freed again. */
void api_request_free(api_request *request);

#endif
