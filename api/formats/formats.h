/* One reader for each format. Each fills in an empty `m`, or the error. */
#ifndef JACOBID_API_FORMATS_FORMATS_H
#define JACOBID_API_FORMATS_FORMATS_H

#include "api/formats/reading.h"
#include "api/json/scan.h"

/* A list of rows or of matrices, an object of `real` and `imag`, or one with a `format`. */
bool read_json_matrix(reading *r, json_text text, matrix *m);
bool read_json_rows(reading *r, json_text text, matrix *m);
bool read_json_complex_rows(reading *r, json_text real, json_text imaginary, matrix *m);
bool read_json_coordinates(reading *r, const json_members *members, matrix *m);

/* A data frame, and not a job or one of the forms above. */
bool is_json_frame(span text);
bool read_json_frame(reading *r, json_text text, matrix *m);

bool read_matrix_market(reading *r, span text, matrix *m);
bool read_npy(reading *r, span file, matrix *m);
bool read_mat(reading *r, span file, matrix *m);

/* Any text but JSON and Matrix Market. */
bool read_text(reading *r, span text, matrix *m);
bool read_table(reading *r, span text, matrix *m);

bool read_octave_text(reading *r, span text, matrix *m);

bool is_octave_text(span text);

/* Whether the first line is a Matrix Market banner. */
bool is_matrix_market(span text);

/* Whether the file starts as a MATLAB file of any version does. */
bool is_mat(span file);

/* Points `bytes` at their plain form, in scratch memory. */
bool decode_base64(reading *r, span *bytes);

#endif
