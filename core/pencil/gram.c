#include "pencil/gram.h"

#include <limits.h>
#include <string.h>

#include "matrix/dense.h"
#include "matrix/product.h"

enum {
    MAX_SLABS = 8,
    EXACT_BAND = 512,
    EXACT_TILE = 32,
};

/* The Gram matrix of a tall table has too few tiles to share out, so its rows are cut into slabs.
 */
static size_t slab_count(size_t rows, size_t columns)
{
    return bj_max(1, bj_min(MAX_SLABS, rows / (4 * columns + 1024)));
}

static bj_status add_slab(const bj_table *table, size_t first, size_t count, const uint8_t *slices,
                          bj_matrix high, bj_matrix low, bj_team *team)
{
    bj_matrix rows = bj_rows(table->high, first, count);
    bj_product product = {rows, BJ_ADJOINT, .right = rows, .slices = slices, true, high, low};
    BJ_TRY(bj_product_add(&product, team));
    if (!table->low.data)
        return BJ_OK;
    product.slices += table->columns;
    product.left = bj_rows(table->low, first, count);
    BJ_TRY(bj_product_add(&product, team));
    product.right = product.left;
    product.left = rows;
    return bj_product_add(&product, team);
}

static void add_twofold(bj_matrix from_high, bj_matrix from_low, bj_matrix high, bj_matrix low)
{
    double *to_high = (double *)high.data, *to_low = (double *)low.data;
    for (size_t k = 0; k < high.rows * high.columns * BJ_PARTS; k++) {
        to_low[k] += bj_add_exactly(&to_high[k], ((double *)from_high.data)[k]) +
                     ((double *)from_low.data)[k];
        to_low[k] = bj_add_exactly(&to_high[k], to_low[k]);
    }
}

static bj_status add_slabs(const bj_table *table, const uint8_t *slices, bj_matrix high,
                           bj_matrix low, bj_team *team)
{
    size_t n = table->columns, slabs = slab_count(table->rows, n);
    if (slabs == 1)
        return add_slab(table, 0, table->rows, slices, high, low, team);
    BJ_OWNED(bj_matrix) parts = {0};
    BJ_TRY(bj_matrix_make(n, 2 * n * slabs, &parts));
    bj_set_zero(parts);
    bj_status statuses[MAX_SLABS];
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t k = 0; k < slabs; k++) {
        size_t first = table->rows * k / slabs, count = table->rows * (k + 1) / slabs - first;
        bj_team alone = bj_team_under(team, 1);
        statuses[k] = add_slab(table, first, count, slices, bj_columns(parts, 2 * k * n, n),
                               bj_columns(parts, (2 * k + 1) * n, n), &alone);
    }
    for (size_t k = 0; k < slabs; k++) {
        BJ_TRY(statuses[k]);
        add_twofold(bj_columns(parts, 2 * k * n, n), bj_columns(parts, (2 * k + 1) * n, n), high,
                    low);
    }
    return BJ_OK;
}

bj_status bj_gram_form(const bj_table *table, uint8_t slices, bj_team *team, bj_matrix high,
                       bj_matrix low, double *error)
{
    size_t n = table->columns, slabs = slab_count(table->rows, n);
    size_t depth = bj_ceil_div(table->rows, slabs);
    BJ_SCOPED uint8_t *counts = bj_allocate(2 * n, sizeof *counts);
    BJ_NEED(counts);
    memset(counts, slices, n);
    memset(counts + n, 1, n);
    bj_set_zero(high);
    bj_set_zero(low);
    BJ_TRY(add_slabs(table, counts, high, low, team));
    bj_mirror_lower(high, team);
    bj_mirror_lower(low, team);

    double from_low = table->low.data ? 3 * BJ_UNIT_ROUNDOFF * bj_product_error(depth, 1) : 0;
    double from_sums = slabs > 1 || table->low.data ? 8 * BJ_TWOFOLD_ERROR : 0;
    *error = (double)slabs * (bj_product_error(depth, slices) + from_low + from_sums) +
             table->error * (3 + table->error);
    return BJ_OK;
}

size_t bj_gram_memory(size_t rows, size_t columns, const bj_team *team)
{
    size_t slabs = slab_count(rows, columns);
    if (slabs == 1)
        return bj_product_memory(columns, rows, columns, team);
    size_t each = bj_product_memory(columns, rows, columns, &(bj_team){.threads = 1});
    return bj_matrix_memory(columns, 2 * columns * slabs) +
           bj_min(slabs, (size_t)team->threads) * each;
}

static bj_status add_tile(const bj_digits *band, size_t row, size_t column, const bj_digits *gram)
{
    size_t rows = bj_min(EXACT_TILE, band->columns - row);
    size_t columns = bj_min(EXACT_TILE, band->columns - column);
    bj_digits left = bj_digits_window(band, 0, row, band->rows, rows);
    bj_digits right = bj_digits_window(band, 0, column, band->rows, columns);
    bj_digits tile = bj_digits_window(gram, row, column, rows, columns);
    BJ_OWNED(bj_digits) product = {0};
    BJ_TRY(bj_digits_multiply(&left, BJ_ADJOINT, &right, INT_MIN, &product));
    BJ_TRY(bj_digits_add(&tile, &product));
    assert(!product.planes || bj_lowest_place(&product) >= bj_lowest_place(gram));
    return bj_digits_copy(&product, &tile) ? BJ_OK : BJ_NUMERICAL_FAILURE;
}

static bj_status add_band(const bj_table_reader *reader, size_t first, size_t count, int threads,
                          const bj_digits *gram, bj_team *team)
{
    size_t tiles = bj_ceil_div(gram->rows, EXACT_TILE);
    BJ_OWNED(bj_digits) band = {0};
    BJ_TRY(bj_table_read(reader, first, count, &band));
    bj_status worst = BJ_OK;
#pragma omp parallel for num_threads(threads) schedule(dynamic) reduction(max : worst)
    for (size_t k = 0; k < tiles * tiles; k++)
        if (!worst && !bj_team_cancelled(team))
            worst = add_tile(&band, k % tiles * EXACT_TILE, k / tiles * EXACT_TILE, gram);
    BJ_TRY(worst);
    return bj_team_status(team);
}

bj_status bj_gram_form_exactly(const bj_table *table, size_t allowance, bj_team *team,
                               bj_digits *gram)
{
    size_t n = table->columns, side = bj_min(n, EXACT_TILE);
    BJ_OWNED(bj_table_reader) reader = {0};
    BJ_TRY(bj_table_reader_make(table, &reader));
    size_t planes = 2 * reader.planes + 2, held = bj_allocation(planes, bj_plane_bytes(n, n));
    size_t height = bj_max(4, bj_min(EXACT_BAND, allowance / 32 / bj_table_row_bytes(&reader)));
    height = bj_min(height, table->rows);
    size_t each = 2 * bj_digits_product_memory(side, height, side, reader.planes, reader.planes);
    held += height * bj_table_row_bytes(&reader);
    if (held + each > allowance)
        return BJ_TOO_LARGE;
    int threads = (int)bj_min((size_t)team->threads, (allowance - held) / each);
    BJ_TRY(bj_digits_make(n, n, 2 * reader.top + 3, planes, gram));
    for (size_t first = 0; first < table->rows; first += height)
        BJ_TRY(add_band(&reader, first, bj_min(height, table->rows - first), threads, gram, team));
    bj_digits_trim(gram);
    return BJ_OK;
}
