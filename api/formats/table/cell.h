/* The cells of one line of a table. */
#ifndef JACOBID_API_FORMATS_TABLE_CELL_H
#define JACOBID_API_FORMATS_TABLE_CELL_H

#include "api/text/span.h"

typedef struct cell {
    span text;  /* Without its quotes and the blanks around it. */
    char quote; /* Or 0. Inside, it is written twice or, by R, after a backslash. */
} cell;

typedef struct cell_cursor {
    span rest;
    char delimiter;
    bool ended;
} cell_cursor;

typedef enum cell_kind {
    CELL_EMPTY,
    CELL_TEXT,
    CELL_GAP,      /* NaN, NA and the like. */
    CELL_PLAIN,    /* A number that is the same with either decimal mark. */
    CELL_POINT,    /* A number only with a decimal point, */
    CELL_COMMA,    /* only with a decimal comma, */
    CELL_DOUBTFUL, /* or a different one with each. */
    CELL_FRACTION,
    CELL_COMPLEX,
} cell_kind;

static inline cell_cursor cells_of(span line, char delimiter)
{
    return (cell_cursor){line, delimiter, false};
}

bool cell_next(cell_cursor *cursor, cell *next);
/* Takes the next cell only if it is a finite real number with nothing around it, as most are. */
bool cell_next_number(cell_cursor *cursor, char decimal, double *value);

cell_kind cell_classify(cell c, char delimiter);

/* Whether the byte at `at` only escapes a quote that follows it. */
bool cell_has_escape(cell c, const char *at);

#endif
