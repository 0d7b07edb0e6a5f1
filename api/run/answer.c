/* The answer's arrays, numbers and warnings are walked, so a new one needs no code here. The fields
 * are written as text, since Jansson's nodes would cost a small job more than its solve. */
#include "api/run/answer.h"

#include <assert.h>

#include "api/payload/result.h"
#include "api/request/names.h"
#include "api/strategies/strategy.h"
#include "api/strategies/values.h"

/* Neither a name nor a word needs escaping. */
static void append_name(api_buffer *out, const char *name)
{
    api_buffer_text(out, ",\"");
    api_buffer_text(out, name);
    api_buffer_text(out, "\":");
}

static void append_word(api_buffer *out, const char *name, const char *word)
{
    append_name(out, name);
    api_buffer_text(out, "\"");
    api_buffer_text(out, word);
    api_buffer_text(out, "\"");
}

static void append_sizes(api_buffer *out, const size_t *sizes, size_t count)
{
    api_buffer_text(out, "[");
    for (size_t k = 0; k < count; k++) {
        api_buffer_text(out, k > 0 ? "," : "");
        api_buffer_size(out, sizes[k]);
    }
    api_buffer_text(out, "]");
}

/* Takes over `value`. */
static void append_json(api_buffer *out, const char *name, json_t *value)
{
    append_name(out, name);
    api_buffer_json(out, value);
    json_decref(value);
}

static void append_sweeps(api_buffer *out, size_t sweeps, const double *off_norms)
{
    append_name(out, "sweeps");
    api_buffer_size(out, sweeps);
    api_buffer_text(out, ",\"off_norms\":[");
    for (size_t s = 0; off_norms && s <= sweeps; s++) {
        api_buffer_text(out, s > 0 ? "," : "");
        api_buffer_number(out, off_norms[s]);
    }
    api_buffer_text(out, "]");
}

static void append_stages(api_buffer *out, const bj_answer *answer)
{
    api_buffer_text(out, ",\"stages\":[");
    const bj_stage_report *stage;
    for (size_t k = 0; (stage = bj_answer_stage_at(answer, k)); k++) {
        api_buffer_text(out, k > 0 ? ",{\"name\":\"" : "{\"name\":\"");
        api_buffer_text(out, stage->name);
        api_buffer_text(out, "\"");
        if (stage->off_norms)
            append_sweeps(out, stage->sweeps, stage->off_norms);
        append_name(out, "seconds");
        api_buffer_number(out, stage->seconds);
        api_buffer_text(out, "}");
    }
    api_buffer_text(out, "]");
}

static void append_errors(api_buffer *out, const bj_answer *answer)
{
    api_buffer_text(out, ",\"errors\":[");
    const bj_member_error *failure;
    for (size_t k = 0; (failure = bj_answer_error_at(answer, k)); k++) {
        api_error error;
        api_error_from_library(&error, &failure->error);
        api_buffer_text(out, k > 0 ? ",{\"index\":" : "{\"index\":");
        api_buffer_size(out, failure->index);
        append_word(out, "code", error.code);
        append_json(out, "detail", json_string(error.detail));
        api_buffer_text(out, "}");
    }
    api_buffer_text(out, "]");
}

/* The answer lists the clusters member by member. `*next` is the first that is not yet written. */
static void append_runs(api_buffer *out, const bj_answer *answer, size_t member, size_t *next)
{
    const bj_cluster *cluster;
    for (size_t first = *next;
         (cluster = bj_answer_cluster_at(answer, *next)) && cluster->member == member; ++*next) {
        api_buffer_text(out, *next > first ? "," : "");
        append_sizes(out, (size_t[]){cluster->first, cluster->last}, 2);
    }
}

static void append_clusters(api_buffer *out, const api_array *a, const bj_answer *answer)
{
    bool is_stack = a->rank == 3;
    size_t next = 0;
    api_buffer_text(out, is_stack ? "[[" : "[");
    append_runs(out, answer, is_stack ? 1 : 0, &next);
    for (size_t member = 2; member <= api_array_members(a); member++) {
        api_buffer_text(out, "],[");
        append_runs(out, answer, member, &next);
    }
    api_buffer_text(out, is_stack ? "]]" : "]");
}

static void append_numbers(api_buffer *out, const bj_answer *answer)
{
    const bj_number *number;
    for (size_t k = 0; (number = bj_answer_number_at(answer, k)); k++) {
        append_name(out, number->name);
        if (number->is_count)
            api_buffer_size(out, (size_t)number->value);
        else
            api_buffer_number(out, number->value);
    }
}

static void append_what_ran(api_buffer *out, const bj_run *run)
{
    append_word(out, "method", api_method_names[run->method]);
    append_word(out, "pivot_order", api_pivot_order_names[run->pivot_order]);
    append_word(out, "kernel", api_kernel_names[run->kernel]);
    append_name(out, "partition");
    append_sizes(out, run->partition, run->partition_count);
}

/* NULL without memory. */
static json_t *gather_warnings(const api_request *request, const bj_answer *answer)
{
    json_t *warnings = request->warnings ? json_copy(request->warnings) : json_array();
    const char *sentence;
    for (size_t k = 0; (sentence = bj_answer_warning_at(answer, k)); k++)
        warnings = api_push(warnings, json_string(sentence));
    return warnings;
}

static bool descends(const api_request *request)
{
    return request->order == BJ_DESCENDING ||
           (request->order == BJ_USUAL_ORDER && request->kind == API_SVD_PROBLEM);
}

static void append_fields(api_buffer *out, const api_request *request, const bj_answer *answer,
                          double seconds)
{
    const api_array *a = &request->arrays[BJ_A];
    const bj_run *run = bj_answer_run(answer);
    api_buffer_text(out,
                    descends(request) ? "{\"order\":\"descending\"" : "{\"order\":\"ascending\"");
    append_word(out, "equation", bj_answer_equation(answer));
    if (request->kind == API_SVD_PROBLEM) {
        append_name(out, "shape");
        append_sizes(out, a->shape + a->rank - 2, 2);
    }
    api_buffer_text(out, run->converged ? ",\"converged\":true" : ",\"converged\":false");
    append_sweeps(out, run->sweeps, run->off_norms);
    append_numbers(out, answer);
    if (bj_answer_array(answer, "sensitivities")) {
        append_name(out, "precision");
        api_buffer_number(out, api_request_precision(request));
    }
    if (a->rank == 3)
        append_errors(out, answer);
    append_what_ran(out, run);
    append_stages(out, answer);

    json_t *warnings = gather_warnings(request, answer);
    append_json(out, "strategy",
                api_strategy_result_json(&request->options.strategy, run,
                                         api_request_is_complex(request), warnings));
    append_json(out, "warnings", warnings);
    if (request->input)
        append_json(out, "input", json_incref(request->input));
    api_buffer_text(out, ",\"timing\":{\"solve_seconds\":");
    api_buffer_number(out, seconds);
    api_buffer_text(out, "}}");
}

static void borrow_arrays(const bj_answer *answer, stored_result *result)
{
    const bj_array *from;
    while ((from = bj_answer_array_at(answer, result->array_count))) {
        assert(result->array_count < MAX_RESULT_ARRAYS && from->rank <= API_MAX_RANK);
        api_array *to = &result->arrays[result->array_count++];
        *to = (api_array){.is_complex = from->field == BJ_COMPLEX,
                          .rank = from->rank,
                          .entries = (double *)from->entries,
                          .holds_vectors = from->holds_vectors};
        memcpy(to->name, from->name, strnlen(from->name, sizeof to->name - 1));
        memcpy(to->shape, from->shape, from->rank * sizeof *to->shape);
    }
}

bool answer_store(const api_request *request, const bj_answer *answer, double seconds,
                  api_payload *payload, api_error *error)
{
    api_buffer text = {.cap = API_MAX_STORED_TEXT};
    append_fields(&text, request, answer, seconds);
    size_t fields_end = text.size;
    if (request->options.certify)
        append_clusters(&text, &request->arrays[BJ_A], answer);
    size_t clusters_end = text.size;
    if (request->labels)
        api_buffer_json(&text, request->labels);
    size_t labels_end = text.size;
    if (request->column_labels)
        api_buffer_json(&text, request->column_labels);

    *payload = (api_payload){0};
    bool ok = !text.failed || api_out_of_memory(error);
    if (ok) {
        stored_result result = {.n = api_request_order(request),
                                .first = bj_answer_first(answer),
                                .fields = {text.data, text.data + fields_end},
                                .clusters = {text.data + fields_end, text.data + clusters_end},
                                .labels = {text.data + clusters_end, text.data + labels_end},
                                .column_labels = {text.data + labels_end, text.data + text.size}};
        borrow_arrays(answer, &result);
        ok = result_store(&result, payload, error);
    }
    api_buffer_free(&text);
    return ok;
}
