#include "matrix/mixed.h"

#include "matrix/dense.h"
#include "matrix/single.h"

enum {
    STRIP = 128
};

/* Small entries become zeros, so that no product is subnormal. */
static void narrow(size_t n, const bj_scalar *x, double factor, bool conjugate, float *out)
{
    const double *parts = (const double *)x;
    for (size_t k = 0; k < n * BJ_PARTS; k++) {
        float part = (float)(parts[k] * factor);
        out[k] = fabsf(part) < (float)(BJ_ROUGH_CUTOFF / 2) ? 0 : part;
    }
    for (size_t k = 1; BJ_PARTS == 2 && conjugate && k < 2 * n; k += 2)
        out[k] = -out[k];
}

static void multiply_roughly(const float *a, bj_matrix b, bj_matrix c, float *scratch)
{
    double scales[STRIP] = {0};
    float *product = scratch + b.rows * b.columns * BJ_PARTS;
    for (size_t k = 0; k < b.columns; k++) {
        double peak = bj_larger(bj_largest_entry(bj_columns(b, k, 1), NULL), 0x1p-1000);
        scales[k] = (double)bj_power_above(peak);
        narrow(b.rows, bj_column(b, k), 1 / scales[k], false, scratch + k * b.rows * BJ_PARTS);
    }
    bj_single_product(c.rows, c.columns, b.rows, a, scratch, product);
    for (size_t k = 0; k < c.columns; k++)
        for (size_t r = 0; r < c.rows * BJ_PARTS; r++)
            ((double *)bj_column(c, k))[r] = scales[k] * product[k * c.rows * BJ_PARTS + r];
}

static bool is_rough(const bool *may_be_rough, size_t first, size_t columns)
{
    for (size_t k = first; k < bj_min(first + STRIP, columns); k++)
        if (!may_be_rough[k])
            return false;
    return true;
}

static size_t strip_floats(size_t depth, size_t columns)
{
    return bj_min(STRIP, columns) * (depth + columns) * BJ_PARTS;
}

static int thread_count(size_t depth, size_t columns, const bj_team *team)
{
    return bj_team_share(team, bj_ceil_div(columns, STRIP), strip_floats(depth, columns), columns);
}

bj_status bj_multiply_mixed(bj_matrix a, bj_matrix b, const bool *may_be_rough, bool lower_only,
                            bj_matrix c, bj_team *team)
{
    bool any = false;
    for (size_t first = 0; first < c.columns; first += STRIP)
        any = any || is_rough(may_be_rough, first, c.columns);
    if (!any)
        return lower_only ? bj_multiply_lower(a, b, c, team)
                          : bj_multiply_whole(a, BJ_ADJOINT, b, 0, c, team);

    size_t height = a.rows * BJ_PARTS, each = strip_floats(a.rows, a.columns);
    int threads = thread_count(a.rows, a.columns, team);
    BJ_SCOPED float *left = bj_allocate(height * a.columns, sizeof *left);
    BJ_SCOPED float *scratch = bj_allocate((size_t)threads * each, sizeof *scratch);
    BJ_NEED(left && scratch);
#pragma omp parallel num_threads(threads)
    {
#pragma omp for
        for (size_t k = 0; k < a.columns; k++)
            narrow(a.rows, bj_column(a, k), 1, true, left + k * height);
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < c.columns; first += STRIP) {
            size_t row = lower_only ? first : 0, width = bj_min(STRIP, c.columns - first);
            bj_matrix strip = bj_columns(b, first, width),
                      out = bj_window(c, row, first, c.rows - row, width);
            if (bj_team_cancelled(team))
                continue;
            if (is_rough(may_be_rough, first, c.columns))
                multiply_roughly(left + row * height, strip, out,
                                 scratch + bj_thread_index() * each);
            else
                bj_gemm(1, bj_columns(a, row, out.rows), BJ_ADJOINT, strip, BJ_AS_IS, 0, out);
        }
    }
    return bj_team_status(team);
}

size_t bj_mixed_product_memory(size_t depth, size_t columns, const bj_team *team)
{
    size_t scratch = (size_t)thread_count(depth, columns, team) * strip_floats(depth, columns);
    return bj_allocation(depth * columns * BJ_PARTS, sizeof(float)) +
           bj_allocation(scratch, sizeof(float));
}
