/* One row of a matrix in JSON: a list of numbers, with its brackets. */
#ifndef JACOBID_API_FORMATS_JSON_ROW_H
#define JACOBID_API_FORMATS_JSON_ROW_H

#include "api/json/scan.h"

/* By its commas, without reading the numbers. */
size_t json_row_length(span row);

/* Says that row i has `length` entries, which does not fit `shape`. */
void json_row_fail_length(reading *r, matrix_shape shape, size_t i, size_t length);

/* Reads row i into `entries`, which is the real or the imaginary part of its first entry. */
bool json_row_read(reading *r, json_text row, matrix_shape shape, size_t i, double *entries);

#endif
