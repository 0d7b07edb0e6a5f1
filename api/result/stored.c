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

static void append_whole(api_buffer *out, const char *before, size_t whole)
{
    api_buffer_text(out, before);
    api_buffer_size(out, whole);
}

static void append_flag(api_buffer *out, const char *before, bool flag)
{
    api_buffer_text(out, before);
    api_buffer_text(out, flag ? "true" : "false");
}

/* NaN says that it was not measured. */
static void append_measured(api_buffer *out, const char *before, double value)
{
    if (!isnan(value) && api_buffer_text(out, before))
        api_buffer_number(out, value);
}

static void append_what_ran(api_buffer *out, const bj_result *result)
{
    api_buffer_printf(out, ",\"method\":\"%s\",\"pivot_order\":\"%s\",\"kernel\":\"%s\"",
                      api_method_names[result->method], api_pivot_order_names[result->pivot_order],
                      api_kernel_names[result->kernel]);
    api_buffer_text(out, ",\"partition\":[");
    for (size_t k = 0; k < result->partition_count; k++)
        append_whole(out, k > 0 ? "," : "", result->partition[k]);
    api_buffer_text(out, "]");
}

static void append_convergence(api_buffer *out, const bj_result *result)
{
    append_flag(out, ",\"converged\":", result->converged);
    append_whole(out, ",\"sweeps\":", result->sweeps);
    for (size_t s = 0; s <= result->sweeps; s++) {
        api_buffer_text(out, s > 0 ? "," : ",\"off_norms\":[");
        api_buffer_number(out, result->off_norms[s]);
    }
    api_buffer_text(out, "]");
    append_measured(out, ",\"residual\":", result->residual);
    append_measured(out, ",\"orthogonality\":", result->orthogonality);
}

static void append_fields(api_buffer *out, const api_request *request, const bj_result *result,
                          json_t *warnings)
{
    api_buffer_text(out,
                    request->descending ? "{\"order\":\"descending\"" : "{\"order\":\"ascending\"");
    append_convergence(out, result);
    append_what_ran(out, result);
    json_t *strategy = api_strategy_result_json(&request->options.strategy, result, warnings);
    api_buffer_text(out, ",\"strategy\":");
    api_buffer_json(out, strategy);
    json_decref(strategy);
    api_buffer_text(out, ",\"warnings\":");
    api_buffer_json(out, warnings);
    api_buffer_text(out, ",\"timing\":{\"solve_seconds\":");
    api_buffer_number(out, result->solve_seconds);
    api_buffer_text(out, "}}");
}

/* Written as text, since Jansson's nodes would cost a small job more than its solve. */
static bool write_summary(const api_request *request, const bj_result *result, selection chosen,
                          api_stored_result *stored)
{
    json_t *warnings = warnings_json(request, result, stored->data, chosen);
    if (!warnings)
        return false;
    api_buffer *out = &stored->summary;
    append_whole(out, "{\"n\":", chosen.n);
    append_whole(out, ",\"first\":", chosen.first);
    append_whole(out, ",\"count\":", chosen.count);
    append_flag(out, ",\"bounds\":", result->error_bounds);
    append_flag(out, ",\"vectors\":", result->eigenvectors);
    if (request->labels && api_buffer_text(out, ",\"labels\":"))
        api_buffer_json(out, request->labels);
    api_buffer_text(out, ",\"fields\":");
    append_fields(out, request, result, warnings);
    json_decref(warnings);
    return api_buffer_text(out, "}");
}

bool api_result_store(const api_request *request, const bj_result *result,
                      api_stored_result *stored, api_error *error)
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
    return api_out_of_memory(error);
}

void api_stored_result_free(api_stored_result *stored)
{
    api_buffer_free(&stored->summary);
    free(stored->data);
    *stored = (api_stored_result){0};
}
