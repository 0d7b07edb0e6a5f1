#ifndef BJ_FACTOR_PIVOTED_QR_H
#define BJ_FACTOR_PIVOTED_QR_H

#include "factor/factor.h"

/* Factors T'T without forming it, for T = a diag(scales) with no column of `a` longer than 1: if
 * T P = Q R with column pivoting, then G is R'. */
bj_status bj_factor_gram(bj_matrix a, const bj_wide *scales, bj_factor *factor, bj_team *team);
size_t bj_gram_factor_memory(size_t rows, size_t columns);

#endif
