/* From a file, through whatever it is packed in, to the reader of its format. */
#ifndef JACOBID_API_FORMATS_SOURCE_H
#define JACOBID_API_FORMATS_SOURCE_H

#include "api/formats/container.h"
#include "api/formats/file.h"
#include "api/json/scan.h"

/* Where a matrix is, before any field has said how to read it. */
typedef struct matrix_source {
    bool given;
    bool is_file; /* And not a value inside JSON. Both spans of `text` are then that file. */
    file_format format;
    json_text text;
    container members; /* Of an archive. */
    bool is_npz;
} matrix_source;

bool source_open(reading *r, span file, matrix_source *source);

/* Reads the matrix that `r->variable` names, or the only one. */
bool source_read(reading *r, const matrix_source *source, matrix *m);

#endif
