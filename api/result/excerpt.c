#include "api/result/excerpt.h"

#include <stdlib.h>

#include "api/json/load.h"
#include "api/pages.h"

static bool refuse_array(const stored_result *stored, const char *name, api_error *error)
{
    bool has_vectors = false;
    api_buffer names = {.cap = sizeof error->detail};
    for (size_t k = 0; k < stored->array_count; k++) {
        has_vectors |= stored->arrays[k].holds_vectors;
        api_buffer_printf(&names, "%s%s", k > 0 ? ", " : "", stored->arrays[k].name);
    }
    if (!has_vectors && strstr(name, "vectors"))
        api_error_set(error, 409, "no_vectors",
                      "This job has no %s, since it was sent with vectors false.", name);
    else
        api_error_set(error, 404, "not_found", "This job's result has no %s. Its arrays are %s.",
                      name, names.data ? names.data : "in its JSON");
    api_buffer_free(&names);
    return false;
}

static bool choose_values(const stored_result *stored, api_range wanted, excerpt *shown,
                          api_error *error)
{
    size_t count = result_values(stored), last = stored->first + count - 1;
    shown->values = count;
    if (!wanted.first)
        return true;
    if (count == 0)
        return api_refuse(error, 422, "invalid_field",
                          "select has nothing to choose from, since this job kept no values.");
    if (wanted.first < stored->first || wanted.last > last || wanted.first > wanted.last)
        return api_refuse(error, 422, "invalid_field",
                          "select must lie within %zu to %zu, the values that this job kept.",
                          stored->first, last);
    shown->result.first = wanted.first;
    shown->values = wanted.last - wanted.first + 1;
    return true;
}

/* `start` is where `array` begins in the payload's data. */
static void add_array(const stored_result *stored, const api_array *array, size_t start,
                      excerpt *shown)
{
    size_t per_value = result_length(array) * api_array_width(array);
    size_t skipped = (shown->result.first - stored->first) * per_value;
    size_t k = shown->result.array_count++;
    shown->result.arrays[k] = *array;
    shown->result.arrays[k].shape[shown->is_stack] = shown->values;
    if (shown->is_stack)
        shown->stretches[k] =
            (stretch){start, api_array_doubles(array), result_values(stored) * per_value, skipped};
    else
        shown->stretches[k] =
            (stretch){.start = start + skipped, .count = shown->values * per_value};
}

/* The entries of a right singular vector belong to the columns. */
static bool load_labels(const stored_result *stored, const api_array *array, excerpt *shown,
                        api_error *error)
{
    span text = strcmp(array->name, "right_vectors") == 0 ? stored->column_labels : stored->labels;
    return span_empty(text) ||
           (shown->labels = api_json_load_stored(text.at, span_size(text), error));
}

bool excerpt_plan(const stored_result *stored, const api_view *view, bool is_whole, excerpt *shown,
                  api_error *error)
{
    const char *name = view->document.array;
    const api_array *wanted = *name ? result_array(stored, name) : stored->arrays;
    if (*name && !wanted)
        return refuse_array(stored, name, error);
    shown->result = *stored;
    shown->result.array_count = 0;
    shown->is_stack = result_is_stack(stored);
    shown->members = result_members(stored);
    if (!choose_values(stored, view->select, shown, error))
        return false;
    /* A table selects for itself, since it needs the sum of all values. */
    bool is_table = view->document.format == API_TABLE;
    if (is_table) {
        shown->result.first = stored->first;
        shown->values = result_values(stored);
    }

    bool wants_bounds = wanted == stored->arrays && view->document.format == API_CSV;
    size_t start = 0;
    for (const api_array *array = stored->arrays; array < stored->arrays + stored->array_count;
         start += api_array_doubles(array++))
        if (is_whole
                ? !(array->holds_vectors && (view->without_vectors || is_table))
                : array == wanted || (wants_bounds && strcmp(array->name, "error_bounds") == 0))
            add_array(stored, array, start, shown);
    return !view->with_labels || !wanted->holds_vectors ||
           load_labels(stored, wanted, shown, error);
}

size_t excerpt_memory(const excerpt *shown)
{
    size_t doubles = 0;
    for (size_t k = 0; k < shown->result.array_count; k++)
        doubles += shown->stretches[k].count;
    return doubles * sizeof(double);
}

/* Stretches that adjoin in the store are fetched in one read. */
static bool read_stretches(const excerpt *shown, api_read_data *read, void *context,
                           api_error *error)
{
    const stretch *next = shown->stretches, *end = next + shown->result.array_count;
    for (double *to = shown->data; next < end;) {
        stretch run = *next++;
        while (next < end && next->start == run.start + run.count)
            run.count += next++->count;
        if (run.count > 0 &&
            !read(context, run.start * sizeof *to, run.count * sizeof *to, to, error))
            return false;
        to += run.count;
    }
    return true;
}

static void cut_members(api_array *array, stretch from, size_t members)
{
    size_t kept = api_array_doubles(array) / members;
    for (size_t member = 0; kept < from.member_step && member < members; member++)
        memmove(array->entries + member * kept,
                array->entries + member * from.member_step + from.skipped, kept * sizeof(double));
}

bool excerpt_load(excerpt *shown, api_read_data *read, void *context, api_error *error)
{
    double *next = shown->data = api_on_huge_pages(malloc(excerpt_memory(shown) + 1));
    if (!next)
        return api_out_of_memory(error);
    if (!read_stretches(shown, read, context, error))
        return false;
    for (size_t k = 0; k < shown->result.array_count; next += shown->stretches[k++].count) {
        shown->result.arrays[k].entries = next;
        if (shown->is_stack)
            cut_members(&shown->result.arrays[k], shown->stretches[k], shown->members);
    }
    return true;
}

void excerpt_free(excerpt *shown)
{
    json_decref(shown->labels);
    free(shown->data);
}
