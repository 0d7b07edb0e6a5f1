/* The first step of parsing: finding the matrices and the other fields, wherever they were sent.
 * The matrices are only located, because a later field may say how to read them. */
#ifndef JACOBID_API_REQUEST_GATHER_H
#define JACOBID_API_REQUEST_GATHER_H

#include "api/formats/source.h"

typedef struct gathered {
    matrix_source a, b;
    bool has_options;
    json_t *fields; /* An object, which the caller provides. */
} gathered;

bool gather_upload(reading *r, const api_upload *upload, gathered *job);

/* Once the fields are applied: a `b_variable` without a `b` is in the matrix's own file. */
void gather_settle_b(reading *r, gathered *job);

#endif
