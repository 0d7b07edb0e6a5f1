#include <math.h>

#include <blockjacobi/contraction.h>

#include "samples.h"

static bj_contraction bound_of(const size_t *partition, size_t blocks, const uint32_t *permutation,
                               double rho)
{
    bj_contraction bound;
    assert_int_equal(bj_contraction_bound(partition, blocks, permutation, rho, &bound, NULL),
                     BJ_OK);
    return bound;
}

static long double plain_gamma(size_t n_i, size_t n_j)
{
    return 3 / sqrtl((powl(4, n_i) + 6.0L * n_j - 1) * (n_j + 1));
}

static void single_elements_have_the_papers_constants(void **state)
{
    (void)state;
    const size_t ones[] = {1, 1, 1, 1};
    const double eta[] = {0, 0, 3.0 / 4, 27.0 / 28};
    for (size_t m = 1; m <= 4; m++) {
        bj_contraction bound = bound_of(ones, m, NULL, 1);
        assert_close(bound.eta, eta[m - 1], 0);
        assert_close(bound.mu, sqrt(eta[m - 1]), 0);
        assert_close(exp2(bound.log2_mu_gap), 1 - sqrt(eta[m - 1]), 1e-15);
    }
    assert_true(bound_of(ones, 4, NULL, 0.5).eta > eta[3]);
}

static void gamma_follows_its_formula_past_underflow(void **state)
{
    (void)state;
    const size_t orders[] = {1, 2, 3, 10, 64, 600, 4000};
    for (size_t i = 0; i < COUNT(orders); i++)
        for (size_t j = 0; j < COUNT(orders); j++)
            assert_close(bj_log2_gamma(orders[i], orders[j]),
                         (double)log2l(plain_gamma(orders[i], orders[j])), 1e-11);
}

static void blocks_follow_the_recurrence(void **state)
{
    (void)state;
    const size_t partition[] = {1, 2, 1, 3, 2};
    const double rho = 0.75;
    long double zeta = rho * plain_gamma(1, 2);
    long double gap = 1;
    for (size_t l = 3; l <= COUNT(partition); l++) {
        for (size_t i = 0; i + 1 < l; i++)
            zeta = fminl(zeta, rho * plain_gamma(partition[i], partition[l - 1]));
        long double z = powl(zeta, 2.0L * (l - 1));
        gap = fminl(z / 2, gap * z / (z + 2.0L * (l - 2) * (1 - gap)));
        bj_contraction bound = bound_of(partition, l, NULL, rho);
        assert_close(bound.log2_eta_gap, (double)log2l(gap), 1e-11);
        assert_close(bound.log2_cosine, (double)log2l(zeta), 1e-13);
    }
}

/* Only the order in which the large block joins can matter here. */
static void the_permutation_orders_the_columns(void **state)
{
    (void)state;
    const size_t partition[] = {9, 1, 1, 1, 1};
    bj_contraction first = bound_of(partition, 5, NULL, 1);
    bj_contraction third = bound_of(partition, 5, (uint32_t[]){2, 3, 4, 0, 1}, 1);
    bj_contraction last = bound_of(partition, 5, (uint32_t[]){4, 0, 1, 2, 3}, 1);
    assert_close(third.log2_eta_gap, first.log2_eta_gap, 0);
    assert_true(last.log2_eta_gap > first.log2_eta_gap + 10);
    assert_close(last.log2_cosine, bj_log2_gamma(9, 1), 0);
}

static void large_partitions_stay_finite(void **state)
{
    (void)state;
    size_t partition[BJ_MAX_BLOCKS];
    for (size_t block = 0; block < COUNT(partition); block++)
        partition[block] = 32;
    bj_contraction bound = bound_of(partition, COUNT(partition), NULL, 1e-300);
    assert_true(isfinite(bound.log2_eta_gap) && bound.log2_eta_gap < -1e6);
    assert_close(bound.log2_mu_gap, bound.log2_eta_gap - 1, 1e-3);
}

static void bad_arguments_are_refused(void **state)
{
    (void)state;
    const size_t partition[] = {2, 2, 0};
    const double rhos[] = {0, -1, 1.5, NAN};
    bj_contraction bound;
    for (size_t k = 0; k < COUNT(rhos); k++)
        assert_int_equal(bj_contraction_bound(partition, 2, NULL, rhos[k], &bound, NULL),
                         BJ_INVALID_ARGUMENT);
    assert_int_equal(bj_contraction_bound(partition, 3, NULL, 1, &bound, NULL),
                     BJ_INVALID_PARTITION);
    assert_int_equal(bj_contraction_bound(partition, 2, (uint32_t[]){1, 1}, 1, &bound, NULL),
                     BJ_INVALID_STRATEGY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(single_elements_have_the_papers_constants),
        cmocka_unit_test(gamma_follows_its_formula_past_underflow),
        cmocka_unit_test(blocks_follow_the_recurrence),
        cmocka_unit_test(the_permutation_orders_the_columns),
        cmocka_unit_test(large_partitions_stay_finite),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
