/* A stored result is this summary, with `labels` only if there are any,
 *
 *     {"n": 3, "first": 1, "count": 3, "bounds": true, "vectors": true, "labels": [...],
 *      "fields": {"converged": true, ...}}
 *
 * and little-endian IEEE doubles: `count` eigenvalues, as many bounds if `bounds`, and as many
 * vectors of length n if `vectors`. `fields` go into the result's JSON as they are. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/request/names.h"
#include "api/result.h"
#include "api/result/warnings.h"
#include "api/strategies/strategy.h"
#include "api/strategies/values.h"

typedef struct selection {
    size_t n, first, count;
    bool descending;
} selection;

/* Copies the selected items, of `width` doubles each. Returns the end of the copy. */
static double *copy_selected(double *to, const double *from, size_t width, selection chosen)
{
    for (size_t k = 0; from && k < chosen.count; k++, to += width) {
        size_t rank = chosen.first - 1 + k;
        size_t index = chosen.descending ? chosen.n - 1 - rank : rank;
        memcpy(to, from + index * width, width * sizeof *to);
    }
    return to;
}

static json_t *off_norms_json(const bj_result *result)
{
    json_t *list = json_array();
    for (size_t s = 0; s <= result->sweeps; s++) {
        double norm = result->off_norms[s];
        list = api_push(list, isfinite(norm) ? json_real(norm) : json_null());
    }
    return list;
}

static json_t *partition_json(const bj_result *result)
{
    json_t *list = json_array();
    for (size_t k = 0; k < result->partition_count; k++)
        list = api_push(list, json_integer((json_int_t)result->partition[k]));
    return list;
}

static json_t *warnings_json(const api_request *request, const bj_result *result,
                             const double *data, selection chosen)
{
    json_t *warnings = request->warnings ? json_copy(request->warnings) : json_array();
    bool has_bounds = result->error_bounds;
    if ((result->converged || warn_unconverged(warnings, result->sweeps, has_bounds)) &&
        (!has_bounds ||
         warn_unproven(warnings, data, data + chosen.count, chosen.first, chosen.count)))
        return warnings;
    json_decref(warnings);
    return NULL;
}

/* Takes over `warnings`. json_real() gives NULL for the NaN of what was not measured, which leaves
 * that field out. */
static json_t *fields_json(const api_request *request, const bj_result *result, json_t *warnings)
{
    if (!warnings)
        return NULL;
    json_t *strategy = api_strategy_result_json(&request->options.strategy, result, warnings);
    /* clang-format off */
    return json_pack("{ss sb sI so ss* ss* ss* so so so* so* so s{sf}}",
                     "order", request->descending ? "descending" : "ascending",
                     "converged", result->converged,
                     "sweeps", (json_int_t)result->sweeps,
                     "off_norms", off_norms_json(result),
                     "method", api_method_names[result->method],
                     "pivot_order", api_pivot_order_names[result->pivot_order],
                     "kernel", api_kernel_names[result->kernel],
                     "partition", partition_json(result),
                     "strategy", strategy,
                     "residual", json_real(result->residual),
                     "orthogonality", json_real(result->orthogonality),
                     "warnings", warnings,
                     "timing", "solve_seconds", result->solve_seconds);
    /* clang-format on */
}

static bool write_summary(const api_request *request, const bj_result *result, selection chosen,
                          api_stored_result *stored)
{
    json_t *fields =
        fields_json(request, result, warnings_json(request, result, stored->data, chosen));
    json_t *summary = json_pack(
        "{sI sI sI sb sb sO* so}", "n", (json_int_t)chosen.n, "first", (json_int_t)chosen.first,
        "count", (json_int_t)chosen.count, "bounds", result->error_bounds != NULL, "vectors",
        result->eigenvectors != NULL, "labels", request->labels, "fields", fields);
    bool ok = api_buffer_json(&stored->summary, summary);
    json_decref(summary);
    return ok;
}

bool api_result_store(const api_request *request, const bj_result *result,
                      api_stored_result *stored, api_problem *problem)
{
    size_t n = result->n;
    api_range range = request->select.first ? request->select : (api_range){1, n};
    selection chosen = {n, range.first, range.last - range.first + 1, request->descending};
    size_t width = 1 + (result->error_bounds ? 1U : 0U) + (result->eigenvectors ? n : 0);

    *stored = (api_stored_result){.summary = {.cap = API_MAX_STORED_TEXT},
                                  .data_size = chosen.count * width * sizeof(double)};
    double *at = stored->data = malloc(stored->data_size);
    if (at) {
        at = copy_selected(at, result->eigenvalues, 1, chosen);
        at = copy_selected(at, result->error_bounds, 1, chosen);
        copy_selected(at, result->eigenvectors, n, chosen);
        if (write_summary(request, result, chosen, stored))
            return true;
    }
    api_stored_result_free(stored);
    return api_out_of_memory(problem);
}

void api_stored_result_free(api_stored_result *stored)
{
    api_buffer_free(&stored->summary);
    free(stored->data);
    *stored = (api_stored_result){0};
}
