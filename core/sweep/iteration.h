/* The matrices that a run of sweeps works on.
 *
 * Two-sided, the tiles hold the matrix and the panels accumulate the transformations. One-sided,
 * the panels hold the factor G, above any rows that ride along, and the tiles hold G'G. */
#ifndef BJ_SWEEP_ITERATION_H
#define BJ_SWEEP_ITERATION_H

#include "sweep/panels.h"
#include "sweep/tiles.h"

typedef struct bj_iteration {
    bj_team *team;
    const bj_options *options;
    const bj_plan *plan;
    bj_tiles tiles;
    bj_panels panels;
    bool one_sided;
    size_t positive;   /* J = diag(I_positive, -I), whose signs change between two blocks. */
    bj_wide scale;     /* The tiles hold the matrix times this. */
    bj_wide invariant; /* |G J G'|_F^2, which the steps keep; or 0 if it is not known. */
} bj_iteration;

/* Sets up a two-sided iteration whose panels have `rows` rows. On failure free it too. */
bj_status bj_iteration_make(bj_team *team, const bj_options *options, const bj_plan *plan,
                            size_t rows, bj_iteration *iteration);
size_t bj_iteration_memory(const bj_plan_size *size, size_t rows);
void bj_iteration_free(bj_iteration *iteration);

/* J_kk times the diagonal, without the scale. */
void bj_iteration_values(const bj_iteration *iteration, bj_wide *values);

/* Whether J is I on block i and -I on block j. */
static inline bool bj_signs_differ(const bj_iteration *iteration, size_t i, size_t j)
{
    const size_t *starts = iteration->plan->starts;
    return starts[i] < iteration->positive && starts[j] >= iteration->positive;
}

/* The tolerance under which an entry needs no step. A computed Gram matrix has a floor of noise. */
static inline double bj_iteration_tolerance(const bj_iteration *iteration)
{
    double noise = (4 + sqrt((double)iteration->panels.factor_rows)) * BJ_UNIT_ROUNDOFF;
    return bj_larger(iteration->options->tolerance, iteration->one_sided ? noise : 0);
}

#endif
