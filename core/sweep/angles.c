#include "sweep/angles.h"

#include <string.h>

#include "matrix/blas.h"
#include "matrix/single.h"

enum {
    STRIP_ROWS = 128, /* And twice as many in single precision. */
};

/* Single precision does for a Theta of this norm, or of less if the columns of X differ in length.
 */
static const double single_angles = 0x1p-32, widest_spread = 0x1p10;

/* In single precision each row of X is scaled to just under 2^60, and Theta to 2^56 at most.
 * Entries below 2^-60 are dropped, so no product underflows and no sum overflows. */
static const double row_top = 0x1p60, theta_scale = 0x1p88;
static const float smallest_kept = 0x1p-60F;

/* The longest column's length over the shortest one's. */
static double spread_of_lengths(const bj_panels *x, double *squares, const bj_team *team)
{
    const bj_plan *plan = x->plan;
#pragma omp parallel for num_threads(team->threads)
    for (size_t block = 0; block < plan->blocks; block++) {
        const bj_scalar *row = bj_panel_row(x, block, 0);
        double *restrict sums = squares + plan->starts[block];
        for (size_t r = 0, order = plan->orders[block]; r < x->rows; r++, row += order)
            for (size_t c = 0; c < order; c++)
                sums[c] += bj_abs2(row[c]);
    }
    double least = squares[0], most = squares[0];
    for (size_t c = 1; c < plan->n; c++)
        least = fmin(squares[c], least), most = fmax(squares[c], most);
    return 0x1p-600 < least && most < 0x1p600 ? sqrt(most / least) : INFINITY;
}

bj_status bj_angles_make(const bj_panels *x, double norm, const bj_team *team, bj_angles *theta)
{
    size_t n = x->plan->n;
    *theta = (bj_angles){.n = n};
    if (!x->rows)
        return BJ_OK;
    BJ_SCOPED double *squares = bj_allocate_zeros(n, sizeof *squares);
    BJ_NEED(squares);
    double spread = norm <= single_angles ? spread_of_lengths(x, squares, team) : INFINITY;
    theta->single = spread <= widest_spread && norm * spread <= 4 * single_angles;
    theta->entries = bj_allocate(n * n * BJ_PARTS, theta->single ? sizeof(float) : sizeof(double));
    return theta->entries ? BJ_OK : BJ_OUT_OF_MEMORY;
}

void bj_angles_free(bj_angles *theta)
{
    bj_release(&theta->entries);
}

static void narrow(size_t count, const bj_scalar *from, double scale, float *to)
{
    const double *parts = (const double *)from;
    for (size_t k = 0; k < count * BJ_PARTS; k++) {
        float part = (float)(parts[k] * scale);
        to[k] = fabsf(part) < smallest_kept ? 0 : part;
    }
}

void bj_angles_set_column(bj_angles *theta, size_t column, const bj_scalar *entries)
{
    size_t n = theta->n;
    if (theta->single)
        narrow(n, entries, theta_scale, (float *)theta->entries + column * n * BJ_PARTS);
    else if (theta->entries)
        memcpy((bj_scalar *)theta->entries + column * n, entries, n * sizeof *entries);
}

/* A strip is stored by rows, so the product is the transpose of X Theta. */
static void rotate_strip(const bj_angles *theta, const bj_panels *x, size_t first, size_t rows,
                         bj_scalar *strip)
{
    const bj_plan *plan = x->plan;
    size_t n = plan->n;
    bj_scalar *change = strip + rows * n;
    for (size_t block = 0; block < plan->blocks; block++)
        for (size_t r = 0; r < rows; r++)
            memcpy(strip + r * n + plan->starts[block], bj_panel_row(x, block, first + r),
                   plan->orders[block] * sizeof *strip);
    bj_gemm(1, bj_packed(theta->entries, n, n), BJ_TRANSPOSED, bj_packed(strip, n, rows), BJ_AS_IS,
            0, bj_packed(change, n, rows));
    for (size_t block = 0; block < plan->blocks; block++) {
        bj_scalar *entry = bj_panel_row(x, block, first);
        for (size_t r = 0; r < rows; r++)
            for (size_t c = plan->starts[block]; c < plan->starts[block + 1]; c++)
                *entry++ += change[r * n + c];
    }
}

static void find_row_scales(const bj_panels *x, size_t first, size_t rows, double *scales)
{
    for (size_t r = 0; r < rows; r++)
        scales[r] = 0x1p-800;
    for (size_t block = 0; block < x->plan->blocks; block++) {
        const double *row = (const double *)bj_panel_row(x, block, first);
        for (size_t r = 0, width = x->plan->orders[block] * BJ_PARTS; r < rows; r++, row += width) {
            double largest = scales[r];
#pragma omp simd reduction(max : largest)
            for (size_t k = 0; k < width; k++)
                largest = bj_larger(fabs(row[k]), largest);
            scales[r] = largest;
        }
    }
    for (size_t r = 0; r < rows; r++)
        scales[r] = row_top / (double)bj_power_above(scales[r]);
}

static void rotate_single_strip(const bj_angles *theta, const bj_panels *x, size_t first,
                                size_t rows, float *strip)
{
    const bj_plan *plan = x->plan;
    size_t n = plan->n;
    float *change = strip + rows * n * BJ_PARTS;
    double scales[2 * STRIP_ROWS];
    find_row_scales(x, first, rows, scales);
    for (size_t block = 0; block < plan->blocks; block++)
        for (size_t r = 0; r < rows; r++)
            narrow(plan->orders[block], bj_panel_row(x, block, first + r), scales[r],
                   strip + (r * n + plan->starts[block]) * BJ_PARTS);
    bj_single_product(n, rows, n, theta->entries, strip, change);
    for (size_t r = 0; r < rows; r++)
        scales[r] = 1 / (scales[r] * theta_scale);
    for (size_t block = 0; block < plan->blocks; block++) {
        double *part = (double *)bj_panel_row(x, block, first);
        size_t start = plan->starts[block] * BJ_PARTS, end = plan->starts[block + 1] * BJ_PARTS;
        for (size_t r = 0; r < rows; r++)
            for (size_t k = start; k < end; k++)
                *part++ += scales[r] * change[r * n * BJ_PARTS + k];
    }
}

static size_t strip_scratch(size_t n)
{
    return 2 * STRIP_ROWS * n;
}

static int strip_threads(size_t n, size_t rows, const bj_team *team)
{
    return bj_team_share(team, 2 * bj_ceil_div(rows, 2 * STRIP_ROWS), strip_scratch(n), n);
}

size_t bj_angles_memory(size_t n, size_t rows, const bj_team *team)
{
    size_t scratch = bj_matrix_memory(strip_scratch(n), (size_t)strip_threads(n, rows, team));
    return rows ? bj_matrix_memory(n, n) + scratch : 0;
}

bj_status bj_angles_apply(const bj_angles *theta, bj_panels *x, bj_team *team)
{
    if (!x->rows)
        return BJ_OK;
    size_t strips = 2 * bj_ceil_div(x->rows, (theta->single ? 4 : 2) * (size_t)STRIP_ROWS);
    size_t size = strip_scratch(theta->n);
    int threads = strip_threads(theta->n, x->rows, team);
    BJ_SCOPED bj_scalar *scratch = bj_allocate((size_t)threads * size, sizeof *scratch);
    BJ_NEED(scratch);
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (size_t strip = 0; strip < strips; strip++) {
        size_t first = x->rows * strip / strips, rows = x->rows * (strip + 1) / strips - first;
        void *own = scratch + bj_thread_index() * size;
        if (bj_team_cancelled(team))
            continue;
        if (theta->single)
            rotate_single_strip(theta, x, first, rows, own);
        else
            rotate_strip(theta, x, first, rows, own);
    }
    return bj_team_status(team);
}
