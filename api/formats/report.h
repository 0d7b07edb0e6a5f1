/* What was read, as the result's `input` tells it. A user's text is cut short and made printable.
 */
#ifndef JACOBID_API_FORMATS_REPORT_H
#define JACOBID_API_FORMATS_REPORT_H

#include "api/formats/reading.h"

/* A later call replaces an earlier one. */
bool report_format(reading *r, matrix *m, const char *format);

/* The names from containers inside each other are joined by slashes. */
bool report_variable(reading *r, matrix *m, const char *name);

/* What the entries were multiplied by, as it was written before and after them. */
bool report_factor(reading *r, matrix *m, span before, span after);

/* Something that stood in the file and is no part of the matrix. The first few are listed, and all
 * are counted. */
bool report_passed_over(reading *r, matrix *m, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same for each line of `text` that is not blank. `number` is that of its first line. */
bool report_lines(reading *r, matrix *m, span text, size_t number);

/* Adds the shape, and the precision if it is not a double's. */
bool report_matrix(reading *r, matrix *m);

#endif
