/* Tells the words around a matrix from what may be a part of it. */
#ifndef JACOBID_API_FORMATS_NOTES_H
#define JACOBID_API_FORMATS_NOTES_H

#include "api/text/span.h"

/* Such as #DIV/0!, in the languages that are most common. */
bool starts_with_spreadsheet_error(span text);

/* Whether a cell that is no number stands where one would: 0.5*, 45%, (3), #REF!, "1 2 3". */
bool resembles_number(span cell);

/* A dash, a dot or a question mark alone. */
bool is_placeholder(span cell);

/* Starts with #, % or //, and not as a spreadsheet's error does. */
bool is_comment(span line);

/* A comment, or a line that starts with a word and has no more numbers than words. */
bool is_note(span line);

/* Whether a line would multiply the matrix, as "1.0e+03 *" does. */
bool is_factor(span line);

#endif
