/* Fixed-point matrices against MPFR. */
#include <float.h>
#include <limits.h>

#include "exact/digits.h"
#include "exactly.h"

enum {
    BITS = 6000,
    HALF_RADIX = 1 << (BJ_DIGIT_BITS - 1),
};

static mp_matrix value_of(const bj_digits *d)
{
    mp_matrix m = mp_zeros(d->rows * BJ_PARTS, d->columns * BJ_PARTS, BITS);
    for (size_t c = 0; c < d->columns; c++)
        for (size_t p = 0; p < d->planes; p++)
            for (size_t part = 0; part < d->rows * BJ_PARTS; part++) {
                int32_t digit = d->data[c * d->column_step + p * d->plane_step + part];
                assert_at_most(abs(digit), HALF_RADIX);
                mpfr_set_si_2exp(m.x, digit, BJ_DIGIT_BITS * (d->top - (long)p), NEAREST);
                add_part(&m, part, c, m.x);
            }
    return m;
}

static void assert_within(const bj_digits *d, const mp_matrix *wanted, bj_wide limit)
{
    MP error = value_of(d);
    assert_true(error.rows == wanted->rows && error.columns == wanted->columns);
    subtract(&error, wanted);
    for (size_t k = 0; k < error.rows * error.columns; k++)
        assert_at_most(fabsl(mpfr_get_ld(error.entries + k, NEAREST)), limit);
}

/* The extreme digits make the longest carries and the largest sums. */
static bj_digits draw_digits(bj_random *random, size_t rows, size_t columns, size_t most_planes)
{
    bj_digits d;
    size_t planes = draw_size(random, 0, most_planes), kind = draw_size(random, 0, 3);
    assert_int_equal(bj_digits_make(rows, columns, (int)draw_size(random, 0, 20) - 10, planes, &d),
                     BJ_OK);
    for (size_t k = 0; k < columns * d.column_step; k++) {
        int32_t any = (int32_t)draw_size(random, 1, 2 * (size_t)HALF_RADIX) - HALF_RADIX;
        const int32_t choices[] = {any, -HALF_RADIX, HALF_RADIX - (any & 1), any % 2};
        d.data[k] = choices[kind];
    }
    return d;
}

TEST(doubles_go_in_and_come_out_exactly)
{
    bj_random random = {1};
    const double edges[] = {0, DBL_TRUE_MIN, -DBL_MAX, DBL_MAX, 0x1p21, -0x1p21, 0x1p43 - 0x1p-9};
    for (size_t trial = 0; trial < 300; trial++) {
        BJ_OWNED(bj_matrix) a = noise(&random, 3, 2);
        double *parts = (double *)a.data;
        int exponents[5];
        for (size_t k = 0; k < 6 * BJ_PARTS; k++)
            parts[k] = draw_size(&random, 0, 4)
                           ? ldexp(parts[k], (int)draw_size(&random, 0, 90) - 60)
                           : edges[trial % COUNT(edges)];
        MP wanted = exactly(a, BITS);
        for (size_t k = 0; k < 5; k++) {
            exponents[k] = trial % 2 ? (int)draw_size(&random, 0, 600) - 300 : 0;
            shift_line(&wanted, k < 3, k % 3, exponents[k]);
        }
        BJ_OWNED(bj_digits) d = {0};
        assert_int_equal(bj_digits_from(a, trial % 2 ? exponents : NULL, exponents + 3, &d), BJ_OK);
        assert_within(&d, &wanted, 0);
        int top = 0;
        assert_at_most(d.planes, bj_planes_for(a, exponents, exponents + 3, &top));
        bj_wide read[3 * BJ_PARTS];
        bj_digits_read(&d, 1, read);
        for (size_t k = 0; k < COUNT(read); k++)
            assert_at_most(fabsl(read[k] - mpfr_get_ld(mp_at(&wanted, k, BJ_PARTS), NEAREST)),
                           0x1p-61L * fabsl(read[k]));
    }
}

TEST(products_are_exact_down_to_the_place_asked)
{
    bj_random random = {2};
    for (size_t trial = 0; trial < 120; trial++) {
        size_t depth = trial % 10 ? draw_size(&random, 1, 9) : 500 + 5 * trial;
        bool as_is = draw_size(&random, 0, 1);
        BJ_OWNED(bj_digits) left = draw_digits(&random, as_is ? 2 : depth, as_is ? depth : 2, 6);
        BJ_OWNED(bj_digits) whole = draw_digits(&random, depth + 2, 3, 6);
        bj_digits right = bj_digits_window(&whole, 1, 1, depth, 2);
        MP x = value_of(&left);
        MP adjoint = mp_transposed(&x);
        MP y = value_of(&right);
        MP wanted = mp_inner_products(as_is ? &adjoint : &x, &y);
        int lowest = trial % 3 ? INT_MIN : left.top + right.top - (int)draw_size(&random, 0, 5);
        BJ_OWNED(bj_digits) product = {0};
        assert_int_equal(
            bj_digits_multiply(&left, as_is ? BJ_AS_IS : BJ_ADJOINT, &right, lowest, &product),
            BJ_OK);
        /* The first place that is left out has at most 6 products of digits for each term. */
        assert_within(&product, &wanted,
                      trial % 3 ? 0
                                : ldexpl(2.0L * depth * BJ_PARTS, BJ_DIGIT_BITS * (lowest + 1)));
    }
}

static void read_numeral(const bj_numeral *numeral, mpfr_ptr value, mpfr_ptr term)
{
    mpfr_set_zero(value, 1);
    for (size_t p = 0; p < numeral->planes; p++) {
        mpfr_set_si_2exp(term, numeral->digits[p], BJ_DIGIT_BITS * (numeral->top - (long)p),
                         NEAREST);
        mpfr_add(value, value, term, NEAREST);
    }
}

TEST(numerals_and_combinations)
{
    bj_random random = {3};
    for (size_t trial = 0; trial < 200; trial++) {
        BJ_OWNED(bj_digits) x = draw_digits(&random, 3, 2, 5);
        BJ_OWNED(bj_digits) y = draw_digits(&random, 3, 2, 5);
        BJ_OWNED(bj_digits) sum = {0};
        MP m = value_of(&x);
        MP other = value_of(&y);
        size_t planes = draw_size(&random, 3, 12);
        int64_t integer = (int64_t)(bj_random_next(&random) >> draw_size(&random, 22, 63)) - 9;
        bj_numeral f, g = bj_numeral_of_integer(integer);
        mpfr_set_d(m.t, ldexp(draw_uniform(&random, -1, 1), (int)trial - 100), NEAREST);
        mpfr_div_d(m.t, m.t, 7, NEAREST);
        bj_numeral_from(m.t, planes, &f);
        read_numeral(&f, m.c, m.x);
        mpfr_sub(m.x, m.c, m.t, NEAREST);
        assert_at_most(fabsl(mpfr_get_ld(m.x, NEAREST) / mpfr_get_ld(m.t, NEAREST)),
                       ldexpl(1, BJ_DIGIT_BITS * (2 - (int)planes)));

        mpfr_set_d(m.s, (double)integer, NEAREST);
        for (size_t k = 0; k < m.rows * m.columns; k++)
            mpfr_fmma(m.entries + k, m.c, m.entries + k, m.s, other.entries + k, NEAREST);
        assert_int_equal(bj_digits_combine(&f, &x, &g, &y, &sum), BJ_OK);
        assert_within(&sum, &m, 0);
        for (size_t k = 0; k < m.rows * m.columns; k++)
            mpfr_add(m.entries + k, m.entries + k, other.entries + k, NEAREST);
        assert_int_equal(bj_digits_add(&y, &sum), BJ_OK);
        assert_within(&sum, &m, 0);
    }
}

TEST(a_copy_drops_only_the_low_end)
{
    bj_random random = {4};
    BJ_OWNED(bj_matrix) a = noise(&random, 4, 2);
    BJ_OWNED(bj_digits) from = {0};
    assert_int_equal(bj_digits_from(a, NULL, NULL, &from), BJ_OK);
    MP wanted = exactly(a, BITS);
    for (int above = -1; above < 3; above++) {
        BJ_OWNED(bj_digits) to = {0};
        assert_int_equal(bj_digits_make(4, 2, from.top + above, 3, &to), BJ_OK);
        assert_int_equal(bj_digits_copy(&from, &to), above >= 0);
        if (above >= 0)
            assert_within(&to, &wanted, ldexpl(0.51L, BJ_DIGIT_BITS * bj_lowest_place(&to)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(doubles_go_in_and_come_out_exactly),
        cmocka_unit_test(products_are_exact_down_to_the_place_asked),
        cmocka_unit_test(numerals_and_combinations),
        cmocka_unit_test(a_copy_drops_only_the_low_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
