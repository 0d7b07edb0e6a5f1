/* The first step of parsing: finding the matrices and the other fields, wherever they were sent.
 * The matrices are only located, because a later field may say how to read them. */
#ifndef JACOBID_API_REQUEST_GATHER_H
#define JACOBID_API_REQUEST_GATHER_H

#include "api/formats/formats.h"

typedef struct matrix_source {
    bool given;
    file_format format;
    json_text text; /* For a whole file, both spans are that file. */
} matrix_source;

typedef struct gathered {
    matrix_source a, b;
    bool has_options;
    json_t *fields; /* An object, which the caller provides. */
} gathered;

bool gather_upload(reading *r, const api_upload *upload, gathered *job);

#endif
