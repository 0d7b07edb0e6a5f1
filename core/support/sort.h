/* Orders as lists of indices: order[k] is the index of what comes k-th. */
#ifndef BJ_SUPPORT_SORT_H
#define BJ_SUPPORT_SORT_H

#include <stdint.h>

#include "support/fail.h"
#include "support/numbers.h"

/* Negative, zero or positive, as i comes before j, ties with it, or comes after it. */
typedef int bj_comparison_fn(size_t i, size_t j, const void *context);

/* Both are ascending and stable. */
void bj_sort(size_t n, bj_comparison_fn *compare, const void *context, uint32_t *order);
void bj_sort_by_key(size_t n, const bj_wide *keys, uint32_t *order);

/* Puts element order[k] in place k. */
bj_status bj_permute(size_t n, size_t size, const uint32_t *order, void *elements);

#endif
