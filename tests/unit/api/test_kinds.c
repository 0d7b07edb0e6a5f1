/* The fields and the refusals of pairs, complex and skew matrices, rectangles and stacks. */
#include <math.h>
#include <stdio.h>

#include "api/payload.h"
#include "parsing.h"

#define ROWS "[[2, 1], [1, 3]]"
#define PAIR(a, b) "{\"matrix\": " a ", \"b\": " b "}"
#define COMPLEX(imaginary) "{\"real\": " ROWS ", \"imag\": " imaginary "}"

static api_request through_the_store(span body, const char *query)
{
    api_request request = must_parse(body, query);
    api_payload stored;
    api_error error;
    assert_true(api_request_store(&request, &stored, &error));
    api_request_free(&request);
    assert_true(api_request_restore(stored.text.data, stored.text.size, &request, &error));
    assert_true(api_request_load(&request, api_payload_read, &stored, &error));
    api_payload_free(&stored);
    return request;
}

static void the_fields_survive_the_store(void **state)
{
    (void)state;
    api_request request =
        through_the_store(span_of(PAIR(ROWS, ROWS)), "b_cutoff=1e-7&refine&precision=0");
    assert_true(request.has_b_cutoff && request.b_cutoff == 1e-7 && request.refine);
    assert_true(api_request_precision(&request) == 0 && !request.has_interval);
    api_request_free(&request);
}

static void an_interval_may_have_open_ends(void **state)
{
    (void)state;
    static const struct {
        const char *query;
        double low, high;
    } cases[] = {
        {"interval=-1.5,2", -1.5, 2},
        {"interval=3,3", 3, 3},
        {"interval=[null, 1e300]", -INFINITY, 1e300},
        {"interval=,0", -INFINITY, 0},
        {"interval=5e-324,", 5e-324, INFINITY},
        {"interval=-inf, inf", -INFINITY, INFINITY},
        {"interval=[0,100000000000000000000000]", 0, 1e23},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        api_request request = through_the_store(span_of(ROWS), cases[k].query);
        assert_true(request.has_interval && request.interval.low == cases[k].low &&
                    request.interval.high == cases[k].high);
        api_request_free(&request);
    }
}

static void a_file_of_singles_sets_the_precision(void **state)
{
    (void)state;
    api_buffer file = npy_file(1, "{'descr': '<f4', 'fortran_order': False, 'shape': (1, 1), }",
                               &(float){1}, sizeof(float));
    api_request implied = through_the_store(span_of_buffer(&file), NULL);
    api_request stated = through_the_store(span_of_buffer(&file), "precision=1e-3");
    assert_true(api_request_precision(&implied) == 0x1p-24);
    assert_true(api_request_precision(&stated) == 1e-3);
    api_request_free(&implied);
    api_request_free(&stated);
    api_buffer_free(&file);
}

static void faults_in_the_fields(void **state)
{
    (void)state;
    static const refusal_case cases[] = {
        {ROWS, "invalid_field", "low <= high", "interval=2,1"},
        {ROWS, "invalid_field", "interval must be", "interval=inf,5"},
        {ROWS, "invalid_field", "interval must be", "interval=1,nan"},
        {ROWS, "invalid_field", "interval must be", "interval=1,2,3"},
        {ROWS, "invalid_field", "interval must be", "interval=["},
        {ROWS, "invalid_field", "select or interval", "interval=1,2&select=1,2"},
        {ROWS, "invalid_field", "precision must be", "precision=1"},
        {ROWS, "invalid_field", "precision must be", "precision=single"},
        {ROWS, "invalid_field", "only with b", "b_cutoff=1e-8"},
        {PAIR(ROWS, ROWS), "invalid_field", "above 0", "b_cutoff=0"},
        {ROWS, "invalid_field", "only with problem svd", "center"},
        {PAIR(ROWS, ROWS), "invalid_field", "takes one matrix", "problem=svd"},
        {ROWS, "invalid_field", "signature", "problem=svd&signature=1"},
    };
    foreach(refusal_case, c, cases) assert_refusal(c);
}

static void faults_in_the_matrices(void **state)
{
    (void)state;
    static const refusal_case cases[] = {
        {COMPLEX("[[0, 2], [2, 0]]"), "not_symmetric", "must be conjugates", NULL},
        {COMPLEX("[[0, 0], [0, 1e-9]]"), "not_symmetric", "entry (2, 2) is 3.0+1e-9i", NULL},
        {COMPLEX("[[0, 0], [0, 0]]"), "unsupported_matrix", "times i", "problem=skew"},
        {"[[0, 1], [-1, 0]]", "not_symmetric", "set problem to skew", NULL},
        {"[[1, 1], [-1, 0]]", "not_symmetric", "diagonal must be zero", "problem=skew"},
        {"[[1, 2], [3, 4], [5, 6]]", "not_square", "svd", NULL},
        {"[[1, 2, 3], [4, 5, 6]]", "not_square", "svd", NULL},
        {"[[[1, 2]], [[3, 4]]]", "not_square", "svd", NULL},
        {PAIR("[" ROWS "]", "[[1]]"), "invalid_matrix", "its order is 1", NULL},
        {PAIR(ROWS, "[" ROWS "]"), "invalid_matrix", "matrix is not", NULL},
        {PAIR("[" ROWS "]", "[" ROWS "," ROWS "]"), "invalid_matrix", "a stack of 2", NULL},
        {PAIR("[" ROWS "]", "[[1, 2], [3, 4]]"), "not_symmetric", "b: ", NULL},
    };
    foreach(refusal_case, c, cases) assert_refusal(c);
}

static bool refuse_memory(void *context, size_t bytes, api_error *error)
{
    (void)context;
    return api_refuse(error, 503, "memory_busy", "%zu bytes", bytes);
}

/* Only the header is sent, so a shape that passes is refused for another reason. */
static bool is_too_large(const char *shape, const char *query)
{
    const api_limits limits = {.max_n = 8192, .max_body = 1 << 30, .reserve = refuse_memory};
    char header[100];
    snprintf(header, sizeof header, "{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }",
             shape);
    api_buffer file = npy_file(1, header, "", 0);
    api_request request;
    api_error error;
    assert_false(try_parse(span_of_buffer(&file), query, &limits, &request, &error));
    api_buffer_free(&file);
    return strcmp(error.code, "too_large") == 0;
}

static void the_limits_show_in_the_header(void **state)
{
    (void)state;
    assert_false(is_too_large("1000000, 67", "problem=svd"));
    assert_true(is_too_large("1000000, 68", "problem=svd"));
    assert_true(is_too_large("68, 1000000", "problem=svd"));
    assert_false(is_too_large("1048576, 8, 8", NULL));
    assert_true(is_too_large("1048577, 8, 8", NULL));
    assert_false(is_too_large("8388608, 2, 2", NULL));
    assert_true(is_too_large("8388609, 2, 2", NULL));
    assert_true(is_too_large("4611686018427387904, 2, 2", NULL));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fields_survive_the_store),
        cmocka_unit_test(an_interval_may_have_open_ends),
        cmocka_unit_test(a_file_of_singles_sets_the_precision),
        cmocka_unit_test(faults_in_the_fields),
        cmocka_unit_test(faults_in_the_matrices),
        cmocka_unit_test(the_limits_show_in_the_header),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
