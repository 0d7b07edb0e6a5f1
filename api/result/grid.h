/* Numbers as text, in rows, and the rows in members. JSON, CSV and Matrix Market differ only in
 * their punctuation. */
#ifndef JACOBID_API_RESULT_GRID_H
#define JACOBID_API_RESULT_GRID_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include "api/buffer.h"

/* Each of these characters may be 0, for none. */
typedef struct grid_marks {
    char start, between, end;
} grid_marks;

typedef struct grid_style {
    char between_members;
    grid_marks member; /* Around and between its rows. */
    grid_marks row;    /* Around and between its numbers. */
    bool has_null; /* What is not finite is null, and so is a whole member that starts with NaN. */
    char imaginary_unit; /* With it a complex number is like 1.0-2.0j, and without like 1.0 -2.0. */
} grid_style;

typedef struct grid_axis {
    size_t length;
    size_t step; /* In doubles. */
} grid_axis;

typedef struct grid {
    const double *values;
    grid_axis members, rows, columns;
    bool is_complex;
    const grid_style *style;
    const json_t *labels; /* If not NULL, each row starts with its label as a CSV cell. */
} grid;

static inline size_t grid_count(const grid *numbers)
{
    return numbers->members.length * numbers->rows.length * numbers->columns.length;
}

/* Appends up to `threads` pieces of at most `piece_size` bytes, from number `*next` on, and
 * advances that. A piece may end within a row. */
bool grid_append(const grid *numbers, size_t *next, size_t piece_size, unsigned threads,
                 api_buffer *out);

#endif
