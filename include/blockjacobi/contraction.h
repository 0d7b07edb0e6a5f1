/* How much the paper guarantees that the off-norm S falls. For all but tiny blocks its constants
 * are closer to 0 or 1 than a double can tell, so they come as logarithms. */
#ifndef BLOCKJACOBI_CONTRACTION_H
#define BLOCKJACOBI_CONTRACTION_H

#include <blockjacobi/strategy.h>

#ifdef __cplusplus
extern "C" {
#endif

/* If every transformation has sigma_min(U_ii) >= rho gamma_ij, then over d + 1 sweeps of a sequence
 * whose witness has d shifts, S^2(A') <= eta S^2(A), and their operators have a product of norm at
 * most mu. */
typedef struct bj_contraction {
    double log2_cosine;  /* Of the smallest rho gamma_ij; 0 for one block. */
    double log2_eta_gap; /* Of 1 - eta. */
    double log2_mu_gap;  /* Of 1 - mu. */
    double eta;          /* Rounded, and so often 1. */
    double mu;           /* The root of eta. */
} bj_contraction;

/* log2 of gamma_ij = 3 / sqrt((4^n_i + 6 n_j - 1) (n_j + 1)), for orders from 1. Pivoted QR brings
 * sigma_min(U_ii) up to gamma_ij. */
BJ_API double bj_log2_gamma(size_t n_i, size_t n_j);

/* The bound for `blocks` block orders and 0 < rho <= 1. `permutation` is the witness's, or NULL for
 * a sequence in B_c. Single elements with rho = 1 get the paper's sharper recurrence, with
 * eta_3 = 3/4 and eta_4 = 27/28. */
BJ_API bj_status bj_contraction_bound(const size_t *partition, size_t blocks,
                                      const uint32_t *permutation, double rho,
                                      bj_contraction *bound, bj_error *error);

#ifdef __cplusplus
}
#endif

#endif
