#ifndef BJ_STRATEGY_CHECK_H
#define BJ_STRATEGY_CHECK_H

#include <blockjacobi/strategy.h>

/* Checks the number of blocks, that each order is positive, and that their sum is in range. */
bj_status bj_block_orders_check(const size_t *partition, size_t blocks, bj_error *error);

/* Checks that `permutation` names each of at most BJ_MAX_SEQUENCE_BLOCKS blocks once. */
bj_status bj_permutation_check(const uint32_t *permutation, size_t count, size_t blocks,
                               bj_error *error);

bj_status bj_partitioned_sequence_check(const size_t *partition, const bj_sequence *sequence,
                                        bj_error *error);

bj_status bj_operator_order_check(size_t order, bj_error *error);

#endif
