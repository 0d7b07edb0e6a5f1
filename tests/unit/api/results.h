/* A made-up result, and the documents that it becomes. */
#ifndef JACOBID_TESTS_UNIT_API_RESULTS_H
#define JACOBID_TESTS_UNIT_API_RESULTS_H

#include "api/result.h"
#include "api/writer.h"

/* Of order 3, with eigenvalues -2, 0.5 and 8, and vectors whose entries count from 1 to 9. It
 * borrows its arrays. */
bj_result sample_result(void);

/* Appends the whole document, checking the size of each piece. */
bool write_document(const api_stored_result *stored, const api_view *view, unsigned threads,
                    api_buffer *out, api_error *error);

#endif
