#include "api/request/fit.h"

#include "api/request/task.h"

/* NULL if there is none. */
static const char *find_conflict(const api_request *request, const reading_hints *hints, bool has_b)
{
    bool is_svd = request->kind == API_SVD_PROBLEM;
    if (request->options.partition && request->options.block_size)
        return "Give either partition or block_size, not both.";
    if (request->select.first && request->has_interval)
        return "Give either select or interval, not both.";
    if (request->has_b_cutoff && !has_b)
        return "b_cutoff goes only with b, whose nearly dependent directions it drops.";
    if (is_svd && has_b)
        return "b does not go with problem svd, which takes one matrix.";
    if (is_svd && request->has_signature)
        return "signature does not go with problem svd.";
    if (is_svd && hints->triangle)
        return "triangle does not go with problem svd, which reads the whole matrix.";
    if (!is_svd && request->column_labels)
        return "column_labels goes only with problem svd. Use labels.";
    if (!is_svd && request->center)
        return "center goes only with problem svd. Set that, and send the data themselves.";
    return NULL;
}

bool check_fields_agree(const api_request *request, const reading_hints *hints, bool has_b,
                        api_error *error)
{
    const char *conflict = find_conflict(request, hints, has_b);
    return !conflict || api_refuse(error, 422, "invalid_field", "%s", conflict);
}

static bool check_labels(const char *name, const json_t *labels, size_t count, const char *things,
                         api_error *error)
{
    return !labels || json_array_size(labels) == count ||
           api_refuse(error, 422, "invalid_field", "%s has %zu items, but the matrix has %zu %s.",
                      name, json_array_size(labels), count, things);
}

bool check_fields_fit(const api_request *request, api_error *error)
{
    const api_array *a = &request->arrays[BJ_A];
    size_t n = api_request_order(request);
    if (request->select.last > n)
        return api_refuse(error, 422, "invalid_field",
                          "select ends at %zu, but there are only %zu %s.", request->select.last, n,
                          request->kind == API_SVD_PROBLEM ? "singular values" : "eigenvalues");
    return check_labels("labels", request->labels, api_array_rows(a), "rows", error) &&
           check_labels("column_labels", request->column_labels, api_array_columns(a), "columns",
                        error) &&
           request_check_task(request, error);
}
