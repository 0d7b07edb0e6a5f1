#include "harness.h"

#include <math.h>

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

static void check_matrices(const api_request *request)
{
    size_t n = request->n;
    require(n >= 1 && n <= limits.max_n);
    require(!request->labels || json_array_size(request->labels) == n);
    for (size_t k = 0; k <= request->has_b; k++) {
        const double *a = request->matrices + k * n * n;
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j <= i; j++)
                require(isfinite(a[i * n + j]) && a[i * n + j] == a[j * n + i]);
    }
}

static void check_storage(const api_request *request)
{
    api_buffer text = {.cap = API_MAX_STORED_TEXT};
    api_request restored;
    api_error error;
    require(api_request_store(request, &text));
    require(api_request_restore(text.data, text.size, &restored, &error));
    require(restored.n == request->n && json_equal(restored.fields, request->fields));
    api_request_free(&restored);
    api_buffer_free(&text);
}

void fuzz_upload(const api_upload *upload)
{
    api_request request;
    api_error error = {0};
    if (!api_request_parse(upload, &limits, &request, &error)) {
        fuzz_check_error(&error);
        return;
    }
    check_matrices(&request);
    check_storage(&request);
    api_request_free(&request);
}

static reading_hints hints_from(unsigned byte)
{
    if (byte < 128)
        return (reading_hints){0};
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
        require(m.n >= 1 && m.n <= limits.max_n);
        require(!m.labels || json_array_size(m.labels) == m.n);
        for (size_t k = 0; k < m.n * m.n; k++)
            require(isfinite(m.entries[k]) || reading_skips(&r, k / m.n, k % m.n));
    } else {
        fuzz_check_error(&error);
    }
    matrix_free(&m);
    reading_end(&r);
    free(text);
}
