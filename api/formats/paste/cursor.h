/* A literal is read twice by the same code: first for its shape and its faults, and then, with a
 * matrix to fill, for its entries. */
#ifndef JACOBID_API_FORMATS_PASTE_CURSOR_H
#define JACOBID_API_FORMATS_PASTE_CURSOR_H

#include "api/formats/entry.h"
#include "api/formats/reading.h"

typedef struct cursor {
    reading *r;
    span document, rest;
    matrix *m; /* NULL the first time. */

    matrix_shape shape; /* As written, which is the transpose if `by_columns`. */
    bool by_columns;
    size_t rows,
        column; /* Rows that have ended, in all members; entries in the one that is open. */
    bool is_single;
} cursor;

/* Refuses, quoting what is next and its place. */
bool cursor_refuse(const cursor *c, const char *expected);

/* Skips blanks and comments, and line breaks too if `across_lines`. */
void cursor_skip(cursor *c, bool across_lines);

/* Skips across lines, and takes `mark` if it is next. */
bool cursor_take(cursor *c, const char *mark);
bool cursor_expect(cursor *c, const char *mark);

/* A name such as np.array or .Dim, which may be empty. */
span take_name(span *text);

bool cursor_add_entry(cursor *c, entry_style style);

/* An empty row is none. */
bool cursor_end_row(cursor *c);

#endif
