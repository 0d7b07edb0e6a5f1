/* Numbers as Fortran, spreadsheets and people write them. */
#ifndef JACOBID_API_FORMATS_SPELLED_NUMBER_H
#define JACOBID_API_FORMATS_SPELLED_NUMBER_H

#include "api/text/span.h"

/* Both read all of `text` or fail. They take a plus sign, a typographic minus and a D exponent, and
 * the value may come out infinite. */

/* With a decimal point. An exponent of three digits may lack its letter, as in 0.1-100. */
bool read_fortran_number(span text, double *value);

/* With `decimal`, a point or a comma, as the decimal mark. The other of the two, an apostrophe or a
 * space may separate thousands. */
bool read_local_number(span text, char decimal, double *value);

#endif
