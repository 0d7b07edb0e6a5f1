/* Rows of numbers as text. JSON, CSV and Matrix Market differ only in their punctuation. */
#ifndef JACOBID_API_RESULT_GRID_H
#define JACOBID_API_RESULT_GRID_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include "api/buffer.h"

typedef struct grid_style {
    const char *row_start, *row_end, *between_rows;
    char between_numbers;
    const char *infinity;
} grid_style;

typedef struct grid {
    const double *values; /* Row i, column j is at i * row_step + j * column_step. */
    size_t rows, columns, row_step, column_step;
    const grid_style *style;
    const json_t *labels; /* If not NULL, each row starts with its label as a CSV cell. */
} grid;

/* The most bytes that a row takes. */
size_t grid_row_size(const grid *numbers);

/* Appends up to `threads` pieces of `piece_rows` rows, from row `*next` on, and advances that. */
bool grid_append(const grid *numbers, size_t *next, size_t piece_rows, unsigned threads,
                 api_buffer *out);

#endif
