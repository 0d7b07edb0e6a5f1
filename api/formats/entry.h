/* One entry as a program prints it or a person types it: a number, a fraction, or a complex number.
 * Nothing else is evaluated. */
#ifndef JACOBID_API_FORMATS_ENTRY_H
#define JACOBID_API_FORMATS_ENTRY_H

#include "api/text/span.h"

typedef struct entry {
    double parts[2]; /* They may come out infinite. */
    bool is_complex;
} entry;

typedef enum entry_style {
    ENTRY_CELL,  /* In a table, where "i" is a label, "(5)" may be negative and "(1,2)" is complex.
                  */
    ENTRY_TIGHT, /* In MATLAB's brackets, where "1 +2i" is two entries. */
    ENTRY_LOOSE, /* In nested lists, where it is one. */
    ENTRY_LATEX,
} entry_style;

/* Takes one off the front of `text`, or leaves that as it is. */
bool entry_take(span *text, entry_style style, entry *found);

/* Whether all of `text` is one. */
bool entry_read(span text, entry_style style, entry *found);

/* The double nearest to the decimal that `value` prints as, times ten to the power. */
double shift_decimal_point(double value, long places);

/* Whether `text` starts with the mark that stands for entries which a display left out. */
bool starts_with_ellipsis(span text);

#define CUT_SHORT "the display was cut short. Print all of the matrix, or save it to a file."

#endif
