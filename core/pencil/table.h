/* The data of a singular value problem, as a matrix T with no more columns than rows: the given one
 * or its transpose, less any means. Its Gram matrix T'T is never rounded to doubles. */
#ifndef BJ_PENCIL_TABLE_H
#define BJ_PENCIL_TABLE_H

#include "exact/digits.h"
#include "support/team.h"

typedef enum bj_centering {
    BJ_UNCENTERED,
    BJ_CENTER_COLUMNS, /* Of T. */
    BJ_CENTER_ROWS,
} bj_centering;

typedef struct bj_table {
    size_t rows, columns;
    bj_matrix given;
    bool transposed; /* T is the transpose of `given`, not conjugated. */
    bj_centering centering;

    /* T = (high + low + E) diag(scales), where no column is longer than 1, and no column of E
     * longer than `error`. `low` is there only with centering. */
    bj_matrix high, low;
    bj_wide *scales;
    double error;
    bj_wide grading; /* (max scale / min scale)^2, over the columns that are not zero. */
} bj_table;

/* On failure free the table too. */
bj_status bj_table_make(bj_matrix given, bool transposed, bj_centering centering,
                        const bj_team *team, bj_table *table);
size_t bj_table_memory(size_t rows, size_t columns, bool centered);
void bj_table_free(bj_table *table);

/* The exact functions below give T times this, which is 1 without centering. */
static inline double bj_table_multiple(const bj_table *table)
{
    if (table->centering == BJ_UNCENTERED)
        return 1;
    return (double)(table->centering == BJ_CENTER_COLUMNS ? table->rows : table->columns);
}

/* Reads T exactly, some rows at a time. */
typedef struct bj_table_reader {
    const bj_table *table;
    int top;
    size_t planes;  /* All rows fit in these. */
    bj_digits sums; /* Of the columns, as one row, if those are centered. */
} bj_table_reader;

bj_status bj_table_reader_make(const bj_table *table, bj_table_reader *reader);
void bj_table_reader_free(bj_table_reader *reader);
bj_status bj_table_read(const bj_table_reader *reader, size_t first, size_t count, bj_digits *rows);

/* What reading holds at once, for each row. */
static inline size_t bj_table_row_bytes(const bj_table_reader *reader)
{
    return 6 * (reader->planes + 4) * bj_plane_bytes(1, reader->table->columns);
}

bj_status bj_table_nullity(const bj_table *table, bj_team *team, size_t *nullity);

#endif
