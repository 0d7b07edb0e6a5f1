#ifndef BJ_CERTIFY_MEASURE_H
#define BJ_CERTIFY_MEASURE_H

#include "certify/measurement.h"

typedef enum bj_purpose {
    /* Only F's lower triangle is sure to be formed, and G only for a pair. The positions stay. */
    BJ_TO_SWEEP,
    /* Each position moves to its vector's Rayleigh quotient. */
    BJ_TO_PROVE,
    /* Only the residuals, each to about 2^-75 of its terms. */
    BJ_TO_FENCE,
} bj_purpose;

/* The accuracy that leaves room for the rest of a bound of 2.3e-16. */
#define BJ_LAST_BIT 0x1.8p-54

typedef struct bj_demand {
    bj_purpose purpose;
    bj_wide accuracy;  /* To aim at, relative to each eigenvalue. The bounds hold whatever it is. */
    bool is_settled;   /* The basis is as bj_basis_settle() left it. */
    bool keeps_images; /* The next measurement will be of nearly the same vectors. */
} bj_demand;

/* `masses` has no data for a standard problem. `scratch` is as large as X. */
typedef struct bj_residuals {
    bj_matrix residuals, masses, scratch;
} bj_residuals;

/* The measurement starts as zeros, and may be used again. Returns BJ_TOO_LARGE if the precise
 * columns need more than `allowance` bytes to work in. */
bj_status bj_measure(const bj_pencil *pencil, bj_basis *basis, bj_demand demand, size_t allowance,
                     bj_team *team, bj_measurement *measurement);
void bj_measurement_free(bj_measurement *measurement);

/* Forms only the columns of R and C X, for vectors in doubles. They live in the measurement, whose
 * facts describe them. */
bj_status bj_measure_residuals(const bj_pencil *pencil, const bj_basis *basis, bj_team *team,
                               bj_measurement *measurement, bj_residuals *columns);

/* Frees F and G, and keeps the facts. */
void bj_measurement_drop_forms(bj_measurement *measurement);

/* Frees what was kept for the next one. */
void bj_measurement_drop_images(bj_measurement *measurement);

/* The most that it holds, apart from the allowance; then, what it keeps for the next one. */
size_t bj_measure_memory(size_t n, bool is_pair, const bj_team *team);
size_t bj_kept_images_memory(size_t n, bool is_pair);

/* Puts column and row sources[k] in place k. */
bj_status bj_measurement_permute(bj_measurement *measurement, const uint32_t *sources,
                                 const bj_team *team);

#endif
