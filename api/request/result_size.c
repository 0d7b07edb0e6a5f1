#include "api/request/result_size.h"

#include <sys/param.h>

enum {
    LISTS = 4, /* Values, their bounds and sensitivities, and the vectors' bounds. */
    FIELD_BYTES = 2 << 10,
    CLUSTER_BYTES_PER_VALUE = 7, /* As text: "[32767,32768]," serves two. */
    ERROR_BYTES = sizeof(bj_member_error) + 64,
    TEXT_COPIES = 4 /* It is written and then copied, each time to a buffer that doubles. */
};

static size_t array_bytes(const api_request *request, size_t values)
{
    const api_array *a = &request->arrays[BJ_A];
    size_t length = api_array_rows(a);
    if (request->kind == API_SVD_PROBLEM)
        length += api_array_columns(a);
    size_t width = api_request_is_complex(request) ? 2 : 1;
    size_t vector = request->options.vectors ? width * length : 0;
    return api_array_members(a) * values * (LISTS + vector) * sizeof(double);
}

static size_t text_bytes(const api_request *request)
{
    const api_array *a = &request->arrays[BJ_A];
    size_t members = api_array_members(a);
    size_t errors = a->rank == 3 ? MIN(members, BJ_MAX_MEMBER_ERRORS) : 0;
    return FIELD_BYTES + members * api_request_order(request) * CLUSTER_BYTES_PER_VALUE +
           errors * ERROR_BYTES;
}

size_t api_request_result_size(const api_request *request)
{
    size_t values = request->select.first ? request->select.last - request->select.first + 1
                                          : api_request_order(request);
    return array_bytes(request, values) + text_bytes(request);
}

/* The answer may hold all values, whatever it shows. Its list of clusters doubles as it grows. */
size_t result_storing_memory(const api_request *request)
{
    size_t n = api_request_order(request);
    size_t clusters = api_array_members(&request->arrays[BJ_A]) * (n / 2);
    return array_bytes(request, n) + 2 * clusters * sizeof(bj_cluster) +
           api_request_result_size(request) + TEXT_COPIES * text_bytes(request);
}
