/* Matrices for singular values: square, tall and wide. */
#include <math.h>
#include <stdlib.h>

#include "families.h"

static size_t shape(draft *d)
{
    d->s.kind = BJ_SVD;
    size_t extra = coin(d) ? draw_size(&d->random, 0, 1) : draw_size(&d->random, 0, 4 * d->n);
    *(coin(d) ? &d->s.rows : &d->s.columns) += extra;
    return d->s.rows * d->s.columns;
}

static void spread_values(draft *d, double decades)
{
    double values[MAX_FAMILY_ORDER];
    shape(d);
    for (size_t k = 0; k < d->n; k++)
        values[k] = pow(10, -between(d, 0, decades));
    d->s.a = with_values(d, d->s.rows, d->s.columns, values, false);
}

static void grade_lines(draft *d, bool rows, int bits)
{
    size_t columns = d->s.columns;
    for (size_t line = 0; line < (rows ? d->s.rows : columns); line++) {
        int exponent = -whole_between(d, 0, bits);
        for (size_t k = 0; k < (rows ? columns : d->s.rows); k++) {
            double complex *z = d->s.a + (rows ? line * columns + k : k * columns + line);
            *z = entry_times_power(*z, exponent);
        }
    }
}

static void ordinary(draft *d)
{
    spread_values(d, 2);
}

static void ill_conditioned(draft *d)
{
    spread_values(d, between(d, 0, 24));
}

static void clustered(draft *d)
{
    spread_values(d, pow(10, -between(d, 5, 18)));
}

static void low_rank(draft *d)
{
    size_t count = shape(d), columns = d->s.columns;
    d->s.a = zero_entries(count);
    double complex *row = zero_entries(columns);
    for (size_t rank = draw_size(&d->random, 0, d->n - 1); rank > 0; rank--) {
        for (size_t c = 0; c < columns; c++)
            row[c] = draw_entry(d, true);
        for (size_t r = 0; r < d->s.rows; r++) {
            double complex weight = draw_entry(d, true);
            for (size_t c = 0; c < columns; c++)
                d->s.a[r * columns + c] += weight * row[c];
        }
    }
    free(row);
    if (coin(d))
        grade_lines(d, coin(d), 100);
}

static void graded_rows(draft *d)
{
    spread_values(d, 6);
    grade_lines(d, true, whole_between(d, 0, 300));
}

static void graded_columns(draft *d)
{
    spread_values(d, 6);
    grade_lines(d, false, whole_between(d, 0, 300));
}

static void graded_both_ways(draft *d)
{
    graded_rows(d);
    grade_lines(d, false, 100);
}

static void extreme(draft *d)
{
    ordinary(d);
    int end = whole_between(d, 0, 4);
    scaled(d, d->s.a, end % 2 ? whole_between(d, -1070, -1000) : whole_between(d, 1000, 1023));
    if (!end)
        grade_lines(d, coin(d), 2000);
}

static void sparse_and_wild(draft *d)
{
    size_t count = shape(d);
    int spread = coin(d) ? 0 : 70;
    d->s.a = zero_entries(count);
    for (size_t k = 0; k < count; k++) {
        double complex z = whole_between(d, 0, 2) ? 0 : draw_entry(d, true);
        d->s.a[k] = entry_times_power(z, whole_between(d, -spread, spread));
    }
}

/* The means may dwarf what is left. */
static void centered(draft *d)
{
    void (*const sources[])(draft *) = {ill_conditioned, low_rank, graded_both_ways,
                                        sparse_and_wild, extreme};
    sources[draw_size(&d->random, 0, sizeof sources / sizeof sources[0] - 1)](d);
    d->s.center = true;
    for (size_t c = 0; c < d->s.columns; c++) {
        double mean = coin(d) ? 0 : ldexp(1, whole_between(d, 0, 50));
        for (size_t r = 0; r < d->s.rows; r++)
            d->s.a[r * d->s.columns + c] += mean;
    }
}

const family table_families[] = {
    {"svd", ordinary},
    {"svd-ill-conditioned", ill_conditioned},
    {"svd-clustered", clustered},
    {"svd-low-rank", low_rank},
    {"svd-graded-rows", graded_rows},
    {"svd-graded-columns", graded_columns},
    {"svd-graded-both", graded_both_ways},
    {"svd-extreme", extreme},
    {"svd-sparse-wild", sparse_and_wild},
    {"svd-centered", centered},
    {0},
};
