/* A job in JSON: its matrices, its fields, and its way through the store. */
#include <stdlib.h>

#include "api/payload.h"
#include "parsing.h"

#define ROWS "[[4.5, -1250, 0], [-1250, 3, 0.25], [0, 0.25, 7]]"
#define JOB(fields) "{\"matrix\": " ROWS ", " fields "}"
#define MATRIX(text) "{\"matrix\": " text "}"
#define LISTS(rows, cols, values)                                                                  \
    "\"format\": \"coordinate\", \"n\": 3, \"rows\": " rows ", \"cols\": " cols                    \
    ", \"values\": " values

static void matrices_in_json(void **state)
{
    (void)state;
    static const spelling_case cases[] = {
        {.body = ROWS},
        {.body =
             "\xef\xbb\xbf\r\n{ \"m\\u0061trix\" :\t" ROWS ", \"b\": null, \"order\": null }\n"},
        {.body = "{\"matrix\": [[4.5], [-1250, 3], [0, 25e-2, 7]], \"triangle\": \"lower\"}"},
        {"[[4.5, -1250, 0], [null, 3, 0.25], [9, NaN, 7]]", "triangle=upper", NULL, NULL},
        {MATRIX("{" LISTS("[1,2,2,3,3,3]", "[1,1,2,2,3,3]", "[4.5,-1250,3,0.25,5,2]") "}"),
         .warning = "lower"},
        {.body = "{\"base\": 0, " LISTS("[0,1,0,1,2,1,2]", "[0,0,1,1,1,2,2]",
                                        "[4.5,-1250,-1250,3,0.25,0.25,7]") "}"},
        {MATRIX("{\"format\": \"csv\", \"data\": \"\\u00e9\\t\\ud835\\udefc\\t\\\"\\/\\u20ac\\\"\\n"
                "4.5\\t-1250\\t0\\r\\n-1250\\t3\\t0.25\\n0\\t0.25\\t7\"}"),
         .labels = "[\"é\",\"𝛼\",\"/€\"]"},
        {.body =
             MATRIX("{\"data\": \"%%MatrixMarket matrix array real symmetric\\n3 3\\n4.5 -1250 0 3 "
                    "0.25 7\", \"format\": \"matrix-market\"}")},
        {JOB("\"labels\": [\"a\", \"]\", \"\\\\\"]"), .labels = "[\"a\",\"]\",\"\\\\\"]"},
    };
    foreach(spelling_case, c, cases) assert_spelling(c);
    assert_entries(span_of("[[-0, 5e-324], [4.9e-324, 100000000000000000000000]]"), NULL, 2,
                   (double[]){-0.0, 5e-324, 5e-324, 1e23});
}

static void faults_in_the_json(void **state)
{
    (void)state;
    static const refusal_case cases[] = {
        {"", "empty_body", "nothing was sent", NULL},
        {"{}", "missing_field", "no matrix", NULL},
        {"{\"matrix\": [[1,2],\n[2", "malformed_json", "cut off at line 2, column 3", NULL},
        {"{\"matrix\": [[1]],}", "malformed_json", "line 1, column 18", NULL},
        {"// A job\n{\"matrix\": [[1]]}", "malformed_json", "no comments", NULL},
        {"[[1]] x", "malformed_json", "column 7", NULL},
        {"{\"matrix\": [[1,2],[2,1,]]}", "malformed_json", "after the comma", NULL},
        {"[[[[[[[[[[[[[[[[[[[[[[[[", "malformed_json", "nesting", NULL},
        {JOB("\"labels\": [\"\xe9t\"]"), "malformed_json", "Save it as UTF-8", NULL},
        {"{\"format\": \"csv\", \"data\": \"1\\ud800\"}", "malformed_json", "escape", NULL},
        {"[]", "empty_matrix", "no rows", NULL},
        {"[1, 2]", "invalid_matrix", "row 1 is 1", NULL},
        {"[[1,2],[2]]", "ragged_rows", "row 2 has length 1", NULL},
        {"[[1,2,3],[2,1,3]]", "not_square", "length 3", NULL},
        {"[[1,NaN],[2,1]]", "not_finite", "row 1, column 2", NULL},
        {"[[1,2],[2,-1e999]]", "not_finite", "row 2, column 2", NULL},
        {"[[1e999]]", "not_finite", "row 1, column 1 is 1e999", NULL},
        {"[[1],[-1e999]]", "not_finite", "row 2, column 1", "problem=svd"},
        {"[[1,2],[1e999]]", "not_finite", "row 2, column 2", "triangle=upper"},
        {"{" LISTS("[1]", "[1]", "[1e999]") "}", "not_finite", "item 1 of values", NULL},
        {"{" LISTS("[1]", "[1]", "[NaN]") "}", "not_finite", "item 1 of values", NULL},
        {"[[1,2],[\"2\",1]]", "not_a_number", "row 2, column 1", NULL},
        {"{\"matrix\": [[1.e5]]}", "not_a_number", "1.e5", NULL},
        {"[[1\f]]", "malformed_json", "column 4", NULL},
        {"[[1,005],[5,1]]", "not_a_number", "005", NULL},
        {JOB("\"b\": [[1]]"), "invalid_matrix", "b: its order is 1", NULL},
        {JOB("\"matrix\": [[1]]"), "duplicate_field", "'matrix'", NULL},
        {"{" LISTS("[0]", "[0]", "[1]") "}", "invalid_matrix", "\"base\": 0", NULL},
        {"{" LISTS("[1]", "[1, 2]", "[1]") "}", "invalid_matrix", "rows ends after 1", NULL},
        {"{\"format\": \"npy\", \"data\": \"a*b\"}", "invalid_field", "character 2", NULL},
        {"{\"format\": \"xls\"}", "invalid_field", "coordinate", NULL},
    };
    foreach(refusal_case, c, cases) assert_refusal(c);
}

static void faults_in_the_fields(void **state)
{
    (void)state;
    static const refusal_case cases[] = {
        {JOB("\"stratgy\": 1"), "unknown_field", "'stratgy'", NULL},
        {ROWS, "unknown_field", "'?x?'", "\nx\xff=1"},
        {JOB("\"order\": \"ascending\""), "duplicate_field", "'order'", "order=descending"},
        {JOB("\"method\": \"qr\""), "invalid_field", "\"preconditioned\", not \"qr\"", NULL},
        {JOB("\"vectors\": 1"), "invalid_field", "true or false", NULL},
        {JOB("\"partition\": [3, 0]"), "invalid_partition", "Block 2", NULL},
        {JOB("\"partition\": [2, 2]"), "invalid_partition", "partition", NULL},
        {ROWS, "invalid_field", "not both", "partition=3&block_size=3"},
        {ROWS, "invalid_field", "block_size must be a whole", "block_size=1.5"},
        {ROWS, "invalid_field", "tolerance", "tolerance=1"},
        {ROWS, "invalid_field", "timeout", "timeout=0"},
        {ROWS, "invalid_field", "first <= last", "select=2,1"},
        {ROWS, "invalid_field", "only 3", "select=1,4"},
        {ROWS, "invalid_field", "labels has 2", "labels=a,b"},
    };
    foreach(refusal_case, c, cases) assert_refusal(c);
}

static void assert_every_field(const api_request *request)
{
    const bj_options *o = &request->options;
    assert_true(o->method == BJ_J_JACOBI && o->pivot_order == BJ_UBC && o->kernel == BJ_FULL);
    assert_true(o->partition_count == 2 && o->partition[0] == 1 && o->partition[1] == 2);
    assert_true(o->strategy.name == BJ_MODULUS && o->strategy.reverse);
    assert_true(o->tolerance == 0.1 + 0.2 && o->max_sweeps == 9 && o->threads == 2);
    assert_true(!o->vectors && !o->certify && o->measure_cosines);
    assert_true(api_request_order(request) == 3 && request->has_signature &&
                request->signature == 1);
    assert_true(request->timeout == 1.5 && request->order == BJ_DESCENDING);
    assert_true(request->select.first == 2 && request->select.last == 3);
    assert_string_equal(json_string_value(json_array_get(request->labels, 2)), "z");
}

static void fields_in_the_query_survive_the_store(void **state)
{
    (void)state;
    api_request request = must_parse(
        span_of(ROWS), "method=j-jacobi&pivot_order=ubc&kernel=full&partition=1,2&max_sweeps=9&"
                       "strategy={\"name\":\"modulus\",\"reverse\":true}&threads=2&vectors=false&"
                       "tolerance=0.30000000000000004&certify=0&measure_cosines&signature=1&"
                       "timeout=1.5&order=descending&select=[2,3]&labels=x,y,z");
    assert_every_field(&request);

    api_payload stored;
    api_error error;
    assert_true(api_request_store(&request, &stored, &error));
    api_request_free(&request);
    assert_true(api_request_restore(stored.text.data, stored.text.size, &request, &error));
    assert_every_field(&request);
    api_request_free(&request);
    assert_false(api_request_restore(stored.text.data, stored.text.size - 1, &request, &error));
    api_payload_free(&stored);
}

static void only_rounding_is_averaged(void **state)
{
    (void)state;
    assert_spelling(&(spelling_case){
        "[[4.5, -1250, 1e-17], [-1250, 3, 0.25000000000000011], [-1e-17, 0.24999999999999989, 7]]",
        .warning = "averaged"});
    assert_refused(span_of("[[1, 0.5, 0], [0.50000001, 1, 0.5], [0, 0.6, 1]]"), NULL,
                   "not_symmetric", "entry (2, 3) is 0.5 but entry (3, 2) is 0.6");
    /* Tiny beside the norm, but it decides the small eigenvalues. */
    assert_refused(span_of("[[1, 0, 0], [0, 1e-30, 1e-31], [0, 5e-31, 1e-30]]"), NULL,
                   "not_symmetric", "(2, 3)");
    assert_refused(span_of("[[1, 1e308], [-1e308, 1]]"), NULL, "not_symmetric", "(1, 2)");
}

/* `spoilt` rows from the middle on end in a number that overflows. */
static api_buffer large_text(const double *a, size_t n, bool json, size_t spoilt)
{
    api_buffer text = {.cap = SIZE_MAX};
    for (size_t i = 0; i < n; i++) {
        api_buffer_text(&text, !json ? "" : i == 0 ? "[[" : ",[");
        for (size_t j = 0; j < n; j++)
            api_buffer_printf(&text, "%s%.17g", j ? "," : "", a[i * n + j]);
        api_buffer_text(&text, i >= n / 2 && i < n / 2 + spoilt ? "e9999" : "");
        api_buffer_text(&text, !json ? "\n" : i + 1 < n ? "]" : "]]");
    }
    return text;
}

static void threads_keep_the_bits_and_name_the_first_fault(void **state)
{
    (void)state;
    const size_t n = 250;
    double *a = malloc(n * n * sizeof *a);
    uint64_t seed = 2;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            a[i * n + j] = a[j * n + i] = i == n - 1 ? 1 : random_double(&seed);
    for (int json = 0; json <= 1; json++) {
        api_buffer good = large_text(a, n, json, 0), bad = large_text(a, n, json, 100);
        assert_entries(span_of_buffer(&good), NULL, n, a);
        assert_refused(span_of_buffer(&bad), NULL, "not_finite", " 126, column 250");
        api_buffer_free(&good);
        api_buffer_free(&bad);
    }
    free(a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matrices_in_json),
        cmocka_unit_test(faults_in_the_json),
        cmocka_unit_test(faults_in_the_fields),
        cmocka_unit_test(fields_in_the_query_survive_the_store),
        cmocka_unit_test(only_rounding_is_averaged),
        cmocka_unit_test(threads_keep_the_bits_and_name_the_first_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
