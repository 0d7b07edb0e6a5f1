#include "sweep/tiny_steps.h"

#include <string.h>

#include "matrix/blas.h"

enum {
    SMALLEST_ORDER = 64,
    STRIP_ROWS = 128,
};

typedef struct {
    bj_iteration *iteration;
    const bj_survey *survey;
    bj_wide *diagonal; /* J_kk a_kk */
    double *values;    /* The same, rounded. */
    double max_angle;  /* Keeps I + Theta orthogonal to working precision. */
    double max_spill;  /* Keeps what a rotation moves into other entries below the tolerance. */
} tiny_steps;

/* The entry (p, q) of Theta that annihilates a_pq. */
static bj_scalar angle(const tiny_steps *steps, size_t p, size_t q, bj_scalar a_pq)
{
    double sign = p < steps->iteration->positive ? 1 : -1;
    return sign * a_pq / (steps->values[q] - steps->values[p]);
}

static bool is_tiny(const tiny_steps *steps, size_t p, size_t q, bj_scalar a_pq)
{
    const double *roots = steps->survey->roots, *couplings = steps->survey->couplings;
    double size = bj_size(angle(steps, p, q, a_pq));
    return size <= steps->max_angle &&
           size * couplings[p] * roots[p] <= steps->max_spill * roots[q] &&
           size * couplings[q] * roots[q] <= steps->max_spill * roots[p];
}

static bool needs_rotation(const tiny_steps *steps, size_t p, size_t q, bj_scalar a_pq,
                           double tolerance)
{
    return p != q &&
           !bj_negligible(a_pq, steps->survey->roots[p], steps->survey->roots[q], tolerance);
}

/* Whether block (i, j) needs a step, and a tiny one. */
static bool qualifies(const tiny_steps *steps, size_t i, size_t j)
{
    const bj_plan *plan = steps->iteration->plan;
    bj_strided block = bj_tile_read(&steps->iteration->tiles, i, j);
    double tolerance = bj_iteration_tolerance(steps->iteration);
    bool needed = false;
    for (size_t c = 0, q = plan->starts[j]; c < plan->orders[j]; c++, q++)
        for (size_t r = 0, p = plan->starts[i]; r < block.depth; r++, p++) {
            bj_scalar entry = bj_conj(bj_strided_entry(&block, r, c));
            if (!needs_rotation(steps, p, q, entry, steps->iteration->options->tolerance))
                continue;
            if (!is_tiny(steps, p, q, entry))
                return false;
            needed = needed || needs_rotation(steps, p, q, entry, tolerance);
        }
    return needed;
}

/* Writes block (i, j) of Theta, and moves the diagonal of block j as these rotations do. */
static void find_angles(tiny_steps *steps, size_t i, size_t j, bool taken, bj_scalar *theta)
{
    const bj_plan *plan = steps->iteration->plan;
    bj_strided block = bj_tile_read(&steps->iteration->tiles, i, j);
    double tolerance = steps->iteration->options->tolerance;
    for (size_t c = 0, q = plan->starts[j]; c < plan->orders[j]; c++, q++) {
        double shift = 0;
        for (size_t r = 0, p = plan->starts[i]; r < block.depth; r++, p++) {
            bj_scalar entry = bj_conj(bj_strided_entry(&block, r, c));
            bool rotate = taken && needs_rotation(steps, p, q, entry, tolerance);
            theta[p + q * plan->n] = rotate ? angle(steps, p, q, entry) : 0;
            shift += bj_overlap(theta[p + q * plan->n], entry);
        }
        steps->diagonal[q] += q < steps->iteration->positive ? shift : -shift;
    }
}

static void annihilate(const tiny_steps *steps, size_t i, size_t j)
{
    const bj_plan *plan = steps->iteration->plan;
    bj_strided block = bj_tile_read(&steps->iteration->tiles, i, j);
    bj_scalar *data = bj_tile_data(&steps->iteration->tiles, i, j);
    for (size_t c = 0, q = plan->starts[j]; c < plan->orders[j]; c++, q++)
        for (size_t r = 0, p = plan->starts[i]; r < block.depth; r++, p++) {
            bj_scalar *entry = &data[r * block.down + c * block.across];
            if (needs_rotation(steps, p, q, *entry, steps->iteration->options->tolerance))
                *entry = 0;
        }
}

static void rotate_strip(const bj_panels *panels, size_t first, const bj_scalar *theta,
                         bj_scalar *strip)
{
    const bj_plan *plan = panels->plan;
    size_t n = plan->n, rows = bj_min(STRIP_ROWS, panels->rows - first);
    bj_scalar *change = strip + rows * n;
    for (size_t block = 0; block < plan->blocks; block++)
        for (size_t r = 0; r < rows; r++)
            memcpy(strip + r * n + plan->starts[block], bj_panel_row(panels, block, first + r),
                   plan->orders[block] * sizeof *strip);
    /* The strip is stored by rows, so this is the transpose of X Theta. */
    bj_gemm(1, bj_packed(theta, n, n), BJ_TRANSPOSED, bj_packed(strip, n, rows), BJ_AS_IS, 0,
            bj_packed(change, n, rows));
    for (size_t block = 0; block < plan->blocks; block++) {
        bj_scalar *entry = bj_panel_row(panels, block, first);
        for (size_t r = 0; r < rows; r++)
            for (size_t c = plan->starts[block]; c < plan->starts[block + 1]; c++)
                *entry++ += change[r * n + c];
    }
}

static size_t strip_scratch(size_t n)
{
    return 2 * STRIP_ROWS * n;
}

static int strip_threads(size_t n, size_t rows, const bj_team *team)
{
    return bj_team_share(team, bj_max(bj_ceil_div(rows, STRIP_ROWS), 2), strip_scratch(n), n);
}

size_t bj_tiny_steps_memory(size_t n, size_t rows, const bj_team *team)
{
    size_t scratch = bj_matrix_memory(strip_scratch(n), (size_t)strip_threads(n, rows, team));
    return n < SMALLEST_ORDER ? 0 : bj_matrix_memory(n, n) + scratch;
}

static bj_status take(tiny_steps *steps, const bool *taken)
{
    bj_iteration *iteration = steps->iteration;
    const bj_plan *plan = iteration->plan;
    size_t n = plan->n, m = plan->blocks, strip_size = strip_scratch(n);
    size_t strips = bj_ceil_div(iteration->panels.rows, STRIP_ROWS);
    int threads = strip_threads(n, iteration->panels.rows, iteration->team);
    BJ_SCOPED bj_scalar *theta = bj_allocate(n * n, sizeof *theta);
    BJ_SCOPED bj_scalar *scratch = bj_allocate((size_t)threads * strip_size, sizeof *scratch);
    BJ_NEED(theta && scratch);
#pragma omp parallel num_threads(threads)
    {
#pragma omp for
        for (size_t j = 0; j < m; j++)
            for (size_t i = 0; i < m; i++)
                find_angles(steps, i, j, taken[bj_min(i, j) * m + bj_max(i, j)], theta);
#pragma omp for schedule(dynamic) nowait
        for (size_t i = 0; i < m; i++) {
            for (size_t j = i; j < m; j++)
                if (taken[i * m + j])
                    annihilate(steps, j, i);
            for (size_t k = 0, p = plan->starts[i]; k < plan->orders[i]; k++, p++)
                *bj_tile_diagonal(&iteration->tiles, i, k) =
                    (double)(p < iteration->positive ? steps->diagonal[p] : -steps->diagonal[p]);
        }
#pragma omp for schedule(dynamic)
        for (size_t strip = 0; strip < strips; strip++)
            if (!bj_team_cancelled(iteration->team))
                rotate_strip(&iteration->panels, strip * STRIP_ROWS, theta,
                             scratch + bj_thread_index() * strip_size);
    }
    return bj_team_status(iteration->team);
}

bj_status bj_take_tiny_steps(bj_iteration *iteration, const bj_survey *survey, bool *taken)
{
    const bj_plan *plan = iteration->plan;
    size_t n = plan->n, m = plan->blocks, area = 0;
    memset(taken, 0, m * m * sizeof *taken);
    if (n < SMALLEST_ORDER || survey->inferred)
        return BJ_OK;
    BJ_SCOPED bj_wide *diagonal = bj_allocate(n, sizeof *diagonal);
    BJ_SCOPED double *values = bj_allocate(n, sizeof *values);
    BJ_NEED(diagonal && values);
    bj_iteration_values(iteration, diagonal);
    for (size_t k = 0; k < n; k++)
        values[k] = (double)(diagonal[k] *= iteration->scale);
    double terms = sqrt((double)n);
    tiny_steps steps = {
        iteration, survey, diagonal, values, 0x1p-27 / terms, iteration->options->tolerance / terms,
    };

#pragma omp parallel for num_threads(iteration->team->threads) schedule(dynamic) reduction(+ : area)
    for (size_t i = 0; i < m; i++)
        for (size_t j = i; j < m; j++) {
            taken[i * m + j] = qualifies(&steps, j, i);
            area += taken[i * m + j] ? plan->orders[i] * plan->orders[j] : 0;
        }
    /* The product costs as much as ordinary steps on a quarter of the triangle. */
    if (area >= n * n / 8)
        return take(&steps, taken);
    memset(taken, 0, m * m * sizeof *taken);
    return BJ_OK;
}
