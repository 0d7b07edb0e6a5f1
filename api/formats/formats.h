/* One reader for each format. Each fills in an empty `m`, or the error. */
#ifndef JACOBID_API_FORMATS_FORMATS_H
#define JACOBID_API_FORMATS_FORMATS_H

#include "api/formats/reading.h"
#include "api/json/scan.h"

typedef enum file_format {
    FORMAT_JSON,
    FORMAT_MATRIX_MARKET,
    FORMAT_NPY,
    FORMAT_TABLE,
} file_format;

/* Recognises a file by its content, and points `file` at it inflated and decoded. Formats that are
 * known but not read are refused by name. */
bool open_file(reading *r, span *file, file_format *format);

/* Reads a file that was opened, unless it is JSON, which may itself hold files. */
bool read_matrix(reading *r, span file, file_format format, matrix *m);

/* A list of rows or of matrices, an object of `real` and `imag`, or one with a `format`. */
bool read_json_matrix(reading *r, json_text text, matrix *m);
bool read_json_rows(reading *r, json_text text, matrix *m);
bool read_json_complex_rows(reading *r, json_text real, json_text imaginary, matrix *m);
bool read_json_coordinates(reading *r, const json_members *members, matrix *m);

bool read_matrix_market(reading *r, span text, matrix *m);
bool read_npy(reading *r, span file, matrix *m);
bool read_table(reading *r, span text, matrix *m);

/* Whether the first line is a Matrix Market banner. */
bool is_matrix_market(span text);

/* Each points `bytes` at their plain form, in scratch memory. */
bool inflate_bytes(reading *r, span *bytes);
bool decode_base64(reading *r, span *bytes);

#endif
