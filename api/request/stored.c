/* A stored request is this text, with `labels` and `warnings` only if there are any,
 *
 *     {"n": 3, "has_b": false, "fields": {"block_size": 1}, "labels": [...], "warnings": [...]}
 *
 * and the n * n entries of A, then those of any B, as little-endian IEEE doubles. */
#include <stdlib.h>

#include "api/json/load.h"
#include "api/request.h"
#include "api/request/fields.h"
#include "api/strategies/strategy.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "stored doubles are little-endian");

/* As Jansson's nodes and as text, in the request and again in the result. */
#define BYTES_PER_PAIR 320
#define BYTES_PER_LABEL 4096
#define FIXED_BYTES ((size_t)64 << 10)

bool api_request_store(const api_request *request, api_buffer *text)
{
    json_t *stored = json_pack("{sI sb sO sO* sO*}", "n", (json_int_t)request->n, "has_b",
                               request->has_b, "fields", request->fields, "labels", request->labels,
                               "warnings", request->warnings);
    bool ok = api_buffer_json(text, stored);
    json_decref(stored);
    return ok;
}

size_t api_request_data_size(const api_request *request)
{
    return (request->has_b ? 2 : 1) * request->n * request->n * sizeof(double);
}

bool api_request_restore(const char *text, size_t size, api_request *request, api_error *error)
{
    *request = (api_request){0};
    json_t *stored = api_json_load_stored(text, size, error);
    if (!stored)
        return false;
    json_int_t n = json_integer_value(json_object_get(stored, "n"));
    *request = (api_request){
        .n = (size_t)n,
        .has_b = json_is_true(json_object_get(stored, "has_b")),
        .fields = json_incref(json_object_get(stored, "fields")),
        .labels = json_incref(json_object_get(stored, "labels")),
        .warnings = json_incref(json_object_get(stored, "warnings")),
    };
    json_decref(stored);

    reading_hints unused = {0};
    bool ok = n >= 1 && n <= BJ_MAX_ORDER && json_is_object(request->fields)
                  ? fields_apply(request, &unused, error)
                  : api_refuse(error, 500, "damaged_job", "The stored request cannot be read.");
    if (!ok)
        api_request_free(request);
    return ok;
}

bj_problem api_request_problem(const api_request *request)
{
    /* Before the matrices are loaded, the library still needs to see that there is a B. */
    static const double not_loaded;
    const double *a = request->matrices;
    const double *b = a ? a + request->n * request->n : &not_loaded;
    return (bj_problem){.n = request->n,
                        .a = a,
                        .b = request->has_b ? b : NULL,
                        .has_signature = request->has_signature,
                        .signature = request->signature};
}

size_t api_request_memory(const api_request *request, unsigned threads)
{
    bj_problem equation = api_request_problem(request);
    bj_options options = request->options;
    options.threads = threads;

    /* The stored form is a copy, made when the solve holds nothing but its result. */
    size_t n = request->n, result = (options.vectors ? n + 2 : 2) * n * sizeof(double);
    size_t solving = bj_solve_memory(&equation, &options);
    return api_request_data_size(request) + (solving > 2 * result ? solving : 2 * result) +
           options.strategy.pair_count * BYTES_PER_PAIR +
           json_array_size(request->labels) * BYTES_PER_LABEL + FIXED_BYTES;
}

void api_request_free(api_request *request)
{
    free(request->matrices);
    free((size_t *)request->options.partition);
    api_strategy_free(&request->options.strategy);
    json_decref(request->labels);
    json_decref(request->warnings);
    json_decref(request->fields);
    *request = (api_request){0};
}
