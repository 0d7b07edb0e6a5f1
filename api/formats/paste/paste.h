/* Text from a program or a session.
 *
 *   statements.c  finds the matrices among prompts, assignments and other lines
 *   literal.c     a matrix in brackets, with the calls and factors around it
 *   latex.c       the same in a LaTeX environment
 *   r_literal.c   and as R's matrix() or dput()
 *   display.c     a matrix as it is printed, made into a plain table
 *   panels.c      the same when it was too wide, and came in several pieces */
#ifndef JACOBID_API_FORMATS_PASTE_PASTE_H
#define JACOBID_API_FORMATS_PASTE_PASTE_H

#include "api/formats/container.h"

/* Whether one of its first lines assigns a matrix or starts a literal. */
bool is_paste(span text);

/* What is assigned and is no literal goes to `read_printed`. */
bool read_paste(reading *r, span text, matrix_reader *read_printed, matrix *m);

bool starts_literal(span text);

/* Checks the literal at the start of `*rest`, finds its shape, and moves past it. */
bool literal_measure(reading *r, span document, span *rest, matrix_shape *shape);
bool literal_read(reading *r, span text, matrix_shape shape, matrix *m);

/* Whether a line is one that stands above a display's entries: its size, or its factor. */
bool is_display_preamble(span line);

/* Reads a display, or any table. */
bool read_display(reading *r, span text, matrix *m);

/* Points `text` at one table, in scratch memory, if it is one in several panels. */
bool join_panels(reading *r, span *text);

#endif
