#include "api/request.h"

enum {
    LISTS = 4, /* Values, their bounds and sensitivities, and the vectors' bounds. */
    FIELD_BYTES = 2 << 10
};

size_t api_request_result_size(const api_request *request)
{
    const api_array *a = &request->arrays[BJ_A];
    size_t members = api_array_members(a);
    size_t rows = a->shape[a->rank - 2], columns = a->shape[a->rank - 1];
    size_t values = request->select.first ? request->select.last - request->select.first + 1
                                          : api_request_order(request);

    bool is_complex = request->kind == API_SKEW_PROBLEM;
    for (size_t k = 0; k < request->array_count; k++)
        is_complex = is_complex || request->arrays[k].is_complex;
    size_t entries = request->kind == API_SVD_PROBLEM ? rows + columns : rows;
    size_t vector = request->options.vectors ? (is_complex ? 2 : 1) * entries : 0;
    return FIELD_BYTES + members * values * (LISTS + vector) * sizeof(double);
}
