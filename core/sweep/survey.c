#include "sweep/survey.h"

#include <stdlib.h>

bj_status bj_survey_make(const bj_plan *plan, bj_survey *survey)
{
    survey->inferred = true;
    survey->roots = bj_allocate(plan->n, sizeof *survey->roots);
    survey->couplings = bj_allocate(plan->n, sizeof *survey->couplings);
    survey->block_squares = bj_allocate(plan->blocks, sizeof *survey->block_squares);
    return survey->roots && survey->couplings && survey->block_squares ? BJ_OK : BJ_OUT_OF_MEMORY;
}

void bj_survey_free(bj_survey *survey)
{
    free(survey->roots);
    free(survey->couplings);
    free(survey->block_squares);
}

/* Sums the squares of block row i, and returns whether all of it meets the tolerance. */
static bool survey_block_row(const bj_iteration *iteration, size_t i, bj_survey *survey)
{
    const bj_plan *plan = iteration->plan;
    const double *roots_i = survey->roots + plan->starts[i];
    double *couplings = survey->couplings + plan->starts[i];
    double tolerance = bj_iteration_tolerance(iteration);
    bj_wide squares = 0;
    bool converged = true;
    for (size_t r = 0; r < plan->orders[i]; r++)
        couplings[r] = 0;
    for (size_t j = 0; j < plan->blocks; j++) {
        bj_strided block = bj_tile_read(&iteration->tiles, i, j);
        const double *roots_j = survey->roots + plan->starts[j];
        for (size_t r = 0; r < block.depth; r++) {
            double sum = 0;
            for (size_t c = 0; c < plan->orders[j]; c++) {
                bj_scalar entry =
                    i == j && r == c ? 0 : block.data[r * block.down + c * block.across];
                bj_scalar scaled = entry / bj_larger(roots_i[r] * roots_j[c], DBL_MIN);
                squares += bj_wide_abs2(entry);
                sum += bj_abs2(scaled);
                converged &= bj_negligible(entry, roots_i[r], roots_j[c], tolerance);
            }
            couplings[r] += sum;
        }
    }
    for (size_t r = 0; r < plan->orders[i]; r++) {
        couplings[r] = sqrt(couplings[r]);
        squares = isfinite(roots_i[r]) ? squares : NAN;
    }
    survey->block_squares[i] = squares;
    return converged;
}

void bj_survey_take(const bj_iteration *iteration, bj_survey *survey)
{
    const bj_plan *plan = iteration->plan;
    for (size_t i = 0; i < plan->blocks; i++)
        for (size_t k = 0; k < plan->orders[i]; k++)
            survey->roots[plan->starts[i] + k] =
                sqrt(bj_size(*bj_tile_diagonal(&iteration->tiles, i, k)));

    bool converged = true;
#pragma omp parallel for num_threads(iteration->team->threads) reduction(&& : converged)
    for (size_t i = 0; i < plan->blocks; i++)
        converged = survey_block_row(iteration, i, survey) && converged;

    bj_wide both_triangles = 0;
    for (size_t i = 0; i < plan->blocks; i++)
        both_triangles += survey->block_squares[i];
    survey->off_norm = sqrtl(both_triangles / 2) / iteration->scale;
    survey->converged = converged;
    survey->inferred = false;
}

static bj_wide squares_across_signs(const bj_iteration *iteration)
{
    const bj_plan *plan = iteration->plan;
    bj_wide sum = 0;
    for (size_t i = 0; i < plan->blocks; i++)
        for (size_t j = i + 1; j < plan->blocks; j++)
            if (bj_signs_differ(iteration, i, j))
                sum += bj_sum_of_squares(plan->orders[i] * plan->orders[j],
                                         bj_tile_data(&iteration->tiles, i, j));
    return sum;
}

/* With M = G'G, the invariant is tr(J M J M) = |M_++|^2 + |M_--|^2 - 2 |M_+-|^2. */
bool bj_survey_infer(const bj_iteration *iteration, bj_survey *survey)
{
    const bj_plan *plan = iteration->plan;
    bj_wide whole = iteration->invariant + 4 * squares_across_signs(iteration);
    bj_wide both_triangles = whole, trace = 0;
    for (size_t i = 0; i < plan->blocks; i++)
        for (size_t k = 0; k < plan->orders[i]; k++) {
            double entry = bj_real(*bj_tile_diagonal(&iteration->tiles, i, k));
            both_triangles -= bj_square(entry);
            trace += entry;
        }
    survey->off_norm = sqrtl(both_triangles / 2) / iteration->scale;
    survey->converged = false;
    bj_wide most_if_converged = bj_square(bj_iteration_tolerance(iteration) * trace);
    return survey->inferred = both_triangles > 0x1p-26 * whole + most_if_converged;
}
