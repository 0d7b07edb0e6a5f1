/* What is known of a table without rounding: its digits, and its rank. */
#include <limits.h>

#include "exact/modular.h"
#include "pencil/table.h"

enum {
    BAND = 64
};

static bj_status read_uncentered(const bj_table *table, size_t first, size_t count, bj_digits *rows)
{
    if (!table->transposed)
        return bj_digits_from(bj_rows(table->given, first, count), NULL, NULL, rows);
    BJ_OWNED(bj_matrix) band = {0};
    BJ_TRY(bj_matrix_make(count, table->columns, &band));
    for (size_t r = 0; r < count; r++)
        for (size_t c = 0; c < table->columns; c++)
            *bj_at(band, r, c) = *bj_at(table->given, c, first + r);
    return bj_digits_from(band, NULL, NULL, rows);
}

/* Multiplies by a matrix of ones with so many rows from the left, or columns from the right. */
static bj_status spread_sums(bj_side side, size_t count, const bj_digits *x, bj_digits *result)
{
    BJ_OWNED(bj_digits) ones = {0};
    BJ_TRY(bj_digits_make(side == BJ_LEFT ? count : x->columns, side == BJ_LEFT ? x->rows : count,
                          0, 1, &ones));
    for (size_t k = 0; k < ones.rows * ones.columns; k++)
        ones.data[k * BJ_PARTS] = 1;
    return side == BJ_LEFT ? bj_digits_multiply(&ones, BJ_AS_IS, x, INT_MIN, result)
                           : bj_digits_multiply(x, BJ_AS_IS, &ones, INT_MIN, result);
}

static bj_status add_column_sums(bj_table_reader *reader, size_t first, size_t count)
{
    BJ_OWNED(bj_digits) rows = {0};
    BJ_OWNED(bj_digits) sums = {0};
    BJ_TRY(read_uncentered(reader->table, first, count, &rows));
    BJ_TRY(spread_sums(BJ_LEFT, 1, &rows, &sums));
    return bj_digits_add(&sums, &reader->sums);
}

bj_status bj_table_reader_make(const bj_table *table, bj_table_reader *reader)
{
    int top = 0, growth = table->centering == BJ_UNCENTERED ? 0 : 2;
    size_t planes = bj_planes_for(table->given, NULL, NULL, &top);
    *reader = (bj_table_reader){table, top + growth, .planes = planes + (size_t)growth};
    BJ_TRY(bj_digits_make(1, table->columns, 0, 0, &reader->sums));
    for (size_t first = 0; table->centering == BJ_CENTER_COLUMNS && first < table->rows;
         first += BAND)
        BJ_TRY(add_column_sums(reader, first, bj_min(BAND, table->rows - first)));
    return BJ_OK;
}

void bj_table_reader_free(bj_table_reader *reader)
{
    bj_digits_free(&reader->sums);
}

bj_status bj_table_read(const bj_table_reader *reader, size_t first, size_t count, bj_digits *rows)
{
    const bj_table *table = reader->table;
    if (table->centering == BJ_UNCENTERED)
        return read_uncentered(table, first, count, rows);
    BJ_OWNED(bj_digits) plain = {0};
    BJ_OWNED(bj_digits) row_sums = {0};
    BJ_OWNED(bj_digits) sums = {0};
    BJ_TRY(read_uncentered(table, first, count, &plain));
    if (table->centering == BJ_CENTER_COLUMNS) {
        BJ_TRY(spread_sums(BJ_LEFT, count, &reader->sums, &sums));
    } else {
        BJ_TRY(spread_sums(BJ_RIGHT, 1, &plain, &row_sums));
        BJ_TRY(spread_sums(BJ_RIGHT, table->columns, &row_sums, &sums));
    }
    bj_numeral multiple = bj_numeral_of_integer((int64_t)bj_table_multiple(table));
    bj_numeral minus_one = bj_numeral_of_integer(-1);
    return bj_digits_combine(&multiple, &plain, &minus_one, &sums, rows);
}

bj_status bj_table_nullity(const bj_table *table, bj_team *team, size_t *nullity)
{
    bj_matrix a = table->given;
    bool centered = table->centering != BJ_UNCENTERED;
    bool means_of_columns = (table->centering == BJ_CENTER_COLUMNS) != table->transposed;
    bj_exact_sum sum = {
        a.rows,
        a.columns,
        1,
        {{(const double *)a.data, BJ_PARTS, a.rows, a.columns, a.stride, .factor = 1}},
        .centers_rows = centered && means_of_columns,
        .centers_columns = centered && !means_of_columns,
    };
    size_t rank = 0;
    BJ_TRY(bj_modular_rank(&sum, team, &rank));
    *nullity = table->columns - rank;
    return BJ_OK;
}
