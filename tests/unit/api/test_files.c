/* Matrix Market, .npy, and what a file may be wrapped in. */
#include <math.h>
#include <stdio.h>

#include "parsing.h"

#define COORDINATE "%%MatrixMarket matrix coordinate real "
#define ARRAY "%%MatrixMarket matrix array real "
#define MALFORMED "malformed_matrix_market"
#define SAMPLE_CSV "4.5,-1250,0\n-1250,3,0.25\n0,0.25,7\n"
#define PART(name) "--x\r\nContent-Disposition: form-data; name=\"" name "\"\r\n\r\n"

static void matrix_market_spellings(void **state)
{
    (void)state;
    static const char *const files[] = {
        COORDINATE "symmetric\n3 3 5\n1 1 4.5\n2 1 -1250\n2 2 3\n3 2 .25\n3 3 7",
        COORDINATE "symmetric\n3 3 6\n1 1 4\n1 2 -1250\n2 2 3\n3 2 .25\n3 3 7\n1 1 .5\n",
        COORDINATE "general\n3 3 7\n1 1 4.5\n2 1 -1250\n1 2 -1250\n2 2 3\n3 2 .25\n2 3 .25\n3 3 7",
        ARRAY "general\n3 3\n4.5\n-1250\n0\n-1250\n3\n0.25\n0\n0.25\n7\n",
        " %MATRIXMARKET Matrix ARRAY Real SYMMETRIC\r\n%\xff\x01\r\n\r\n 3\t3\r\n0.45D+01\r\n"
        "-1.25d3\r\n\r\n0\r\n+3\r\n2.5E-1 % why\r\n7.\r\n\r\n",
        "\"" ARRAY "symmetric\";\n\"% a\";5\n\"3 3\";\n4.5;\n-1250;\n0;\n3;\n.25;\n7;\n;\n",
        "%%MatrixMarket\u00a0matrix array real symmetric\n3\u00a03\n4.5 -1250 0\n3 .25\n7\n",
    };
    for (size_t k = 0; k < COUNT(files); k++)
        assert_spelling(&(spelling_case){.body = files[k]});
    assert_entries(span_of("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n"),
                   NULL, 2, (double[]){0, 1, 1, 0});
}

static void matrix_market_faults(void **state)
{
    (void)state;
    static const refusal_case cases[] = {
        {ARRAY "general\n2 3\n", "not_square", "2 by 3", NULL},
        {ARRAY "general\n2 2\n1\n2\n2\n", MALFORMED, "after 3 of its 4", NULL},
        {ARRAY "symmetric\n2 2\n1\n2\n2\n3\n", MALFORMED, "line 6", NULL},
        {ARRAY "general\n1 1\n1,5\n", MALFORMED, "line 3 has '1,5'", NULL},
        {ARRAY "general\n1 1\n1e999\n", "not_finite", "line 3", NULL},
        {ARRAY "general1 15", MALFORMED, "--data-binary", NULL},
        {"%%MatrixMarket,matrix\n2,2,2\n2,2,2\n2,2,2\n", MALFORMED, "must start", NULL},
        {COORDINATE "general\n2 2 1\n0 1 5\n", MALFORMED, "from 1 to 2", NULL},
        {COORDINATE "general\n2 2 1\n1 1 5 6\n", MALFORMED, "line 3 has '6'", NULL},
        {COORDINATE "general\n2 2 1\n2 1 5\n", "not_symmetric", "triangle", NULL},
        {COORDINATE "general\n1 1 2\n1 1 1e308\n1 1 1e308\n", "not_finite", "line 4", NULL},
        {COORDINATE "symmetric\n2 2 2\n2 1 5\n1 2 5\n", "ambiguous_entry", "line 4", NULL},
        {COORDINATE "general\n18446744073709551617 18446744073709551617 1\n1 1 1\n", "too_large",
         "400", NULL},
    };
    foreach(refusal_case, c, cases) assert_refusal(c);
}

static api_buffer npy_of(const char *type, const char *shape, const void *data, size_t size)
{
    char dictionary[100];
    snprintf(dictionary, sizeof dictionary, "{'descr': %s, 'fortran_order': False, 'shape': %s}\n",
             type, shape);
    return npy_file(1, dictionary, data, size);
}

static void npy_types(void **state)
{
    (void)state;
    const struct typed {
        const char *type;
        span bytes;
        double value;
    } cases[] = {
        {"'>f8'", BYTES("\xc0\x04\0\0\0\0\0\0"), -2.5},
        {"'<f4'", BYTES("\0\0\x20\xc0"), -2.5},
        {"'<f2'", BYTES("\0\xc1"), -2.5},
        {"'>f2'", BYTES("\0\x01"), 0x1p-24},
        {"'<i8'", BYTES("\0\0\0\0\0\0\0\x80"), -0x1p63},
        {"'>i2'", BYTES("\xff\xfe"), -2},
        {"'<u8'", BYTES("\xff\xff\xff\xff\xff\xff\xff\xff"), 0x1p64},
        {"'|u1'", BYTES("\xff"), 255},
        {"'|b1'", BYTES("\x01"), 1},
    };
    foreach(struct typed, c, cases)
    {
        api_buffer file = npy_of(c->type, "(1, 1)", c->bytes.at, span_size(c->bytes));
        assert_entries(span_of_buffer(&file), NULL, 1, &c->value);
        api_buffer_free(&file);
    }
}

static void npy_order_decides_which_triangle_is_lower(void **state)
{
    (void)state;
    const double by_columns[] = {1, 2, NAN, 3};
    for (int version = 1; version <= 3; version++) {
        api_buffer file =
            npy_file(version, "{'shape': (2, 2), 'fortran_order': True, 'descr': '<f8'}",
                     by_columns, sizeof by_columns);
        assert_entries(span_of_buffer(&file), "triangle=lower", 2, (double[]){1, 2, 2, 3});
        assert_refused(span_of_buffer(&file), NULL, "not_finite", "row 1, column 2");
        api_buffer_free(&file);
    }
}

static void npy_faults(void **state)
{
    (void)state;
    static const struct fault {
        const char *type, *shape, *code, *detail;
    } cases[] = {
        {"'|O'", "(3, 3)", "unsupported_matrix", "pickle"},
        {"'<c32'", "(3, 3)", "unsupported_matrix", "long doubles"},
        {"[('a', '<f8')]", "(3, 3)", "unsupported_matrix", "structured"},
        {"'<f8'", "(9,)", "not_square", "1-dimensional"},
        {"'<f8'", "(4, 4)", "malformed_npy", "128 bytes of data, but 72"},
        {"'<f8'", "(4294967296, 4294967296)", "too_large", "400"},
    };
    foreach(struct fault, c, cases)
    {
        api_buffer file = npy_of(c->type, c->shape, sample_entries, sizeof sample_entries);
        assert_refused(span_of_buffer(&file), NULL, c->code, c->detail);
        api_buffer_free(&file);
    }
}

static void wide_encodings_are_read_with_or_without_a_mark(void **state)
{
    (void)state;
    for (size_t unit = 2; unit <= 4; unit += 2)
        for (int variant = 0; variant < 4; variant++) {
            bool big = variant & 1, marked = variant & 2;
            char wide[4 * sizeof SAMPLE_CSV] = {0};
            wide[big ? unit - 1 : 0] = '\xff';
            wide[big ? unit - 2 : 1] = '\xfe';
            for (size_t k = 1; k < sizeof SAMPLE_CSV; k++)
                wide[k * unit + (big ? unit - 1 : 0)] = SAMPLE_CSV[k - 1];
            assert_sample((span){wide + (marked ? 0 : unit), wide + unit * sizeof SAMPLE_CSV});
        }
}

static void gzip_may_have_members_but_no_damage(void **state)
{
    (void)state;
    span text = span_of(SAMPLE_CSV);
    api_buffer both = gzipped((span){text.at, text.at + 5});
    api_buffer second = gzipped((span){text.at + 5, text.end});
    api_buffer_append(&both, second.data, second.size);
    assert_sample(span_of_buffer(&both));
    both.data[both.size - 6] ^= 1;
    assert_refused(span_of_buffer(&both), NULL, "malformed_gzip", "check");
    both.size -= 8;
    assert_refused(span_of_buffer(&both), NULL, "malformed_gzip", "cut off");
    api_buffer_free(&both);
    api_buffer_free(&second);
}

static void the_size_limit_applies_after_inflating(void **state)
{
    (void)state;
    api_buffer packed =
        gzipped(span_of("[[1]]                                                   "));
    for (size_t limit = 55; limit <= 56; limit++) {
        api_limits limits = {.max_n = 1, .max_body = limit};
        api_request request;
        api_error error = {0};
        try_parse(span_of_buffer(&packed), NULL, &limits, &request, &error);
        assert_int_equal(error.status, limit == 55 ? 413 : 0);
        api_request_free(&request);
    }
    api_buffer_free(&packed);
}

static void forms_carry_matrices_and_options(void **state)
{
    (void)state;
    api_request request = must_parse(
        span_of(PART("b") "[[2]]\r\n" PART("threads") "\r\n" PART("matrix") "5\n\r\n" PART(
            "vectors") "false\r\n" PART("options") "{\"timeout\": 3}\r\n--x--\r\n"),
        NULL);
    assert_true(request.array_count == 2 && !request.options.vectors && request.timeout == 3);
    assert_true(*request.arrays[BJ_A].entries == 5 && *request.arrays[BJ_B].entries == 2);
    api_request_free(&request);

    static const refusal_case cases[] = {
        {PART("matrix") "5\r\n", "malformed_form", "cut off", NULL},
        {PART("file") "5\r\n--x--", "unknown_field", "'file'", NULL},
        {PART("b") "5\r\n--x--", "missing_field", "-F matrix=", NULL},
        {PART("matrix") "5\r\n" PART("matrix") "6\r\n--x--", "duplicate_field", "matrix", NULL},
    };
    foreach(refusal_case, c, cases) assert_refusal(c);
}

static void other_formats_are_refused_by_name(void **state)
{
    (void)state;
    assert_refused(BYTES("\xd0\xcf\x11\xe0\xa1"), NULL, "unsupported_format", "or CSV");
    assert_refused(BYTES("MATLAB 5.0 MAT-file"), NULL, "unsupported_format", "writematrix");
    assert_refused(BYTES("\x80\x04\x95"), NULL, "unsupported_format", "pickle");
    assert_refused(BYTES("\0\0\0\0\3\0\0\0A"), NULL, "unsupported_format", "binary");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matrix_market_spellings),
        cmocka_unit_test(matrix_market_faults),
        cmocka_unit_test(npy_types),
        cmocka_unit_test(npy_order_decides_which_triangle_is_lower),
        cmocka_unit_test(npy_faults),
        cmocka_unit_test(wide_encodings_are_read_with_or_without_a_mark),
        cmocka_unit_test(gzip_may_have_members_but_no_damage),
        cmocka_unit_test(the_size_limit_applies_after_inflating),
        cmocka_unit_test(forms_carry_matrices_and_options),
        cmocka_unit_test(other_formats_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
