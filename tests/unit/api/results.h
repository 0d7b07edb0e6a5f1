/* Made-up results, and the documents that they become. */
#ifndef JACOBID_TESTS_UNIT_API_RESULTS_H
#define JACOBID_TESTS_UNIT_API_RESULTS_H

#include "api/payload/result.h"
#include "api/writer.h"

/* Of order 3, with eigenvalues -2, 0.5 and 8, and vectors whose entries count from 1 to 9. */
stored_result sample_result(void);

/* Appends the whole document, checking the size of each piece. */
bool write_document(api_payload *stored, const api_view *view, unsigned threads, api_buffer *out,
                    api_error *error);

#endif
