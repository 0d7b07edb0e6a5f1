#ifndef JACOBID_API_FORMATS_FILE_H
#define JACOBID_API_FORMATS_FILE_H

#include "api/formats/reading.h"

typedef enum file_format {
    FORMAT_JSON,
    FORMAT_MATRIX_MARKET,
    FORMAT_TEXT, /* Any other. */
    FORMAT_NPY,
    FORMAT_MAT,
    FORMAT_ARCHIVE, /* tar or zip, which .npz and .xlsx are too. */
} file_format;

/* Recognises a file by its content, and points `file` at it inflated and decoded. Formats that are
 * known but not read are refused by name. */
bool open_file(reading *r, span *file, file_format *format);

/* Whether looking inside means unpacking. */
bool is_packed(span file);

#endif
