/* The documents that a stored result becomes. */
#include <math.h>
#include <stdlib.h>

#include "parsing.h"
#include "results.h"

/* The document, or the refusal. */
static api_buffer document(const stored_result *result, const char *name, api_view view,
                           unsigned threads)
{
    api_payload stored;
    api_error error;
    assert_true(api_document_named(name, &view.document) && result_store(result, &stored, &error));
    api_buffer out = {.cap = SIZE_MAX};
    api_buffer_text(&out, "");
    if (!write_document(&stored, &view, threads, &out, &error))
        api_buffer_printf(&out, "%s: %s", error.code, error.detail);
    api_payload_free(&stored);
    return out;
}

static void assert_part(const stored_result *result, const char *name, api_view view,
                        const char *part)
{
    api_buffer out = document(result, name, view, 1);
    if (!memmem(out.data, out.size, part, strlen(part)))
        fail_msg("'%s' is not in: %s", part, out.data);
    api_buffer_free(&out);
}

static void assert_whole(const stored_result *result, const char *name, api_view view,
                         const char *text)
{
    api_buffer out = document(result, name, view, 1);
    assert_string_equal(out.data, text);
    api_buffer_free(&out);
}

static const api_view all = {0};

static void a_view_selects_within_what_the_job_kept(void **state)
{
    (void)state;
    stored_result result = sample_result();
    result.n = 9;
    result.first = 4;
    assert_whole(&result, "result", (api_view){.select = {5, 5}},
                 "{\"n\":9,\"select\":[5,5],\"eigenvalues\":[0.5],\"error_bounds\":[2e-9],"
                 "\"sweeps\":1,\"eigenvectors\":[[4.0,5.0,6.0]]}");
    assert_part(&result, "result", (api_view){.without_vectors = true}, "3e-9],\"sweeps\":1}");
    assert_part(&result, "result", (api_view){.select = {3, 4}}, "within 4 to 6");
}

static void downloads_hold_vectors_as_columns(void **state)
{
    (void)state;
    stored_result result = sample_result();
    api_view last = {.select = {2, 3}};
    assert_whole(&result, "eigenvectors.csv", last, "4.0,7.0\n5.0,8.0\n6.0,9.0\n");
    assert_part(&result, "eigenvectors.mtx", last, "general\n3 2\n4.0\n5.0\n6.0\n7.0\n");
    assert_part(&result, "eigenvectors.npy", last, "True, 'shape': (3, 2), }");
    assert_whole(&result, "eigenvalues.csv", last,
                 "# eigenvalue,error_bound\n0.5,2e-9\n8.0,3e-9\n");
    assert_part(&result, "left_vectors.csv", all, "not_found: This job's result has no left_");
    result.array_count = 2;
    assert_part(&result, "eigenvectors.npy", all, "no_vectors");
}

static void a_new_array_needs_no_new_code(void **state)
{
    (void)state;
    stored_result result = sample_result();
    result.arrays[result.array_count++] =
        (api_array){"densities", .rank = 1, .shape = {3}, .entries = (double[]){7, INFINITY, 9}};
    assert_part(&result, "result", all, "\"densities\":[7.0,null,9.0],\"sweeps\"");
    assert_whole(&result, "densities.csv", all, "# density\n7.0\ninf\n9.0\n");
    assert_part(&result, "densities.mtx", all, "3 1\n7.0\ninf\n9.0\n");
    assert_part(&result, "densities.npy", all, "'shape': (3,), }");
    assert_part(&result, "result.npz", all, "densities.npy\x93NUMPY");
}

static void the_table_shows_a_stack_of_singular_values(void **state)
{
    (void)state;
    double values[] = {4, 3, NAN, NAN, 2, NAN}, bounds[] = {0, 1e-3, NAN, NAN, 0, NAN};
    stored_result result = {
        .n = 2,
        .first = 1,
        .arrays = {{"singular_values", .rank = 2, .shape = {3, 2}, .entries = values},
                   {"error_bounds", .rank = 2, .shape = {3, 2}, .entries = bounds}},
        .array_count = 2,
        .fields = span_of("{\"order\":\"descending\",\"shape\":[5,2],\"count\":3,"
                          "\"errors\":[{\"index\":2,\"detail\":\"a\\u001b[2J\"}]}")};
    api_view view = {.table.variance = true};
    assert_part(&result, "result.txt", view, "5 by 2, 3 in the stack");
    assert_part(&result, "result.txt", view,
                "exact   64.0000%    64.0000%\n      1     2  3.00e+00");
    assert_part(&result, "result.txt", view, " 3   36.0000%   100.0000%\n      2     1 -");
    assert_part(&result, "result.txt", view, "exact          -           -\n      3     2 -");
    assert_part(&result, "result.txt", view, "\nwarning: Member 2 failed: a?[2J\n");
}

static void a_result_may_be_empty(void **state)
{
    (void)state;
    stored_result result = sample_result();
    for (size_t k = 0; k < result.array_count; k++)
        result.arrays[k].shape[0] = 0;
    assert_whole(&result, "result", all,
                 "{\"n\":3,\"select\":null,\"eigenvalues\":[],\"error_bounds\":[],\"sweeps\":1,"
                 "\"eigenvectors\":[]}");
    assert_whole(&result, "eigenvalues.csv", all, "# eigenvalue,error_bound\n");
    assert_whole(&result, "eigenvectors.csv", all, "");
    assert_part(&result, "eigenvectors.npy", all, "(3, 0)");
    assert_part(&result, "result", (api_view){.select = {1, 1}}, "kept no values");
}

static void a_complex_stack_with_a_failed_member(void **state)
{
    (void)state;
    double values[] = {1, 2, NAN, NAN, 3, NAN};
    double vectors[] = {1,   2,   3,   -4,  5, 6, 7, 8,  NAN, NAN, NAN, NAN,
                        NAN, NAN, NAN, NAN, 9, 0, 0, -1, NAN, NAN, NAN, NAN};
    stored_result result = sample_result();
    result.n = result.array_count = 2;
    result.arrays[0] = (api_array){"eigenvalues", .rank = 2, .shape = {3, 2}, .entries = values};
    result.arrays[1] =
        (api_array){"eigenvectors", true, 3, {3, 2, 2}, vectors, .holds_vectors = true};
    assert_whole(&result, "result", all,
                 "{\"n\":2,\"select\":[1,2],\"eigenvalues\":[[1.0,2.0],null,[3.0,null]],"
                 "\"sweeps\":1,\"eigenvectors\":{"
                 "\"real\":[[[1.0,3.0],[5.0,7.0]],null,[[9.0,0.0],[null,null]]],"
                 "\"imag\":[[[2.0,-4.0],[6.0,8.0]],null,[[0.0,-1.0],[null,null]]]}}");
    assert_whole(&result, "eigenvalues.csv", all,
                 "# eigenvalue_1,eigenvalue_2\n1.0,2.0\nnan,nan\n3.0,nan\n");
    api_view first = {.select = {1, 1}};
    assert_whole(&result, "eigenvectors.csv", first,
                 "1.0+2.0j\n3.0-4.0j\nnan+nanj\nnan+nanj\n9.0+0.0j\n0.0-1.0j\n");
    assert_part(&result, "eigenvectors.mtx", first, "complex general\n2 3\n1.0 2.0\n3.0 -4.0\nnan");
    assert_part(&result, "eigenvalues.mtx", all, "3 2\n1.0\nnan\n3.0\n2.0\n");

    api_buffer file = document(&result, "eigenvectors.npy", all, 1);
    assert_contains(file.data + 10, "'<c16', 'fortran_order': False, 'shape': (3, 2, 2), }");
    assert_memory_equal(file.data + 128, ((double[]){1, 2, 5, 6, 3, -4, 7, 8}), 64);
    api_buffer_free(&file);
}

static void labels_never_become_formulas(void **state)
{
    (void)state;
    stored_result result = sample_result();
    result.labels = span_of("[\"=1+1\", \"\\t@x\\n-y\", \"a\\\";+b\"]");
    assert_part(&result, "eigenvectors.csv", (api_view){.select = {1, 1}, .with_labels = true},
                "label,v1\n\"'=1+1\",1.0\n\" '@x -y\",2.0\n\"a\"\";'+b\",3.0\n");
}

/* A left singular vector may be longer than a piece. */
static void pieces_join_up_on_any_number_of_threads(void **state)
{
    (void)state;
    const size_t length = 70001;
    double *numbers = malloc(3 * length * sizeof *numbers);
    uint64_t seed = 3;
    for (size_t k = 0; k < 3 * length; k++)
        numbers[k] = random_double(&seed);
    stored_result result = sample_result();
    result.arrays[2].shape[1] = length;
    result.arrays[2].entries = numbers;

    api_buffer one = document(&result, "result", all, 1);
    api_buffer three = document(&result, "result", all, 3);
    assert_true(one.size > API_MAX_PIECE && strcmp(one.data, three.data) == 0);
    json_t *parsed = json_loads(three.data, 0, NULL);
    const json_t *vectors = json_object_get(parsed, "eigenvectors");
    for (size_t k = 0; k < 3 * length; k++)
        assert_true(json_real_value(json_array_get(json_array_get(vectors, k / length),
                                                   k % length)) == numbers[k]);
    json_decref(parsed);
    api_buffer_free(&one);
    api_buffer_free(&three);
    free(numbers);
}

static void accept_goes_by_quality_and_then_by_name(void **state)
{
    (void)state;
    static const struct choice {
        const char *accept;
        api_format format;
        bool streams;
    } cases[] = {
        {NULL, API_JSON, false},
        {"image/png", API_JSON, false},
        {"text/html, *; q=.2, */*; q=.2", API_JSON, false},
        {"text/csv, application/json", API_JSON, false},
        {"*/*, Application/X-NPZ", API_NPZ, false},
        {"application/json;q=0.4, text/csv ; charset=\"a,b;q=0\"; q=0.5", API_CSV, false},
        {"application/*, application/json;q=0", API_NPZ, false},
        {"application/x-npz;q=0", API_JSON, false},
        {"application/json, text/event-stream", API_JSON, true},
        {"text/event-stream;q=0, */*", API_JSON, false},
        {"text/event-stream;q=0.5, application/json", API_JSON, false},
    };
    foreach(struct choice, c, cases)
    {
        if (api_document_accepted(c->accept).format != c->format ||
            api_accepts_events(c->accept) != c->streams)
            fail_msg("%s", c->accept);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_view_selects_within_what_the_job_kept),
        cmocka_unit_test(downloads_hold_vectors_as_columns),
        cmocka_unit_test(a_new_array_needs_no_new_code),
        cmocka_unit_test(the_table_shows_a_stack_of_singular_values),
        cmocka_unit_test(a_result_may_be_empty),
        cmocka_unit_test(a_complex_stack_with_a_failed_member),
        cmocka_unit_test(labels_never_become_formulas),
        cmocka_unit_test(pieces_join_up_on_any_number_of_threads),
        cmocka_unit_test(accept_goes_by_quality_and_then_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
