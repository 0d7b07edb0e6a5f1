#include "sweep/tiny_steps.h"

#include <string.h>

#include "sweep/angles.h"

enum {
    SMALLEST_ORDER = 64,
};

/* What single precision drops of X and of Theta is negligible while the roots are within this. */
static const double single_grading = 0x1p80;

typedef struct {
    bj_iteration *iteration;
    const bj_survey *survey;
    bj_wide *diagonal; /* J_kk a_kk */
    double *values;    /* The same, rounded. */
    double *spills;    /* The coupling of k times its root, over the most that may spill. */
    double max_angle;  /* Keeps I + Theta orthogonal to working precision. */
} tiny_steps;

/* Whether all angles of a block are tiny: also what they move into other entries stays below the
 * tolerance. Adds up their squares, each scaled by the larger ratio of its two roots. */
static bool qualifies(const tiny_steps *steps, size_t i, size_t j, double *squares)
{
    const bj_plan *plan = steps->iteration->plan;
    bj_tile_lines tile = bj_tile_by_lines(&steps->iteration->tiles, i, j);
    const double *roots = steps->survey->roots, *inverse_roots = steps->survey->inverse_roots;
    const double *values = steps->values, *spills = steps->spills;
    double tolerance = steps->iteration->options->tolerance, sum = 0;
    const bj_scalar *entry = tile.data;
    for (size_t q = plan->starts[tile.outer]; q < plan->starts[tile.outer + 1]; q++)
        for (size_t p = plan->starts[tile.inner]; p < plan->starts[tile.inner + 1]; p++, entry++) {
            if (p == q || bj_negligible(*entry, roots[p], roots[q], tolerance))
                continue;
            double size = bj_size(*entry) / fabs(values[q] - values[p]);
            if (!(size <= steps->max_angle && size * spills[p] <= roots[q] &&
                  size * spills[q] <= roots[p]))
                return false;
            size *= bj_larger(roots[p] * inverse_roots[q], roots[q] * inverse_roots[p]);
            sum += size * size;
        }
    *squares += sum;
    return true;
}

/* Column q of the matrix, which lies in block j, with zeros but for the steps that are taken. */
static void gather_column(const bj_tiles *tiles, const bool *taken, size_t j, size_t q,
                          bj_scalar *column)
{
    const bj_plan *plan = tiles->plan;
    memset(column, 0, plan->n * sizeof *column);
    for (size_t i = 0; i < plan->blocks; i++) {
        if (!taken[bj_min(i, j) * plan->blocks + bj_max(i, j)])
            continue;
        bj_strided block = bj_tile_read(tiles, i, j);
        for (size_t r = 0; r < block.depth; r++)
            column[plan->starts[i] + r] = bj_conj(bj_strided_entry(&block, r, q - plan->starts[j]));
    }
    column[q] = 0;
}

/* Turns some rows of that column, in which J is `sign`, into those of Theta. Returns how far their
 * rotations move a_qq. A negligible entry gets an infinite gap, which spares the loop a branch. */
static double find_angles(const tiny_steps *steps, size_t q, size_t first, size_t end, double sign,
                          bj_scalar *column)
{
    const double *roots = steps->survey->roots, *values = steps->values;
    double tolerance = steps->iteration->options->tolerance, root = roots[q], value = values[q];
    double shift = 0;
#pragma omp simd reduction(+ : shift)
    for (size_t p = first; p < end; p++) {
        bj_scalar entry = column[p];
        double never = bj_negligible(entry, roots[p], root, tolerance) ? INFINITY : 0;
        column[p] = sign * entry / (value - values[p] + never);
        shift += bj_overlap(column[p], entry);
    }
    return shift;
}

static void annihilate(const tiny_steps *steps, size_t i, size_t j)
{
    const bj_plan *plan = steps->iteration->plan;
    bj_tile_lines tile = bj_tile_by_lines(&steps->iteration->tiles, i, j);
    const double *roots = steps->survey->roots, *inner_roots = roots + plan->starts[tile.inner];
    double tolerance = steps->iteration->options->tolerance;
    size_t length = plan->orders[tile.inner];
    for (size_t c = 0; c < plan->orders[tile.outer]; c++) {
        bj_scalar *line = tile.data + c * length;
        double root = roots[plan->starts[tile.outer] + c];
#pragma omp simd
        for (size_t r = 0; r < length; r++)
            line[r] =
                bj_size(line[r]) > bj_threshold(inner_roots[r], root, tolerance) ? 0 : line[r];
    }
}

static bool is_mildly_graded(const tiny_steps *steps)
{
    double largest = 0, largest_inverse = 0;
    for (size_t k = 0; k < steps->iteration->plan->n; k++) {
        largest = bj_larger(steps->survey->roots[k], largest);
        largest_inverse = bj_larger(steps->survey->inverse_roots[k], largest_inverse);
    }
    return largest * largest_inverse <= single_grading;
}

static bj_status take(tiny_steps *steps, const bool *taken, double norm)
{
    bj_iteration *iteration = steps->iteration;
    const bj_plan *plan = iteration->plan;
    size_t n = plan->n, m = plan->blocks;
    BJ_OWNED(bj_angles) theta = {0};
    BJ_OWNED(bj_matrix) columns = {0};
    BJ_TRY(bj_angles_make(&iteration->panels, norm, iteration->team, &theta));
    BJ_TRY(bj_matrix_make(n, (size_t)iteration->team->threads, &columns));
#pragma omp parallel num_threads(iteration->team->threads)
    {
        bj_scalar *column = bj_column(columns, bj_thread_index());
#pragma omp for
        for (size_t j = 0; j < m; j++)
            for (size_t q = plan->starts[j]; q < plan->starts[j + 1]; q++) {
                gather_column(&iteration->tiles, taken, j, q, column);
                double shift = find_angles(steps, q, 0, iteration->positive, 1, column) +
                               find_angles(steps, q, iteration->positive, n, -1, column);
                steps->diagonal[q] += q < iteration->positive ? shift : -shift;
                bj_angles_set_column(&theta, q, column);
            }
#pragma omp for schedule(dynamic) nowait
        for (size_t i = 0; i < m; i++) {
            for (size_t j = i; j < m; j++)
                if (taken[i * m + j])
                    annihilate(steps, j, i);
            for (size_t k = 0, p = plan->starts[i]; k < plan->orders[i]; k++, p++)
                *bj_tile_diagonal(&iteration->tiles, i, k) =
                    (double)(p < iteration->positive ? steps->diagonal[p] : -steps->diagonal[p]);
        }
    }
    return bj_angles_apply(&theta, &iteration->panels, iteration->team);
}

/* Returns the area of the blocks that qualify, and sums their squares for each block column. */
static size_t choose_steps(const tiny_steps *steps, bool *taken, double *squares)
{
    const bj_plan *plan = steps->iteration->plan;
    size_t m = plan->blocks, area = 0;
#pragma omp parallel for num_threads(steps->iteration->team->threads) schedule(dynamic)            \
    reduction(+ : area)
    for (size_t i = 0; i < m; i++)
        for (size_t j = i; j < m; j++) {
            taken[i * m + j] =
                !steps->survey->settled[i * m + j] && qualifies(steps, j, i, &squares[i]);
            area += taken[i * m + j] ? plan->orders[i] * plan->orders[j] : 0;
        }
    return area;
}

bj_status bj_take_tiny_steps(bj_iteration *iteration, const bj_survey *survey, bool *taken)
{
    size_t n = iteration->plan->n, m = iteration->plan->blocks;
    memset(taken, 0, m * m * sizeof *taken);
    if (n < SMALLEST_ORDER || survey->inferred)
        return BJ_OK;
    BJ_SCOPED bj_wide *diagonal = bj_allocate(n, sizeof *diagonal);
    BJ_SCOPED double *values = bj_allocate_zeros(2 * n + m, sizeof *values);
    BJ_NEED(diagonal && values);
    double terms = sqrt((double)n), *squares = values + 2 * n, sum = 0;
    tiny_steps steps = {iteration, survey, diagonal, values, values + n, 0x1p-27 / terms};
    bj_iteration_values(iteration, diagonal);
    for (size_t k = 0; k < n; k++) {
        values[k] = (double)(diagonal[k] *= iteration->scale);
        steps.spills[k] =
            survey->couplings[k] * terms / iteration->options->tolerance * survey->roots[k];
    }
    size_t area = choose_steps(&steps, taken, squares);
    for (size_t i = 0; i < m; i++)
        sum += squares[i];
    double norm = is_mildly_graded(&steps) ? sqrt(sum) : INFINITY;

    /* The product costs as much as ordinary steps on a quarter of the triangle. */
    if (area >= n * n / 8)
        return take(&steps, taken, norm);
    memset(taken, 0, m * m * sizeof *taken);
    return BJ_OK;
}

size_t bj_tiny_steps_memory(size_t n, size_t rows, const bj_team *team)
{
    size_t columns = bj_matrix_memory(n, (size_t)team->threads);
    return n < SMALLEST_ORDER ? 0 : columns + bj_angles_memory(n, rows, team);
}
