/* A'B, with single precision for the columns that need few digits. */
#ifndef BJ_MATRIX_MIXED_H
#define BJ_MATRIX_MIXED_H

#include "matrix/view.h"
#include "support/team.h"

/* A rough column errs as a sum in single precision does, with two more roundings for each term, and
 * with the entries of A below this, or of the column below this times its largest, left out. */
#define BJ_ROUGH_CUTOFF 0x1p-59

/* No entry of A may be above this if any column is rough. */
#define BJ_ROUGH_TOP 0x1p20

/* With `lower_only`, C is left unset above the diagonal. */
bj_status bj_multiply_mixed(bj_matrix a, bj_matrix b, const bool *may_be_rough, bool lower_only,
                            bj_matrix c, bj_team *team);
size_t bj_mixed_product_memory(size_t depth, size_t columns, const bj_team *team);

#endif
