/* The C library is the reference for both directions. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/formats/spelled_number.h"
#include "api/text/number.h"
#include "parsing.h"

static void assert_round_trip(double value)
{
    char text[NUMBER_ROOM];
    char *end = number_format(value, text);
    *end = '\0';
    assert_in_range(end - text, 3, NUMBER_MAX_LENGTH);
    double theirs = strtod(text, NULL), ours;
    assert_memory_equal(&theirs, &value, sizeof value);

    end = text + snprintf(text, sizeof text, "%.17g", value);
    assert_ptr_equal(number_parse(text, end, &ours), end);
    assert_memory_equal(&ours, &value, sizeof value);
}

static void doubles_keep_their_bits(void **state)
{
    (void)state;
    static const double edges[] = {0.0, -0.0, DBL_MAX, -DBL_MIN, DBL_TRUE_MIN, 1e23, 0x1p53, 1e16};
    foreach(double, edge, edges) assert_round_trip(*edge);
    uint64_t seed = 1;
    for (int k = 0; k < 100000; k++) {
        assert_round_trip(random_double(&seed));
        assert_round_trip((double)(seed >> (k % 64)) / 1e9);
    }
}

static void numbers_are_written_short_and_as_floats(void **state)
{
    (void)state;
    static const char *const texts[] = {"0.1",  "-0.0",   "1250.0", "0.0001",
                                        "1e-5", "5e-324", "1e16",   "-1.5e300"};
    for (size_t k = 0; k < COUNT(texts); k++) {
        char text[NUMBER_ROOM];
        *number_format(strtod(texts[k], NULL), text) = '\0';
        assert_string_equal(text, texts[k]);
    }
}

static void long_digits_round_correctly(void **state)
{
    (void)state;
    double value;
    assert_true(read_local_number(span_of("9007199254740993"), '.', &value) && value == 0x1p53);
    assert_true(read_local_number(span_of("9007199254740993,00000000000000000001"), ',', &value));
    assert_true(value == 0x1p53 + 2);
}

static void thousands_come_in_threes(void **state)
{
    (void)state;
    static const char *const good[] = {"1,234,567.5", "+1'234'567.5", "1\u202f234\u202f567.5"};
    static const char *const bad[] = {"12,34.5", "1,234e5", "0,123.5", "1234,567.5", "1,234 567",
                                      "1.5.",    "e5",      "1e",      "0x10",       "1-2",
                                      "--1",     ".",       ""};
    double value;
    for (size_t k = 0; k < COUNT(good); k++)
        assert_true(read_local_number(span_of(good[k]), '.', &value) && value == 1234567.5);
    for (size_t k = 0; k < COUNT(bad); k++)
        assert_false(read_local_number(span_of(bad[k]), '.', &value));
}

static void fortran_may_drop_the_exponent_letter(void **state)
{
    (void)state;
    double value;
    assert_true(read_fortran_number(span_of("+0.25-100"), &value) && value == 0.25e-100);
    assert_true(read_fortran_number(span_of("-.5d+01"), &value) && value == -5);
    assert_false(read_fortran_number(span_of("25-100"), &value));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(doubles_keep_their_bits),
        cmocka_unit_test(numbers_are_written_short_and_as_floats),
        cmocka_unit_test(long_digits_round_correctly),
        cmocka_unit_test(thousands_come_in_threes),
        cmocka_unit_test(fortran_may_drop_the_exponent_letter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
