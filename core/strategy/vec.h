#ifndef BJ_STRATEGY_VEC_H
#define BJ_STRATEGY_VEC_H

#include <blockjacobi/strategy.h>

/* Where each block starts in a row of the matrix, and where each block column starts in its vec.
 * The entries after the last block are n and K. */
typedef struct {
    size_t blocks;
    size_t in_row[BJ_MAX_SEQUENCE_BLOCKS + 1];
    size_t in_vec[BJ_MAX_SEQUENCE_BLOCKS + 1];
} bj_vec_layout;

/* Entry `index`, from 0, of a block. */
typedef struct {
    size_t block;
    size_t index;
} bj_block_entry;

void bj_vec_layout_init(const size_t *partition, size_t blocks, bj_vec_layout *layout);

static inline size_t bj_vec_block_order(const bj_vec_layout *layout, size_t block)
{
    return layout->in_row[block + 1] - layout->in_row[block];
}

/* The place in the vec of the matrix entry in row `a` and column `b`, or of its mirror image. The
 * two must be in different blocks. */
size_t bj_vec_place(const bj_vec_layout *layout, bj_block_entry a, bj_block_entry b);

#endif
