/* What a solve reports: an event for each sweep, and the result in the form that is stored. */
#ifndef JACOBID_API_RESULT_H
#define JACOBID_API_RESULT_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include <blockjacobi/solve.h>

#include "api/buffer.h"
#include "api/error.h"
#include "api/request.h"

/* The data of a `sweep` event: a new object, or NULL without memory. */
json_t *api_sweep_json(const bj_sweep *sweep);

/* The selected eigenpairs, in the job's order. */
typedef struct api_stored_result {
    api_buffer summary; /* JSON text: the shape of `data`, and the result's small fields. */
    double *data;       /* The eigenvalues, then any bounds, then any vectors one after another. */
    size_t data_size;   /* In bytes. */
} api_stored_result;

/* Does not read `request->matrices`. On failure `stored` is left empty. */
bool api_result_store(const api_request *request, const bj_result *result,
                      api_stored_result *stored, api_error *error);

/* Leaves `stored` empty. An empty one may be freed again. */
void api_stored_result_free(api_stored_result *stored);

#endif
