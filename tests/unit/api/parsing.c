#include "parsing.h"

#include <math.h>
#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

const api_limits test_limits = {.max_n = 400, .max_body = 4 << 20, .threads = 3};
const double sample_entries[9] = {4.5, -1250, 0, -1250, 3, 0.25, 0, 0.25, 7};

bool try_parse(span body, const char *query, const api_limits *limits, api_request *request,
               api_error *error)
{
    char copy[512], *rest = query ? copy : NULL;
    strncpy(copy, query ? query : "", sizeof copy - 1);
    api_parameter parameters[16];
    api_upload upload = {.body = body.at, .body_size = span_size(body), .parameters = parameters};
    while (rest) {
        char *value = strsep(&rest, "&"), *name = strsep(&value, "=");
        parameters[upload.parameter_count++] = (api_parameter){name, value};
    }
    return api_request_parse(&upload, limits, request, error);
}

api_request must_parse(span body, const char *query)
{
    api_request request;
    api_error error;
    if (!try_parse(body, query, &test_limits, &request, &error))
        fail_msg("%.*s\nwas refused: %s", SPAN_SHOWN(body), error.detail);
    return request;
}

static void assert_bits(span body, const api_request *request, size_t n, const double *expected)
{
    const api_array *a = &request->arrays[BJ_A];
    if (api_array_rows(a) != n || api_array_doubles(a) != n * n)
        fail_msg("%.*s\nhas %zu rows", SPAN_SHOWN(body), api_array_rows(a));
    assert_memory_equal(a->entries, expected, n * n * sizeof *expected);
}

void assert_entries(span body, const char *query, size_t n, const double *expected)
{
    api_request request = must_parse(body, query);
    assert_bits(body, &request, n, expected);
    api_request_free(&request);
}

void assert_sample(span body)
{
    assert_entries(body, NULL, 3, sample_entries);
}

void assert_contains(const char *text, const char *part)
{
    if (!text || !strstr(text, part))
        fail_msg("'%s' is not in: %s", part, text ? text : "nothing");
}

void assert_spelling(const spelling_case *c)
{
    api_request request = must_parse(span_of(c->body), c->query);
    assert_bits(span_of(c->body), &request, 3, sample_entries);
    char *labels = json_dumps(request.labels, JSON_COMPACT);
    char *warnings = json_dumps(request.warnings, JSON_COMPACT);
    assert_string_equal(labels ? labels : "none", c->labels ? c->labels : "none");
    if (c->warning)
        assert_contains(warnings, c->warning);
    else if (warnings)
        fail_msg("%s\ngave %s", c->body, warnings);
    free(labels);
    free(warnings);
    api_request_free(&request);
}

void assert_refused(span body, const char *query, const char *code, const char *detail)
{
    api_request request;
    api_error error = {.code = ""};
    if (try_parse(body, query, &test_limits, &request, &error))
        fail_msg("%.*s\nwas accepted", SPAN_SHOWN(body));
    if (strcmp(error.code, code) != 0 || !strstr(error.detail, detail))
        fail_msg("%.*s\ngave %s: %s", SPAN_SHOWN(body), error.code, error.detail);
    assert_in_range(error.status, 400, 499);
    assert_null(request.arrays[BJ_A].entries);
}

void assert_refusal(const refusal_case *c)
{
    assert_refused(span_of(c->body), c->query, c->code, c->detail);
}

span span_of_buffer(const api_buffer *buffer)
{
    return (span){buffer->data, buffer->data + buffer->size};
}

api_buffer gzipped(span plain)
{
    api_buffer packed = {.cap = SIZE_MAX};
    z_stream stream = {.next_in = (const Bytef *)plain.at, .avail_in = (uInt)span_size(plain)};
    assert_int_equal(deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, 0), Z_OK);
    stream.avail_out = (uInt)deflateBound(&stream, stream.avail_in);
    stream.next_out = (Bytef *)api_buffer_reserve(&packed, stream.avail_out);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    api_buffer_commit(&packed, stream.total_out);
    deflateEnd(&stream);
    return packed;
}

api_buffer npy_file(int version, const char *dictionary, const void *data, size_t size)
{
    api_buffer file = {.cap = SIZE_MAX};
    const char head[] = {(char)version, 0, (char)strlen(dictionary), 0, 0, 0};
    api_buffer_text(&file, "\x93NUMPY");
    api_buffer_append(&file, head, version == 1 ? 4 : 6);
    api_buffer_text(&file, dictionary);
    api_buffer_append(&file, data, size);
    return file;
}

double random_double(uint64_t *state)
{
    double value;
    do {
        *state = *state * 6364136223846793005U + 1442695040888963407U;
        uint64_t bits = *state ^ *state >> 29;
        memcpy(&value, &bits, sizeof value);
    } while (!isfinite(value));
    return value;
}
