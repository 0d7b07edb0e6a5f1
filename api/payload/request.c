/* A stored request is this text, with only the members that have something to say,
 *
 *     {"format": 2, "arrays": {"matrix": {...}, "b": {...}}, "precision": 5.9e-8,
 *      "fields": {"block_size": 1}, "labels": [...], "column_labels": [...], "warnings": [...],
 *      "input": {...}}
 *
 * and then each array, packed. Format 1 has "n" and "has_b" in place of the first three members,
 * and its arrays are real triangles. */
#include <float.h>
#include <stdlib.h>

#include "api/json/load.h"
#include "api/payload.h"
#include "api/payload/directory.h"
#include "api/payload/packing.h"
#include "api/request/fields.h"

#define DOUBLE_PRECISION (DBL_EPSILON / 2)

static void append_member(api_buffer *text, const char *before, const json_t *value)
{
    if (value && api_buffer_text(text, before))
        api_buffer_json(text, value);
}

static void append_options(api_buffer *text, const api_request *request)
{
    append_member(text, ",\"fields\":", request->fields);
    append_member(text, ",\"labels\":", request->labels);
    append_member(text, ",\"column_labels\":", request->column_labels);
    append_member(text, ",\"warnings\":", request->warnings);
}

static bool write_text(const api_request *request, api_buffer *text)
{
    directory_open(text, request->arrays, request->array_count);
    if (request->source_precision != DOUBLE_PRECISION && api_buffer_text(text, ",\"precision\":"))
        api_buffer_number(text, request->source_precision);
    append_options(text, request);
    append_member(text, ",\"input\":", request->input);
    return api_buffer_text(text, "}");
}

/* The first array's block becomes the payload's, and the others are added to it. */
static bool add_data(api_array *array, api_payload *payload)
{
    if (!packing_pack(array))
        return false;
    size_t size = packing_size(array);
    if (!payload->data) {
        payload->data = array->entries;
        array->entries = NULL;
    } else {
        char *joined = realloc(payload->data, payload->data_size + size + 1);
        if (!joined)
            return false;
        memcpy(joined + payload->data_size, array->entries, size);
        payload->data = joined;
    }
    payload->data_size += size;
    return true;
}

bool api_request_store(api_request *request, api_payload *payload, api_error *error)
{
    *payload = (api_payload){.text = {.cap = API_MAX_STORED_TEXT}};
    bool ok = true;
    for (size_t k = 0; ok && k < request->array_count; k++)
        ok = add_data(&request->arrays[k], payload);
    api_request_drop_entries(request);
    if (ok && write_text(request, &payload->text))
        return true;
    api_payload_free(payload);
    return api_out_of_memory(error);
}

static bool read_format_1(const json_members *members, api_request *request)
{
    size_t n;
    if (!directory_size(members, "n", BJ_MAX_ORDER, &n))
        return false;
    request->array_count = span_is(directory_member(members, "has_b"), "true") ? 2 : 1;
    request->arrays[BJ_A] =
        (api_array){"matrix", .rank = 2, .shape = {n, n}, .symmetry = API_HERMITIAN};
    if (request->array_count == 2)
        request->arrays[BJ_B] =
            (api_array){"b", .rank = 2, .shape = {n, n}, .symmetry = API_HERMITIAN};
    return true;
}

static bool read_arrays(const json_members *members, api_request *request)
{
    unsigned format = directory_format(members);
    bool ok = format == 1 ? read_format_1(members, request)
                          : format == 2 && directory_read(members, request->arrays, API_MAX_INPUTS,
                                                          &request->array_count);
    for (size_t k = 0; ok && k < request->array_count; k++)
        ok = request->arrays[k].rank >= 2 && api_array_doubles(&request->arrays[k]) > 0;
    span precision = directory_member(members, "precision");
    request->source_precision = DOUBLE_PRECISION;
    return ok && (span_empty(precision) || scan_number(&precision, &request->source_precision));
}

static bool load_member(const json_members *members, const char *name, json_t **value,
                        api_error *error)
{
    span text = directory_member(members, name);
    return span_empty(text) || (*value = api_json_load_stored(text.at, span_size(text), error));
}

bool api_request_restore(const char *text, size_t size, api_request *request, api_error *error)
{
    *request = (api_request){0};
    json_members members;
    reading_hints unused = {0};
    bool ok = (directory_split((span){text, text + size}, &members) &&
               span_starts(directory_member(&members, "fields"), "{") &&
               read_arrays(&members, request)) ||
              api_refuse(error, 500, "damaged_job", "The stored request cannot be read.");
    ok = ok && load_member(&members, "fields", &request->fields, error) &&
         fields_apply(request, &unused, error) &&
         load_member(&members, "labels", &request->labels, error) &&
         load_member(&members, "column_labels", &request->column_labels, error) &&
         load_member(&members, "warnings", &request->warnings, error) &&
         load_member(&members, "input", &request->input, error);
    if (!ok)
        api_request_free(request);
    return ok;
}

bool api_request_load(api_request *request, api_read_data *read, void *context, api_error *error)
{
    size_t offset = 0;
    for (size_t k = 0; k < request->array_count; k++) {
        if (!packing_load(&request->arrays[k], offset, read, context, error))
            return false;
        offset += packing_size(&request->arrays[k]);
    }
    return true;
}

static bool fits_format_1(const api_request *request)
{
    for (size_t k = 0; k < request->array_count; k++) {
        const api_array *array = &request->arrays[k];
        if (array->rank != 2 || array->is_complex || array->symmetry != API_HERMITIAN)
            return false;
    }
    return true;
}

/* A job that format 1 could hold is digested as its payload there, so that a retry is still
 * recognised across an upgrade. */
bool api_request_digest(const api_request *request,
                        void (*absorb)(void *context, const void *bytes, size_t size),
                        void *context)
{
    api_buffer text = {.cap = API_MAX_STORED_TEXT};
    if (fits_format_1(request))
        api_buffer_printf(&text, "{\"n\":%zu,\"has_b\":%s", api_request_order(request),
                          request->array_count == 2 ? "true" : "false");
    else
        directory_open(&text, request->arrays, request->array_count);
    append_options(&text, request);
    bool ok = api_buffer_text(&text, "}");
    if (ok)
        absorb(context, text.data, text.size);
    api_buffer_free(&text);

    for (size_t k = 0; ok && k < request->array_count; k++) {
        const api_array *array = &request->arrays[k];
        size_t step = api_array_columns(array) * api_array_width(array);
        for (size_t row = 0; row < api_array_members(array) * api_array_rows(array); row++)
            absorb(context, array->entries + row * step,
                   packing_row_length(array, row) * sizeof(double));
    }
    return ok;
}
