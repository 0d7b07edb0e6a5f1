#include "pencil/table.h"

#include "kernel/kernels.h"
#include "matrix/dense.h"

enum {
    BAND = 64
};

/* Entries are centered at this size, far from underflow. */
static const double centering_top = 0x1p960;

static void load(const bj_table *table, const bj_team *team)
{
#pragma omp parallel for num_threads(team->threads)
    for (size_t first = 0; first < table->rows; first += BAND)
        for (size_t c = 0; c < table->columns; c++)
            for (size_t r = first; r < bj_min(first + BAND, table->rows); r++)
                *bj_at(table->high, r, c) =
                    table->transposed ? *bj_at(table->given, c, r) : *bj_at(table->given, r, c);
}

/* Multiplies by a power of two that a double may not hold. */
static void scale_exactly(size_t n, bj_scalar *x, bj_wide power)
{
    if (power > 0x1p2000L || power < 0x1p-2000L) {
        bj_scale_vector(n, x, power);
        return;
    }
    double first = (double)bj_wide_larger(bj_wide_smaller(power, 0x1p1000), 0x1p-1000);
    double second = (double)(power / first), *parts = (double *)x;
    for (size_t k = 0; k < n * BJ_PARTS; k++)
        parts[k] = parts[k] * first * second;
}

static bj_wide mean_of(size_t n, size_t step, const double *high, const double *low)
{
    bj_wide sum = 0, dropped = 0;
    for (size_t k = 0; k < n * step; k += step) {
        bj_wide rounded = sum + high[k], part = rounded - sum;
        dropped += (sum - (rounded - part)) + (high[k] - part) + low[k];
        sum = rounded;
    }
    return (sum + dropped) / (bj_wide)n;
}

/* Subtracts the mean, rounded, which is exact; and then twice the mean of what is left. That errs
 * by some 2^-100 of what was left, which is hardly longer than the result. */
static void center(size_t n, size_t step, double *high, double *low)
{
    for (int pass = 0; pass < 3; pass++) {
        double mean = (double)mean_of(n, step, high, low);
        for (size_t k = 0; k < n * step; k += step) {
            low[k] += bj_add_exactly(&high[k], -mean);
            low[k] = bj_add_exactly(&high[k], low[k]);
        }
    }
}

static void rescale_column(bj_table *table, size_t c, bj_wide power)
{
    table->scales[c] *= power;
    scale_exactly(table->rows, bj_column(table->high, c), 1 / power);
    if (table->low.data)
        scale_exactly(table->rows, bj_column(table->low, c), 1 / power);
}

static double peak_of(bj_matrix a)
{
    return bj_largest_entry(a, NULL);
}

static void center_table(bj_table *table, const bj_team *team)
{
    bool by_rows = table->centering == BJ_CENTER_ROWS;
    double peak = by_rows ? bj_largest_entry(table->high, team) : 0;
    bj_set_zero(table->low);
#pragma omp parallel for num_threads(team->threads)
    for (size_t c = 0; c < table->columns; c++)
        rescale_column(table, c,
                       bj_power_above(by_rows ? peak : peak_of(bj_columns(table->high, c, 1))) /
                           centering_top);

    size_t lines = by_rows ? table->rows : table->columns,
           length = (size_t)bj_table_multiple(table);
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < lines * BJ_PARTS; k++) {
        size_t start = k / BJ_PARTS * (by_rows ? 1 : table->rows) * BJ_PARTS + k % BJ_PARTS;
        center(length, (by_rows ? table->rows : 1) * BJ_PARTS, (double *)table->high.data + start,
               (double *)table->low.data + start);
    }
}

/* Returns whether it is not zero. */
static bool normalize(bj_table *table, size_t c)
{
    bj_scalar *column = bj_column(table->high, c);
    double peak = peak_of(bj_columns(table->high, c, 1));
    if (peak < 0x1p-400 || peak > 0x1p400)
        rescale_column(table, c, bj_power_above(peak));
    double length = sqrt(bj_real(bj_dot(table->rows, column, column)));
    rescale_column(table, c, bj_power_above(length * BJ_MARGIN));
    return peak > 0;
}

/* Centering a row mixes its columns, so that each may err by a share of the whole. */
static void bound_error(bj_table *table, const bool *nonzero)
{
    bj_wide smallest = INFINITY, largest = 0;
    for (size_t c = 0; c < table->columns; c++)
        if (nonzero[c]) {
            smallest = bj_wide_smaller(smallest, table->scales[c]);
            largest = bj_wide_larger(largest, table->scales[c]);
        }
    if (largest == 0)
        smallest = largest = 1;
    for (size_t c = 0; c < table->columns; c++)
        table->scales[c] = nonzero[c] ? table->scales[c] : smallest;
    table->grading = bj_square(largest / smallest);

    bj_wide length = bj_table_multiple(table), error = 0x1p-100 + 0x1p-112 * length * length;
    if (table->centering == BJ_CENTER_ROWS)
        error *= sqrtl(length) * largest / smallest;
    if (table->centering != BJ_UNCENTERED)
        error += 0x1p-1040L / centering_top * peak_of(table->given) / smallest;
    table->error = table->centering == BJ_UNCENTERED ? 0x1p-1000 : (double)error;
}

bj_status bj_table_make(bj_matrix given, bool transposed, bj_centering centering,
                        const bj_team *team, bj_table *table)
{
    size_t rows = transposed ? given.columns : given.rows;
    size_t columns = transposed ? given.rows : given.columns;
    assert(rows >= columns);
    *table = (bj_table){rows,       columns,   given,
                        transposed, centering, .scales = bj_allocate(columns, sizeof(bj_wide))};
    BJ_SCOPED bool *nonzero = bj_allocate(columns, sizeof *nonzero);
    BJ_NEED(table->scales && nonzero);
    BJ_TRY(bj_matrix_make(rows, columns, &table->high));
    load(table, team);
    for (size_t c = 0; c < columns; c++)
        table->scales[c] = 1;
    if (centering != BJ_UNCENTERED) {
        BJ_TRY(bj_matrix_make(rows, columns, &table->low));
        center_table(table, team);
    }
#pragma omp parallel for num_threads(team->threads)
    for (size_t c = 0; c < columns; c++)
        nonzero[c] = normalize(table, c);
    bound_error(table, nonzero);
    return BJ_OK;
}

size_t bj_table_memory(size_t rows, size_t columns, bool centered)
{
    return (centered ? 2 : 1) * bj_matrix_memory(rows, columns);
}

void bj_table_free(bj_table *table)
{
    bj_matrix_free(&table->high);
    bj_matrix_free(&table->low);
    bj_release(&table->scales);
}
