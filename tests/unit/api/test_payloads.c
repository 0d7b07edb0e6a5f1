/* The stored forms. Stores keep the texts that are spelled out here, so they must stay readable. */
#include <stdlib.h>

#include "api/payload/packing.h"
#include "parsing.h"
#include "results.h"

static api_payload payload_of(const char *text, const void *data, size_t size)
{
    api_payload stored = {{.cap = SIZE_MAX}, memcpy(malloc(size), data, size), size};
    api_buffer_text(&stored.text, text);
    return stored;
}

static bool load(api_payload *stored, api_request *request, api_error *error)
{
    return api_request_restore(stored->text.data, stored->text.size, request, error) &&
           api_request_load(request, api_payload_read, stored, error);
}

static void absorb(void *buffer, const void *bytes, size_t size)
{
    api_buffer_append(buffer, bytes, size);
}

static void a_request_of_format_1_opens_and_keeps_its_digest(void **state)
{
    (void)state;
    api_payload stored = payload_of("{\"n\":2,\"has_b\":true,\"fields\":{\"block_size\":1},"
                                    "\"labels\":[\"x\",\"y\"],\"warnings\":[\"w\"]}",
                                    (double[]){1, 2, 3, 4, 0, 6}, 48);
    api_request request;
    api_error error;
    assert_true(load(&stored, &request, &error));
    assert_true(request.options.block_size == 1 && request.source_precision == 0x1p-53);
    assert_true(json_array_size(request.labels) == 2 && json_array_size(request.warnings) == 1);
    assert_memory_equal(request.arrays[BJ_A].entries, ((double[]){1, 2, 2, 3}), 32);
    assert_memory_equal(request.arrays[BJ_B].entries, ((double[]){4, 0, 0, 6}), 32);

    api_buffer digested = {.cap = SIZE_MAX};
    assert_true(api_request_digest(&request, absorb, &digested));
    api_buffer_append(&stored.text, stored.data, stored.data_size);
    assert_int_equal(digested.size, stored.text.size);
    assert_memory_equal(digested.data, stored.text.data, digested.size);
    api_buffer_free(&digested);
    api_request_free(&request);
    api_payload_free(&stored);
}

static void a_request_of_format_2_opens(void **state)
{
    (void)state;
    const struct {
        double a[6], b[2];
        uint32_t places[2];
    } data = {{1, 0, 2, 3, 4, 0}, {5, 6}, {0, 3}};
    api_payload stored = payload_of(
        "{\"format\":2,\"arrays\":{\"matrix\":{\"shape\":[2,2],\"complex\":true,\"symmetry\":"
        "\"hermitian\"},\"b\":{\"shape\":[2,2],\"symmetry\":\"hermitian\",\"nonzeros\":2}},"
        "\"precision\":0.25,\"fields\":{}}",
        &data, sizeof data);
    api_request request;
    api_error error;
    assert_true(load(&stored, &request, &error) && request.source_precision == 0.25);
    assert_memory_equal(request.arrays[BJ_A].entries, ((double[]){1, 0, 2, -3, 2, 3, 4, 0}), 64);
    assert_memory_equal(request.arrays[BJ_B].entries, ((double[]){5, 0, 0, 6}), 32);
    api_request_free(&request);
    api_payload_free(&stored);
}

static void results_of_both_formats_open(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "{\"n\":2,\"first\":2,\"count\":1,\"bounds\":true,\"vectors\":true,"
        "\"labels\":[\"x\",\"y\"],\"fields\":{\"sweeps\":1}}",
        "{\"format\":2,\"arrays\":{\"eigenvalues\":{\"shape\":[1]},\"error_bounds\":{\"shape\":[1]}"
        ","
        "\"eigenvectors\":{\"shape\":[1,2],\"vectors\":true}},\"n\":2,\"first\":2,"
        "\"labels\":[\"x\",\"y\"],\"fields\":{\"sweeps\":1}}"};
    for (size_t k = 0; k < COUNT(texts); k++) {
        api_payload stored = payload_of(texts[k], (double[]){5, 0.5, 0, 1}, 32);
        api_buffer out = {.cap = 1000};
        api_error error;
        assert_true(write_document(&stored, &(api_view){0}, 1, &out, &error));
        assert_string_equal(
            out.data, "{\"n\":2,\"select\":[2,2],\"eigenvalues\":[5.0],\"error_bounds\":[0.5],"
                      "\"sweeps\":1,\"labels\":[\"x\",\"y\"],\"eigenvectors\":[[0.0,1.0]]}");
        api_buffer_free(&out);
        api_payload_free(&stored);
    }
}

static void what_is_damaged_or_from_a_later_release_is_refused(void **state)
{
    (void)state;
    static const char *const lists[] = {
        "\"format\":3,\"arrays\":{\"matrix\":{\"shape\":[1,1]}}",
        "\"format\":2,\"arrays\":{}",
        "\"format\":2,\"arrays\":{\"matrix\":{\"shape\":[1,1,1,1]}}",
        "\"format\":2,\"arrays\":{\"matrix\":{\"shape\":[4294967296,4294967296]}}",
        "\"format\":2,\"arrays\":{\"matrix\":{\"shape\":[1,2],\"symmetry\":\"skew\"}}",
        "\"format\":2,\"arrays\":{\"matrix\":{\"shape\":[1,1],\"symmetry\":\"other\"}}",
        "\"format\":2,\"arrays\":{\"matrix\":{\"shape\":[2,2],\"nonzeros\":1}}",
        "\"format\":2,\"arrays\":{\"matrix\":{\"shape\":[2,2]}}",
        "\"n\":0"};
    for (size_t k = 0; k < COUNT(lists); k++) {
        api_payload stored = payload_of("{\"fields\":{},", (uint32_t[]){0, 0, 4, 0}, 16);
        api_buffer_printf(&stored.text, "%s}", lists[k]);
        api_request request;
        api_error error;
        assert_false(load(&stored, &request, &error));
        assert_string_equal(error.code, "damaged_job");
        api_request_free(&request);
        api_payload_free(&stored);
    }
}

/* One double in `spacing` is not zero. */
static void assert_survives(api_array array, size_t spacing, uint64_t *seed)
{
    size_t bytes = api_array_bytes(&array);
    double *original = malloc(bytes);
    for (size_t k = 0; k < api_array_doubles(&array); k++)
        original[k] = k % spacing ? 0 : k == 0 ? -0.0 : random_double(seed);
    if (array.symmetry)
        mirror_matrices(original, api_array_members(&array), api_array_rows(&array),
                        array.is_complex, LOWER_TRIANGLE, array.symmetry);
    array.entries = memcpy(malloc(bytes), original, bytes);
    assert_true(packing_pack(&array) && array.is_sparse == (spacing > 4));

    api_payload stored = {.data = array.entries, .data_size = packing_size(&array)};
    api_error error;
    assert_true(packing_load(&array, 0, api_payload_read, &stored, &error));
    assert_memory_equal(array.entries, original, bytes);
    api_payload_free(&stored);
    free(array.entries);
    free(original);
}

static void every_encoding_keeps_every_bit(void **state)
{
    (void)state;
    static const api_array arrays[] = {
        {.rank = 2, .shape = {7, 90}},
        {.rank = 3, .shape = {40, 3, 5}, .is_complex = true},
        {.rank = 2, .shape = {37, 37}, .symmetry = API_HERMITIAN},
        {.rank = 2, .shape = {37, 37}, .symmetry = API_SKEW},
        {.rank = 3, .shape = {50, 4, 4}, .is_complex = true, .symmetry = API_HERMITIAN},
    };
    uint64_t seed = 5;
    foreach(api_array, array, arrays)
    {
        assert_survives(*array, 1, &seed);
        assert_survives(*array, 11, &seed);
    }
}

static void a_sparse_matrix_is_stored_as_it_came(void **state)
{
    (void)state;
    api_request request = must_parse(
        span_of("%%MatrixMarket matrix coordinate real symmetric\n400 400 1\n400 2 7\n"), NULL);
    api_payload stored;
    api_error error;
    assert_true(api_request_store(&request, &stored, &error));
    api_request_free(&request);
    assert_int_equal(stored.data_size, 12);
    assert_true(load(&stored, &request, &error) && request.arrays[BJ_A].entries[799] == 7);
    api_request_free(&request);
    api_payload_free(&stored);
}

/* The digests of stored requests were taken over these bytes. */
static void json_is_written_as_jansson_writes_it(void **state)
{
    (void)state;
    json_t *value = json_loads(
        "{\"a\": [0, -7, 9007199254740993, 0.1, 1e300, 2.0, true, false, null, [], {}], \"\": \"\","
        " \"k\\\"\\n\": [\"a/b ~\", \"\\\\\", \"\\u00e9\\u007f\", \"\\u0000\\u001f\", {\"z\": 1, "
        "\"y\": {}}]}",
        JSON_ALLOW_NUL, NULL);
    char *expected = json_dumps(value, JSON_COMPACT);
    api_buffer text = {.cap = 1000};
    assert_true(api_buffer_json(&text, value));
    assert_string_equal(text.data, expected);
    api_buffer_free(&text);
    free(expected);
    json_decref(value);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_request_of_format_1_opens_and_keeps_its_digest),
        cmocka_unit_test(a_request_of_format_2_opens),
        cmocka_unit_test(results_of_both_formats_open),
        cmocka_unit_test(what_is_damaged_or_from_a_later_release_is_refused),
        cmocka_unit_test(every_encoding_keeps_every_bit),
        cmocka_unit_test(json_is_written_as_jansson_writes_it),
        cmocka_unit_test(a_sparse_matrix_is_stored_as_it_came),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
