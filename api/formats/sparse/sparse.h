/* Sparse matrices as text. */
#ifndef JACOBID_API_FORMATS_SPARSE_SPARSE_H
#define JACOBID_API_FORMATS_SPARSE_SPARSE_H

#include "api/formats/reading.h"

/* Rutherford-Boeing too. */
bool is_harwell_boeing(span text);
bool read_harwell_boeing(reading *r, span text, matrix *m);

bool is_nastran(span text);
bool read_nastran(reading *r, span text, matrix *m);

/* In text or binary. */
bool is_nastran_op4(span file);

/* Only all of the text can tell triplets from a table. If it is no list of them, `*is_list` is
 * false and nothing is read or refused. */
bool read_triplets(reading *r, span text, bool *is_list, matrix *m);

#endif
