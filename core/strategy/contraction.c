/* The recurrence from the proof that B_c contracts, carried out on log2(1 - eta). Adding column l,
 * with a smallest cosine zeta so far, takes the gap 1 - eta to the smaller of
 *
 *     z / 2    and    (1 - eta) z / (z + 2 (l - 2) eta),    where z = zeta^(2 (l - 1)).
 *
 * For single elements the paper has the sharper z = 2^(2 - l), and drops the factor 2. */
#include <blockjacobi/contraction.h>

#include <math.h>

#include "strategy/check.h"
#include "strategy/sequence.h"
#include "support/fail.h"

/* log2(2^x + 2^y), for a finite x. */
static double log2_sum(double x, double y)
{
    return fmax(x, y) + log2(1 + exp2(-fabs(x - y)));
}

double bj_log2_gamma(size_t n_i, size_t n_j)
{
    if (n_i == 1 && n_j == 1)
        return -0.5;
    double first = log2_sum(2 * (double)n_i, log2(6 * (double)n_j - 1));
    return log2(3) - (first + log2((double)n_j + 1)) / 2;
}

static double next_gap(double log2_gap, double log2_z, double weight)
{
    double eta = 1 - exp2(log2_gap);
    double log2_weighted = eta > 0 ? log2(weight * eta) : -INFINITY;
    return fmin(log2_z - 1, log2_gap + log2_z - log2_sum(log2_z, log2_weighted));
}

/* gamma_ij is not symmetric, and the steps meet it with the blocks in their own order. */
static double least_gamma_in_column(const size_t *partition, const uint32_t *block_in, size_t j)
{
    double least = 0;
    for (size_t i = 0; i < j; i++) {
        bj_pair pair = bj_pair_of(block_in[i], block_in[j]);
        least = fmin(least, bj_log2_gamma(partition[pair.i], partition[pair.j]));
    }
    return least;
}

static bj_contraction run_recurrence(const size_t *partition, size_t blocks,
                                     const uint32_t *block_in, double rho)
{
    bool by_elements = rho == 1;
    for (size_t block = 0; block < blocks; block++)
        by_elements = by_elements && partition[block] == 1;

    double log2_zeta = 0;
    double log2_gap = 0;
    for (size_t l = 2; l <= blocks; l++) {
        log2_zeta = fmin(log2_zeta, log2(rho) + least_gamma_in_column(partition, block_in, l - 1));
        double columns = (double)(l - 2);
        if (l > 2 && by_elements)
            log2_gap = next_gap(log2_gap, -columns, columns);
        else if (l > 2)
            log2_gap = next_gap(log2_gap, 2 * (columns + 1) * log2_zeta, 2 * columns);
    }
    double eta = 1 - exp2(log2_gap);
    return (bj_contraction){.log2_cosine = log2_zeta,
                            .log2_eta_gap = log2_gap,
                            .log2_mu_gap = log2_gap - log2(1 + sqrt(eta)),
                            .eta = eta,
                            .mu = sqrt(eta)};
}

bj_status bj_contraction_bound(const size_t *partition, size_t blocks, const uint32_t *permutation,
                               double rho, bj_contraction *bound, bj_error *error)
{
    if (!(rho > 0 && rho <= 1))
        return bj_fail(error, BJ_INVALID_ARGUMENT, "rho is %g, but must be above 0 and at most 1",
                       rho);
    bj_status status = bj_block_orders_check(partition, blocks, error);
    if (status == BJ_OK && permutation)
        status = bj_permutation_check(permutation, blocks, blocks, error);
    if (status != BJ_OK)
        return status;

    uint32_t block_in[BJ_MAX_SEQUENCE_BLOCKS] = {0};
    for (uint32_t block = 0; block < blocks; block++)
        block_in[permutation ? permutation[block] : block] = block;
    *bound = run_recurrence(partition, blocks, block_in, rho);
    return BJ_OK;
}
