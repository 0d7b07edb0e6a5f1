/* Excel's .xlsx. A sheet is written out as a table with tabs, a line for each row, so that titles,
 * labels and triangles are found as in any table, and a refusal's line and column are the sheet's.
 *
 *   workbook.c  finds the sheets, and reads the one that is chosen
 *   shared.c    what cells refer to: the strings, and which styles show a date
 *   sheet.c     writes a sheet as text */
#ifndef JACOBID_API_FORMATS_WORKBOOK_WORKBOOK_H
#define JACOBID_API_FORMATS_WORKBOOK_WORKBOOK_H

#include "api/formats/container.h"

typedef struct workbook {
    span strings;     /* One after the other, */
    span string_ends; /* and a size_t for each. */
    span date_styles; /* A byte for each style of cell. */
    bool counts_from_1904, awaits_calculation;

    /* What writing sheets has found. */
    size_t written;
    size_t numbers;         /* In the last one, the cells that are or resemble one. */
    bool has_comma_numbers; /* Text such as 1,5, whose decimal mark is open. */
} workbook;

bool workbook_read_strings(reading *r, const candidate *part, workbook *book);
bool workbook_read_styles(reading *r, const candidate *part, workbook *book);

/* False if there is no such string. */
bool workbook_string(const workbook *book, size_t index, span *text);

bool workbook_write_sheet(reading *r, workbook *book, const candidate *part, span *table);

#endif
