/* A stored result is this text, with only the lists that it has,
 *
 *     {"format": 2, "arrays": {"eigenvalues": {...}, ...}, "n": 3, "first": 1, "labels": [...],
 *      "column_labels": [...], "clusters": [...], "fields": {"converged": true, ...}}
 *
 * and then each array, dense. Format 1 has "count", "bounds" and "vectors" in place of the first
 * two members. */
#include "api/payload/result.h"
#include "api/pages.h"

#include <stdlib.h>

#include "api/payload/directory.h"

const api_array *result_array(const stored_result *result, const char *name)
{
    for (size_t k = 0; k < result->array_count; k++)
        if (strcmp(result->arrays[k].name, name) == 0)
            return &result->arrays[k];
    return NULL;
}

static void append_member(api_buffer *text, const char *before, span value)
{
    if (!span_empty(value) && api_buffer_text(text, before))
        api_buffer_append(text, value.at, span_size(value));
}

static bool write_text(const stored_result *result, api_buffer *text)
{
    directory_open(text, result->arrays, result->array_count);
    api_buffer_text(text, ",\"n\":");
    api_buffer_size(text, result->n);
    api_buffer_text(text, ",\"first\":");
    api_buffer_size(text, result->first);
    append_member(text, ",\"labels\":", result->labels);
    append_member(text, ",\"column_labels\":", result->column_labels);
    append_member(text, ",\"clusters\":", result->clusters);
    append_member(text, ",\"fields\":", result->fields);
    return api_buffer_text(text, "}");
}

bool result_store(const stored_result *result, api_payload *payload, api_error *error)
{
    *payload = (api_payload){.text = {.cap = API_MAX_STORED_TEXT}};
    for (size_t k = 0; k < result->array_count; k++)
        payload->data_size += api_array_bytes(&result->arrays[k]);
    char *at = payload->data = api_on_huge_pages(malloc(payload->data_size + 1));
    if (!at || !write_text(result, &payload->text)) {
        api_payload_free(payload);
        return api_out_of_memory(error);
    }
    for (size_t k = 0; k < result->array_count; k++)
        if (api_array_bytes(&result->arrays[k]) > 0)
            at = mempcpy(at, result->arrays[k].entries, api_array_bytes(&result->arrays[k]));
    return true;
}

static bool read_format_1(const json_members *members, stored_result *result)
{
    size_t count;
    if (!directory_size(members, "count", BJ_MAX_ORDER, &count))
        return false;
    api_array *next = result->arrays;
    *next++ = (api_array){"eigenvalues", .rank = 1, .shape = {count}};
    if (span_is(directory_member(members, "bounds"), "true"))
        *next++ = (api_array){"error_bounds", .rank = 1, .shape = {count}};
    if (span_is(directory_member(members, "vectors"), "true"))
        *next++ = (api_array){"eigenvectors", .rank = 2, .shape = {count, result->n},
                              .holds_vectors = true};
    result->array_count = (size_t)(next - result->arrays);
    return true;
}

/* The writers rely on it that every array starts with the axes of the values. */
static bool shapes_agree(const stored_result *result)
{
    const api_array *values = &result->arrays[0];
    for (size_t k = 0; k < result->array_count; k++) {
        const api_array *array = &result->arrays[k];
        if (array->rank != values->rank + array->holds_vectors ||
            memcmp(array->shape, values->shape, values->rank * sizeof *values->shape) != 0)
            return false;
    }
    return values->rank <= 2 && result_members(result) > 0;
}

static bool read_arrays(const json_members *members, stored_result *result)
{
    unsigned format = directory_format(members);
    if (format == 1)
        return read_format_1(members, result);
    return format == 2 &&
           directory_read(members, result->arrays, MAX_RESULT_ARRAYS, &result->array_count) &&
           shapes_agree(result);
}

bool result_restore(span text, stored_result *result, api_error *error)
{
    json_members members;
    if (!directory_split(text, &members) ||
        !directory_size(&members, "n", BJ_MAX_ORDER, &result->n) ||
        !directory_size(&members, "first", BJ_MAX_ORDER + 1, &result->first) ||
        !span_starts(directory_member(&members, "fields"), "{") || !read_arrays(&members, result))
        return api_refuse(error, 500, "damaged_job", "The stored result cannot be read.");
    result->labels = directory_member(&members, "labels");
    result->column_labels = directory_member(&members, "column_labels");
    result->clusters = directory_member(&members, "clusters");
    result->fields = directory_member(&members, "fields");
    return true;
}
