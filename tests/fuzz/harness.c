#include "harness.h"

#include <math.h>

#include "api/payload.h"

/* Small, so that the fuzzer reaches the limits and no input is slow. */
static const api_limits limits = {.max_n = 40, .max_body = 1 << 16, .threads = 1};

void fuzz_check_error(const api_error *error)
{
    require(error->status >= 400 && error->status < 500);
    require(*error->code && *error->detail);
    json_t *document = api_error_json(error);
    require(document);
    json_decref(document);
}

static void check_array(const api_array *array)
{
    size_t rows = api_array_rows(array), columns = api_array_columns(array);
    size_t width = api_array_width(array), doubles = api_array_doubles(array);
    require(doubles > 0 && doubles <= width * limits.max_n * limits.max_n);
    for (size_t k = 0; array->rank == 2 && k < doubles; k++) {
        size_t i = k / width / columns, j = k / width % columns, part = k % width;
        require(isfinite(array->entries[k]));
        if (array->symmetry)
            require(rows == columns &&
                    array->entries[k] == mirror_image(array->entries[(j * rows + i) * width + part],
                                                      part, array->symmetry));
    }
}

static void check_arrays(const api_request *request)
{
    require(!request->labels ||
            json_array_size(request->labels) == api_array_rows(request->arrays));
    for (size_t k = 0; k < request->array_count; k++)
        check_array(&request->arrays[k]);
}

static void check_storage(api_request *request)
{
    api_payload stored;
    api_request restored;
    api_error error;
    require(api_request_store(request, &stored, &error));
    require(api_request_restore(stored.text.data, stored.text.size, &restored, &error));
    require(api_request_load(&restored, api_payload_read, &stored, &error));
    require(restored.array_count == request->array_count);
    require(json_equal(restored.fields, request->fields));
    check_arrays(&restored);
    api_request_free(&restored);
    api_payload_free(&stored);
}

void fuzz_upload(const api_upload *upload)
{
    api_request request;
    api_error error = {0};
    if (!api_request_parse(upload, &limits, &request, &error)) {
        fuzz_check_error(&error);
        return;
    }
    check_arrays(&request);
    check_storage(&request);
    api_request_free(&request);
}

static reading_hints hints_from(unsigned byte)
{
    if (byte < 128)
        return (reading_hints){.kind = byte % 4 % 3, .layout = byte / 32 % 3};
    return (reading_hints){.triangle = byte % 3,
                           .header = byte / 3 % 3,
                           .row_labels = byte / 9 % 3,
                           .decimal = "\0.,"[byte / 27 % 3],
                           .delimiter = "\0,; \t"[byte % 5]};
}

void fuzz_reader(bool (*read)(reading *r, span text, matrix *m), const uint8_t *data, size_t size)
{
    if (size == 0)
        return;
    api_error error = {0};
    reading r = {.limits = &limits, .error = &error, .name = "matrix"};
    r.hints = hints_from(data[size - 1]);

    /* A copy of the exact size, so that reading one byte too far is caught. */
    char *text = malloc(size - 1 + (size == 1));
    require(text);
    memcpy(text, data, size - 1);
    matrix m = {0};
    if (read(&r, (span){text, text + size - 1}, &m)) {
        size_t rows = m.shape.rows, columns = m.shape.columns, width = matrix_width(&m);
        require(rows * columns >= 1 && rows * columns <= limits.max_n * limits.max_n);
        require(!m.labels || json_array_size(m.labels) == rows);
        require(!m.column_labels || json_array_size(m.column_labels) == columns);
        for (size_t k = 0; m.shape.count == 0 && k < rows * columns * width; k++)
            require(isfinite(m.entries[k]) ||
                    reading_skips(&r, k / width / columns, k / width % columns));
    } else {
        fuzz_check_error(&error);
    }
    matrix_free(&m);
    reading_end(&r);
    free(text);
}
