/* What a request weighs, and its end. */
#include "api/request.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "api/request/result_size.h"
#include "api/request/task.h"
#include "api/strategies/strategy.h"

/* As Jansson's nodes and as text, in the request and again in the result. */
#define BYTES_PER_PAIR 320
#define BYTES_PER_LABEL 256
#define BYTES_PER_LABEL_BYTE 16
#define FIXED_BYTES ((size_t)64 << 10)

/* A member of a stack costs about as much as if its order were larger by this. */
#define MEMBER_OVERHEAD 8

size_t api_request_order(const api_request *request)
{
    size_t rows = api_array_rows(&request->arrays[BJ_A]);
    size_t columns = api_array_columns(&request->arrays[BJ_A]);
    return rows < columns ? rows : columns;
}

bool api_request_is_complex(const api_request *request)
{
    return request->kind == API_SKEW_PROBLEM || request->arrays[BJ_A].is_complex ||
           request->arrays[BJ_B].is_complex;
}

double api_request_precision(const api_request *request)
{
    return request->has_precision ? request->precision : request->source_precision;
}

size_t api_request_effort(const api_request *request)
{
    const api_array *a = &request->arrays[BJ_A];
    double extra = a->rank == 3 ? MEMBER_OVERHEAD : 0;
    double work = ((double)api_array_rows(a) + extra) * ((double)api_array_columns(a) + extra) *
                  ((double)api_request_order(request) + extra) * (double)api_array_members(a);
    return (size_t)lround(cbrt(api_request_is_complex(request) ? 4 * work : work));
}

static size_t label_bytes(const json_t *labels)
{
    size_t bytes = 0;
    for (size_t k = 0; k < json_array_size(labels); k++)
        bytes +=
            BYTES_PER_LABEL + BYTES_PER_LABEL_BYTE * json_string_length(json_array_get(labels, k));
    return bytes;
}

unsigned api_request_threads(const api_request *request, unsigned cores)
{
    const size_t effort_a_thread = 64; /* With less, a thread does not earn its keep. */
    size_t threads = MIN(cores, MAX(api_request_effort(request) / effort_a_thread, 1));
    return (unsigned)(request->options.threads ? MIN(threads, request->options.threads) : threads);
}

size_t api_request_memory(const api_request *request, unsigned threads)
{
    bj_task *task = request_task(request, threads);
    if (!task)
        return 0;
    size_t entries = 0, solving = bj_task_memory(task);
    bj_task_free(task);
    for (size_t k = 0; k < request->array_count; k++)
        entries += api_array_bytes(&request->arrays[k]);

    /* Three phases: a sparse array is spread out from a smaller copy; the solve; and the answer is
     * copied to its stored form, when the entries have gone. */
    size_t before = entries + (solving > entries / 2 ? solving : entries / 2);
    size_t after = result_storing_memory(request);
    return (before > after ? before : after) +
           request->options.strategy.pair_count * BYTES_PER_PAIR + label_bytes(request->labels) +
           label_bytes(request->column_labels) + FIXED_BYTES;
}

void api_request_drop_entries(api_request *request)
{
    for (size_t k = 0; k < request->array_count; k++) {
        free(request->arrays[k].entries);
        request->arrays[k].entries = NULL;
    }
}

void api_request_free(api_request *request)
{
    api_request_drop_entries(request);
    free((size_t *)request->options.partition);
    api_strategy_free(&request->options.strategy);
    json_decref(request->fields);
    json_decref(request->labels);
    json_decref(request->column_labels);
    json_decref(request->warnings);
    json_decref(request->input);
    *request = (api_request){0};
}
