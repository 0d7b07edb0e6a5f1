/* The faults that no field shows on its own. */
#ifndef JACOBID_API_REQUEST_FIT_H
#define JACOBID_API_REQUEST_FIT_H

#include "api/formats/reading.h"

/* Whether the fields go together. This comes before the matrices are read, which may take long. */
bool check_fields_agree(const api_request *request, const reading_hints *hints, bool has_b,
                        api_error *error);

/* Whether they suit the matrices' shapes. */
bool check_fields_fit(const api_request *request, api_error *error);

#endif
