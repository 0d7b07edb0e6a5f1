#include "parsing.h"

#define PLAIN "4.5,-1250,0\n-1250,3,0.25\n0,0.25,7\n"
#define ROWS(a, b, c) a ",4.5,-1250,0\n" b ",-1250,3,0.25\n" c ",0,0.25,7\n"
#define ABC "[\"a\",\"b\",\"c\"]"

static const spelling_case dialects[] = {
    {.body = PLAIN},
    {.warning = "column 4 are empty",
     .body = "\xef\xbb\xbf"
             "4.5, -1250, 0,\r\n-1250, 3, .25,\r\n0, .25, 7.,\r\n,,,\r\n\x1a"},
    {.body = "4,5;-1250;0\r-1250;3;0,25\r0;2,5E-01;7"},
    {.body = "sep=;\n4.5;-1250;0\n-1250;3;0.25\n0;0.25;7\n"},
    {.body = "4,5\t\u22121\u00a0250\t0\n-1 250\t+3\t0,25\n0\t0,25\t7\n"},
    {.body = "4,5 -1250 0\n-1250 3 0,25\n0 0,25 7\n"},
    {.body = "\"4,5\",\"-1250\",\"0\"\n\"-1250\",\"3\",\"0,25\"\n\"0\",\"0,25\",\"7\"\n"},
    {.body = "4.5,\"-1,250.00\",0\n\"-1,250.00\",3,0.25\n0,0.25,7\n"},
    {.body = "# covariance\n   4.5e+00  -1.25D+03 0\n -1250\t3 0.25\n% note\n0 0.25 7\n# end"},
    {.body = "Table 1,,\n,,\n" PLAIN "\nSource: a test\n"},
    {.body = ",,,\n,Stiffness,,\n,4.5,-1250,0\n,-1250,3,0.25\n,,,\n,0,0.25,7\n"},
    {.body = "# {\"matrix\": \"K\"}\n4.5,-1250,0\n-1250,3,0.25\n0,0.25,7\n"},
    {.body = "4.5,-1250,0\n#1,2,3\n# 1,2,3\n-1250,3,0.25\n0,0.25,7\n"},
    {"4,5;-1.250;0\n-1.250;3;0,25\n0;0,25;7\n", .warning = "thousands separator"},
    {"4,500;-1.250;0\n-1.250;3;0,250\n0;0,250;7\n", "decimal=comma", NULL, NULL},
};

static const spelling_case labelled[] = {
    {",a,b,c\n" ROWS("a", "b", "c"), .labels = ABC},
    {"id,a,b,c\n" ROWS("a", "b", "c"), .labels = ABC},
    {",a,b,c\nid,,,\n" ROWS("a", "b", "c"), .labels = ABC},
    {"a,b,c\n" PLAIN, .labels = ABC},
    {ROWS("a", "b", "c"), .labels = ABC},
    {"Row,a_1,a_2,a_3\n" ROWS("a", "b", "c"), .labels = ABC},
    {",a,b,c\n" ROWS("0", "1", "2"), .labels = ABC},
    {"\"\",\"a\",\"b\",\"c\"\n" ROWS("\"1\"", "\"2\"", "\"3\""), .labels = ABC},
    {"|   | a | b | c |\n|:--|--:|--:|--:|\n| a | 4.5 | -1250 | 0 |\n| b | -1250 | 3 | 0.25 |\n"
     "| c | 0 | 0.25 | 7 |\n",
     .labels = ABC},
    {",0,1,2\n" ROWS("0", "1", "2"), .labels = "[\"0\",\"1\",\"2\"]"},
    {"\"1\",\"2\",\"3\"\n" ROWS("\"1\"", "\"2\"", "\"3\""), .labels = "[\"1\",\"2\",\"3\"]"},
    {"0,1,2\n" PLAIN, NULL, "[\"0\",\"1\",\"2\"]", "first row"},
    {",0.5,1.0,1.5\n" ROWS("0.5", "1.0", "1.5"), NULL, "[\"0.5\",\"1.0\",\"1.5\"]", "as labels"},
    {"9,4,6\n" PLAIN, "header=true", "[\"9\",\"4\",\"6\"]", NULL},
    {ROWS("9", "4", "6"), "row_labels=true", "[\"9\",\"4\",\"6\"]", NULL},
    {ROWS("\"x,\"\"y\"", "\"R \\\"z\\\"\"", "\"two\nlines\""),
     .labels = "[\"x,\\\"y\",\"R \\\"z\\\"\",\"two\\nlines\"]"},
    {ROWS("# rooms", "b", "% change"), .labels = "[\"# rooms\",\"b\",\"% change\"]"},
    {",NA,Na,K\n" ROWS("NA", "Na", "K"), .labels = "[\"NA\",\"Na\",\"K\"]"},
    {",#1,#2,#3\n" ROWS("#1", "#2", "#3"), .labels = "[\"#1\",\"#2\",\"#3\"]"},
    {ROWS("Gr\xf6\xdf"
          "e",
          "\x80", "c"),
     NULL, "[\"Größe\",\"€\",\"c\"]", "Windows-1252"},
};

static const spelling_case triangles[] = {
    {"4.5\n-1250 3\n0 0.25 7\n", .warning = "lower"},
    {"4.5,,\n-1250,3,\n0,0.25,7\n", .warning = "lower"},
    {"4.5,NaN,NaN\n-1250,3,NaN\n0,0.25,7\n", .warning = "lower"},
    {"4.5,-1250,0\n,3,0.25\n,,7\n", .warning = "upper"},
    {"4.5,-1250,0\nNA,3,0.25\nNA,NA,7\n", .warning = "upper"},
    {"4.5 -1250 0\n3 0.25\n7\n", .warning = "upper"},
    {"a\t4,5\t\t\nb\t-1250\t3\t\n% c\t0\t0,25\t7\n", NULL, "[\"a\",\"b\",\"% c\"]", "lower"},
    {"4.5,0,0\n-1250,3,0\n0,0.25,7\n", "triangle=lower", NULL, NULL},
};

static const refusal_case ambiguous[] = {
    {"1,234;5\n5;6\n", "ambiguous_number", "line 1, column 1: '1,234'", NULL},
    {"1;2.500\n2.500;3\n", "ambiguous_number", "Set decimal", NULL},
    {"7,1,234\n1,234,5\n", "ambiguous_number", "line 1, column 2: '1,234' may be one", NULL},
    {"1,5;2,5\n2.5;3,5\n", "ambiguous_number", "line 2, column 1", NULL},
    {"1,2,3\n2,,4\n3,4,5\n", "empty_cell", "line 2, column 2", NULL},
    {"1,,3\n,2,4\n3,4,5\n", "empty_cell", "line 1, column 2", NULL},
    {",7,3\n7,1,2\n3,2,5\n", "ambiguous_table", "line 1, column 1 is empty", NULL},
    {",a,b\nb,1,2\na,2,1\n", "ambiguous_table", "'b' labels row 1 but column 2", NULL},
    {"  1 2\n2 1.5\n3 2.5 3.5\n", "ambiguous_table", "diagonal", NULL},
    {",a,b,c\nb,1,,\nc,2,3,\n", "ambiguous_table", "diagonal", NULL},
    {",a,b,c\na,1,0.5,\nb,0.5,1,\nc,,,\n", "ambiguous_table", "line 1 has 3 labels", NULL},
    {"a,b,c\n,,\n,1,0.5\n,0.5,1\n", "ambiguous_table", "line 1 has 3 labels", NULL},
};

static const refusal_case faulty[] = {
    {"1,2\n2,x\n", "not_a_number", "line 2, column 2 holds 'x'", NULL},
    {"1\n2,3\n4,5,6O\n", "not_a_number", "line 3, column 3", NULL},
    {"-,-,-\n-,1,2\n-,2,3\n", "not_a_number", "line 1, column 1", NULL},
    {"1,2\n#DIV/0!,3\n", "not_a_number", "line 2, column 1", NULL},
    {"1,NaN\n2,3\n", "not_finite", "line 1, column 2", NULL},
    {"1,2\n2,1e999\n", "not_finite", "line 2, column 2", NULL},
    {"1,2,3\n2,4,5\n", "not_square", "2 by 3", NULL},
    {"1,2\n2,4\n\n5,6\n6,7\n", "not_square", "4 by 2", NULL},
    {"1,2\n2\n", "empty_cell", "line 2, column 2", NULL},
    {"1,0,0\n2,3,0\n4,5,6\n", "not_symmetric", "triangle", NULL},
    {"# nothing\n", "empty_matrix", "comments", NULL},
    {"hello", "unknown_format", "not JSON", NULL},
};

static void dialects_give_the_same_bits(void **state)
{
    (void)state;
    foreach(spelling_case, c, dialects) assert_spelling(c);
}

static void labels_are_found(void **state)
{
    (void)state;
    foreach(spelling_case, c, labelled) assert_spelling(c);
}

static void one_triangle_is_enough(void **state)
{
    (void)state;
    foreach(spelling_case, c, triangles) assert_spelling(c);
}

static void nothing_is_guessed(void **state)
{
    (void)state;
    foreach(refusal_case, c, ambiguous) assert_refusal(c);
}

static void faults_are_named(void **state)
{
    (void)state;
    foreach(refusal_case, c, faulty) assert_refusal(c);
}

static void entries_that_count_up_are_no_labels(void **state)
{
    (void)state;
    assert_entries(span_of("0,1,2\n1,0,1\n2,1,0\n"), NULL, 3,
                   (double[]){0, 1, 2, 1, 0, 1, 2, 1, 0});
    assert_entries(span_of("-7"), NULL, 1, (double[]){-7});
    assert_entries(span_of(",0\n0,5.5\n"), NULL, 1, (double[]){5.5});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dialects_give_the_same_bits),
        cmocka_unit_test(labels_are_found),
        cmocka_unit_test(one_triangle_is_enough),
        cmocka_unit_test(nothing_is_guessed),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(entries_that_count_up_are_no_labels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
