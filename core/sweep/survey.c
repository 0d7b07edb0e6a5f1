#include "sweep/survey.h"

#include <stdlib.h>
#include <string.h>

/* Below every root that is not zero. */
static const double smallest_root = 0x1p-540;

/* In doubles, scaled by the largest part. An off-norm does not need the last digits. */
static bj_wide squared_length(size_t count, const bj_scalar *x)
{
    const double *parts = (const double *)x;
    double largest = DBL_MIN, sum = 0;
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < count * BJ_PARTS; k++)
        largest = bj_larger(fabs(parts[k]), largest);
    double scale = 1 / largest;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < count * BJ_PARTS; k++)
        sum += (parts[k] * scale) * (parts[k] * scale);
    return sum / bj_square(scale);
}

bj_status bj_survey_make(const bj_plan *plan, bj_survey *survey)
{
    survey->inferred = true;
    survey->roots = bj_allocate(3 * plan->n, sizeof *survey->roots);
    survey->block_squares = bj_allocate(plan->blocks, sizeof *survey->block_squares);
    survey->settled = bj_allocate_zeros(plan->blocks * plan->blocks, sizeof *survey->settled);
    BJ_NEED(survey->roots && survey->block_squares && survey->settled);
    survey->inverse_roots = survey->roots + plan->n;
    survey->couplings = survey->roots + 2 * plan->n;
    return BJ_OK;
}

size_t bj_survey_memory(const bj_plan_size *size)
{
    return bj_allocation(size->blocks * size->blocks, sizeof(bool));
}

void bj_survey_free(bj_survey *survey)
{
    free(survey->roots);
    free(survey->block_squares);
    free(survey->settled);
}

/* Adds to the couplings of block i what it has in block (i, j). */
static void add_couplings(const bj_iteration *iteration, size_t i, size_t j, bj_survey *survey)
{
    const bj_plan *plan = iteration->plan;
    bj_tile_lines tile = bj_tile_by_lines(&iteration->tiles, i, j);
    const double *inner = survey->inverse_roots + plan->starts[tile.inner];
    const double *outer = survey->inverse_roots + plan->starts[tile.outer];
    double *restrict couplings = survey->couplings + plan->starts[i];
    for (size_t c = 0, length = plan->orders[tile.inner]; c < plan->orders[tile.outer]; c++) {
        const bj_scalar *line = tile.data + c * length;
        if (tile.inner == i) {
            for (size_t r = 0; r < length; r++)
                couplings[r] += bj_abs2(line[r] * inner[r] * outer[c]);
            continue;
        }
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t r = 0; r < length; r++)
            sum += bj_abs2(line[r] * inner[r] * outer[c]);
        couplings[c] += sum;
    }
}

/* Returns the sum of the squares of a block off the diagonal, which is not finite if an entry is
 * not. Otherwise `settled` says whether all meet the tolerance. */
static bj_wide survey_block(const bj_iteration *iteration, size_t i, size_t j, const double *roots,
                            bool *settled)
{
    const bj_plan *plan = iteration->plan;
    bj_tile_lines tile = bj_tile_by_lines(&iteration->tiles, i, j);
    const double *inner = roots + plan->starts[tile.inner],
                 *outer = roots + plan->starts[tile.outer];
    size_t length = plan->orders[tile.inner], lines = plan->orders[tile.outer];
    double tolerance = bj_iteration_tolerance(iteration), excess = 0;
    for (size_t c = 0; c < lines && excess == 0; c++) {
        const bj_scalar *line = tile.data + c * length;
#pragma omp simd reduction(max : excess)
        for (size_t r = 0; r < length; r++)
            excess =
                bj_larger(bj_size(line[r]) - bj_threshold(inner[r], outer[c], tolerance), excess);
    }
    *settled = excess == 0;
    return squared_length(lines * length, tile.data);
}

static bj_wide survey_diagonal_block(const bj_iteration *iteration, size_t i, bj_survey *survey,
                                     bool *settled)
{
    size_t order = iteration->plan->orders[i], first = iteration->plan->starts[i];
    const double *roots = survey->roots + first, *inverse_roots = survey->inverse_roots + first;
    const bj_scalar *entries = bj_tile_data(&iteration->tiles, i, i);
    double tolerance = bj_iteration_tolerance(iteration), *couplings = survey->couplings + first;
    bj_wide squares = 0;
    *settled = true;
    for (size_t c = 0; c < order; c++) {
        couplings[c] = 0;
        for (size_t r = 0; r < c; r++) {
            bj_scalar entry = entries[r + c * order];
            double scaled = bj_abs2(entry * inverse_roots[r] * inverse_roots[c]);
            couplings[r] += scaled, couplings[c] += scaled;
            squares += bj_wide_abs2(entry);
            *settled &= bj_negligible(entry, roots[r], roots[c], tolerance);
        }
        squares = isfinite(roots[c]) ? squares : NAN;
    }
    return squares;
}

/* The couplings see all of block row i, and the rest one triangle of the matrix. */
static void survey_block_row(const bj_iteration *iteration, size_t i, bj_survey *survey)
{
    const bj_plan *plan = iteration->plan;
    bool *settled = survey->settled + i * plan->blocks;
    bj_wide squares = survey_diagonal_block(iteration, i, survey, &settled[i]);
    for (size_t j = 0; j < plan->blocks; j++) {
        if (j != i)
            add_couplings(iteration, i, j, survey);
        if (j > i)
            squares += survey_block(iteration, i, j, survey->roots, &settled[j]);
    }
    for (size_t k = plan->starts[i]; k < plan->starts[i + 1]; k++)
        survey->couplings[k] = sqrt(survey->couplings[k]);
    survey->block_squares[i] = squares;
}

void bj_survey_take(const bj_iteration *iteration, bj_survey *survey)
{
    const bj_plan *plan = iteration->plan;
    size_t m = plan->blocks;
    for (size_t i = 0; i < m; i++)
        for (size_t k = 0, p = plan->starts[i]; k < plan->orders[i]; k++, p++) {
            survey->roots[p] = sqrt(bj_size(*bj_tile_diagonal(&iteration->tiles, i, k)));
            survey->inverse_roots[p] = 1 / bj_larger(survey->roots[p], smallest_root);
        }
#pragma omp parallel for num_threads(iteration->team->threads) schedule(dynamic)
    for (size_t i = 0; i < m; i++)
        survey_block_row(iteration, i, survey);

    bj_wide squares = 0;
    survey->converged = true;
    for (size_t i = 0; i < m; i++) {
        squares += survey->block_squares[i];
        survey->converged &= !memchr(survey->settled + i * m + i, false, m - i);
    }
    survey->off_norm = sqrtl(squares) / iteration->scale;
    survey->inferred = false;
}

static bj_wide squares_across_signs(const bj_iteration *iteration)
{
    const bj_plan *plan = iteration->plan;
    bj_wide sum = 0;
    for (size_t i = 0; i < plan->blocks; i++)
        for (size_t j = i + 1; j < plan->blocks; j++)
            if (bj_signs_differ(iteration, i, j))
                sum += squared_length(plan->orders[i] * plan->orders[j],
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
