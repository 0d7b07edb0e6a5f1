/* The error bounds that the proofs start from, against exact arithmetic. */
#include <mpfr.h>

#include "checks.h"
#include "matrix/congruence.h"
#include "matrix/product.h"

/* Sums of these products need fewer bits than this, and so are exact. */
enum {
    BITS = 1024
};

static bj_team solo(void)
{
    return (bj_team){1, .kernels = bj_kernels_for(BJ_WIDEST_AVAILABLE)};
}

static void add_product(mpfr_t sum, double x, double y, double z)
{
    MPFR_DECL_INIT(term, 160);
    mpfr_set_d(term, x, MPFR_RNDN);
    mpfr_mul_d(term, term, y, MPFR_RNDN);
    mpfr_mul_d(term, term, z, MPFR_RNDN);
    assert_int_equal(mpfr_add(sum, sum, term, MPFR_RNDN), 0);
}

/* Columns of nearly unit length: positive ones strain the exact sums, and orthogonal ones cancel.
 */
static double *hard_operand(bj_random *random, size_t n, bool positive)
{
    double *a = noise_matrix(random, n);
    if (positive) {
        for (size_t k = 0; k < n * n; k++)
            a[k] = (1 - 1e-3 * fabs(a[k])) / sqrt((double)n);
        return a;
    }
    bj_result result = solve(&(bj_problem){n, .a = a}, NULL);
    for (size_t k = 0; k < n * n; k++)
        a[k] = result.eigenvectors[k] * (1 - 0x1p-40);
    bj_result_free(&result);
    return a;
}

static void check_product(bj_random *random, size_t n, bool positive)
{
    double *x = hard_operand(random, n, positive), *ones = zero_matrix(n);
    double *high = zero_matrix(n), *low = zero_matrix(n);
    uint8_t slices[300];
    for (size_t k = 0; k < n; k++) {
        ones[k] = 1;
        slices[k] = (uint8_t)(1 + k * BJ_MAX_SLICES / n);
    }
    bj_team team = solo();
    bj_operand operand = {x, ones, ones};
    bj_product product = {n, operand, operand, slices, .high = high, .low = low};
    assert_int_equal(bj_product_form(&product, &team), BJ_OK);
    for (size_t c = 0; c < n; c++) {
        size_t r = draw_size(random, 0, n - 1), e = r + c * n;
        MPFR_DECL_INIT(error, BITS);
        mpfr_set_d(error, -high[e], MPFR_RNDN);
        add_product(error, -low[e], 1, 1);
        for (size_t k = 0; k < n; k++)
            add_product(error, x[k + r * n], x[k + c * n], 1);
        assert_at_most(fabs(mpfr_get_d(error, MPFR_RNDA)),
                       bj_product_error(n, slices[c]) + 0x1p-98 * fabs(high[e]));
        assert_true(high[e] + low[e] == high[e]);
    }
    free(x);
    free(ones);
    free(high);
    free(low);
}

TEST(products_keep_their_bound)
{
    bj_random random = {1};
    const size_t orders[] = {3, 4, 16, 64, 256, 300};
    for (size_t k = 0; k < 2 * COUNT(orders); k++)
        check_product(&random, orders[k / 2], k % 2);
}

static void check_entry(const double *a, const double *x, const bj_congruence *s, size_t i,
                        size_t j)
{
    size_t n = s->n;
    MPFR_DECL_INIT(error, BITS);
    mpfr_set_zero(error, 1);
    add_product(error, -s->form[i + j * n], (double)s->c[i], (double)s->c[j]);
    for (size_t e = 0; e < n * n; e++)
        add_product(error, x[e % n + i * n], a ? a[e] : e % n == e / n, x[e / n + j * n]);
    assert_at_most(fabsl(mpfr_get_ld(error, MPFR_RNDA)),
                   bj_congruence_error(s, i, j) * s->c[i] * s->c[j]);
}

TEST(congruences_keep_their_bound)
{
    bj_random random = {2};
    bj_team team = solo();
    for (size_t draw = 0; draw < 12; draw++) {
        size_t n = draw % 2 ? 130 : 20;
        double *h = conditioned_matrix(&random, n, (double)(draw / 2 % 3) * 6, false);
        double *a = grade(&random, n, draw < 6 ? 0 : 30, h);
        bj_result result = solve(&(bj_problem){n, .a = a}, NULL);
        bj_wide expected[130];
        for (size_t k = 0; k < n; k++)
            expected[k] = result.eigenvalues[k];
        bj_balanced balanced;
        assert_int_equal(bj_balance(bj_packed(a, n, n), &team, &balanced), BJ_OK);
        for (size_t kind = 0; kind < 3; kind++) {
            bj_congruence s;
            assert_int_equal(bj_congruence_form(n, kind ? &balanced : NULL, result.eigenvectors,
                                                expected, kind % 2, &team, &s),
                             BJ_OK);
            for (size_t j = 0; j < n; j += n / 5)
                check_entry(kind ? a : NULL, result.eigenvectors, &s,
                            j % 3 ? draw_size(&random, j, n - 1) : j, j);
            bj_congruence_free(&s);
        }
        bj_balanced_free(&balanced);
        bj_result_free(&result);
        free(a);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_keep_their_bound),
        cmocka_unit_test(congruences_keep_their_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
