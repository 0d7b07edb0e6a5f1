/* Products in single precision, for corrections that need few digits. */
#ifndef BJ_MATRIX_SINGLE_H
#define BJ_MATRIX_SINGLE_H

#include "matrix/scalar.h"

/* C = A^T B, where A is depth by rows and B is depth by columns. All are packed by columns, with
 * BJ_PARTS floats for an entry. */
void bj_single_product(size_t rows, size_t columns, size_t depth, const float *a, const float *b,
                       float *c);

#endif
