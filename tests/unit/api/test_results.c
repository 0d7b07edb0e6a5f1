#include <math.h>
#include <stdlib.h>

#include "parsing.h"
#include "results.h"

static api_stored_result store(const bj_result *result, const char *query)
{
    api_request request = must_parse(span_of("1\n2,3\n4,5,6"), query);
    api_stored_result stored;
    api_error error;
    assert_true(api_result_store(&request, result, &stored, &error));
    api_request_free(&request);
    return stored;
}

static api_buffer document(const bj_result *result, const char *query, api_view view,
                           unsigned threads)
{
    api_stored_result stored = store(result, query);
    api_buffer out = {.cap = SIZE_MAX};
    api_error error;
    if (!write_document(&stored, &view, threads, &out, &error))
        api_buffer_printf(&out, "%s: %s", error.code, error.detail);
    api_stored_result_free(&stored);
    return out;
}

static void assert_shows(const bj_result *result, const char *query, api_view view,
                         const char *part)
{
    api_buffer out = document(result, query, view, 1);
    assert_contains(out.data, part);
    api_buffer_free(&out);
}

static void the_json_has_every_field(void **state)
{
    (void)state;
    bj_result result = sample_result();
    api_buffer out = document(&result, "labels=a,b,c&triangle=lower", (api_view){0}, 1);
    json_t *found = json_loads(out.data, JSON_REJECT_DUPLICATES, NULL);
    assert_string_equal(
        json_string_value(json_object_get(json_object_get(found, "strategy"), "name")),
        "row-cyclic");
    json_object_del(found, "strategy");
    json_t *expected = json_loads(
        "{\"n\": 3, \"select\": [1, 3], \"order\": \"ascending\", \"eigenvalues\": [-2.0, 0.5, "
        "8.0],"
        "\"error_bounds\": [1e-9, 2e-9, 3e-9], \"converged\": true, \"sweeps\": 1,"
        "\"off_norms\": [1.5, 0.0], \"method\": \"jacobi\", \"pivot_order\": \"ubc\","
        "\"kernel\": \"full\", \"partition\": [1, 2], \"residual\": 0.25, \"warnings\": [],"
        "\"timing\": {\"solve_seconds\": 0.125}, \"labels\": [\"a\", \"b\", \"c\"],"
        "\"eigenvectors\": [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0], [7.0, 8.0, 9.0]]}",
        0, NULL);
    if (!json_equal(found, expected))
        fail_msg("%s", out.data);
    json_decref(found);
    json_decref(expected);
    api_buffer_free(&out);
}

static void selections_count_in_the_order_of_the_job(void **state)
{
    (void)state;
    bj_result result = sample_result();
    const char *job = "order=descending&select=2,3";
    assert_shows(&result, job, (api_view){0}, "[0.5,-2.0],\"error_bounds\":[2e-9,1e-9]");
    assert_shows(&result, job, (api_view){.select = {3, 3}}, "\"eigenvectors\":[[1.0,2.0,3.0]]}");
    assert_shows(&result, job, (api_view){.select = {1, 2}}, "within 2 to 3");
}

static void downloads_hold_vectors_as_columns(void **state)
{
    (void)state;
    bj_result result = sample_result();
    assert_shows(&result, NULL, (api_view){API_EIGENVECTORS_CSV, .select = {2, 3}},
                 "4.0,7.0\n5.0,8.0\n6.0,9.0\n");
    assert_shows(&result, NULL, (api_view){API_EIGENVECTORS_MTX, .select = {2, 3}},
                 "general\n3 2\n4.0\n5.0\n6.0\n7.0\n");
    assert_shows(&result, NULL, (api_view){.document = API_EIGENVALUES_CSV},
                 "# eigenvalue,error_bound\n-2.0,1e-9\n0.5,2e-9\n");
    result.eigenvectors = NULL;
    assert_shows(&result, NULL, (api_view){.document = API_EIGENVECTORS_NPY}, "no_vectors");
}

static void labels_never_become_formulas(void **state)
{
    (void)state;
    bj_result result = sample_result();
    assert_shows(&result, "labels=[\"=1+1\", \"\\t@x\\n-y\", \"a\\\";+b\"]",
                 (api_view){API_EIGENVECTORS_CSV, {1, 1}, .with_labels = true},
                 "label,v1\n\"'=1+1\",1.0\n\" '@x -y\",2.0\n\"a\"\";'+b\",3.0\n");
}

static void warnings_name_what_is_not_proven(void **state)
{
    (void)state;
    bj_result result = sample_result();
    result.error_bounds = (double[]){INFINITY, 0.5, 1};
    result.converged = false;
    static const char *const parts[] = {"\"error_bounds\":[null,0.5,1.0]",
                                        "could be proven for eigenvalue 1.",
                                        "no digit or sign is proven for eigenvalue 2.",
                                        "no digit is proven for eigenvalue 3.",
                                        "not converged after 1 sweep.",
                                        "only the lower triangle"};
    for (size_t k = 0; k < COUNT(parts); k++)
        assert_shows(&result, NULL, (api_view){0}, parts[k]);
    result.error_bounds = (double[]){9, 9, 1e-9};
    assert_shows(&result, "order=descending", (api_view){0}, "for eigenvalues 2-3.");
}

static void pieces_join_up_on_any_number_of_threads(void **state)
{
    (void)state;
    const size_t n = 400;
    bj_result result = sample_result();
    double *numbers = malloc(n * n * sizeof *numbers);
    uint64_t seed = 3;
    for (size_t k = 0; k < n * n; k++)
        numbers[k] = random_double(&seed);
    result.n = n;
    result.eigenvalues = result.eigenvectors = numbers;
    result.error_bounds = NULL;

    api_buffer one = document(&result, NULL, (api_view){0}, 1);
    api_buffer three = document(&result, NULL, (api_view){0}, 3);
    assert_true(one.size > API_MAX_PIECE && strcmp(one.data, three.data) == 0);
    json_t *parsed = json_loads(three.data, 0, NULL);
    const json_t *vectors = json_object_get(parsed, "eigenvectors");
    for (size_t k = 0; k < n * n; k++)
        assert_true(json_real_value(json_array_get(json_array_get(vectors, k / n), k % n)) ==
                    numbers[k]);
    json_decref(parsed);
    api_buffer_free(&one);
    api_buffer_free(&three);
    free(numbers);
}

/* Stores keep this text, so it must stay readable. */
static void the_stored_form_of_version_1_opens(void **state)
{
    (void)state;
    api_stored_result stored = {{.cap = 200}, (double[]){5, 0.5, 0, 1}, 4 * sizeof(double)};
    api_buffer_text(&stored.summary, "{\"n\":2,\"first\":2,\"count\":1,\"bounds\":true,"
                                     "\"vectors\":true,\"fields\":{\"sweeps\":1}}");
    api_buffer out = {.cap = 1000};
    api_error error;
    assert_true(write_document(&stored, &(api_view){0}, 1, &out, &error));
    assert_string_equal(out.data,
                        "{\"n\":2,\"select\":[2,2],\"eigenvalues\":[5.0],\"error_bounds\":[0.5],"
                        "\"sweeps\":1,\"eigenvectors\":[[0.0,1.0]]}");
    api_buffer_free(&out);
    api_buffer_free(&stored.summary);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_json_has_every_field),
        cmocka_unit_test(selections_count_in_the_order_of_the_job),
        cmocka_unit_test(downloads_hold_vectors_as_columns),
        cmocka_unit_test(labels_never_become_formulas),
        cmocka_unit_test(warnings_name_what_is_not_proven),
        cmocka_unit_test(pieces_join_up_on_any_number_of_threads),
        cmocka_unit_test(the_stored_form_of_version_1_opens),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
