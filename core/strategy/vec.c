#include "strategy/vec.h"

#include <string.h>

#include <blockjacobi/operators.h>

void bj_vec_layout_init(const size_t *partition, size_t blocks, bj_vec_layout *layout)
{
    layout->blocks = blocks;
    layout->in_row[0] = layout->in_vec[0] = 0;
    for (size_t j = 0; j < blocks; j++) {
        layout->in_row[j + 1] = layout->in_row[j] + partition[j];
        layout->in_vec[j + 1] = layout->in_vec[j] + layout->in_row[j] * partition[j];
    }
}

size_t bj_vec_place(const bj_vec_layout *layout, bj_block_entry a, bj_block_entry b)
{
    bj_block_entry row = a.block < b.block ? a : b;
    bj_block_entry column = a.block < b.block ? b : a;
    return layout->in_vec[column.block] +
           layout->in_row[row.block] * bj_vec_block_order(layout, column.block) +
           column.index * bj_vec_block_order(layout, row.block) + row.index;
}

size_t bj_vec_length(const size_t *partition, size_t blocks)
{
    size_t above = 0;
    size_t length = 0;
    for (size_t j = 0; j < blocks; above += partition[j++])
        length += above * partition[j];
    return length;
}

static size_t order_of(const size_t *partition, size_t blocks)
{
    size_t n = 0;
    for (size_t block = 0; block < blocks; block++)
        n += partition[block];
    return n;
}

void bj_vec(const size_t *partition, size_t blocks, const double *a, double *vec)
{
    size_t n = order_of(partition, blocks);
    for (size_t j = 0, left = 0; j < blocks; left += partition[j++])
        for (size_t i = 0, top = 0; i < j; top += partition[i++])
            for (size_t column = left; column < left + partition[j]; column++)
                for (size_t row = top; row < top + partition[i]; row++)
                    *vec++ = a[row * n + column];
}

void bj_vec_inverse(const size_t *partition, size_t blocks, const double *vec, double *a)
{
    size_t n = order_of(partition, blocks);
    memset(a, 0, n * n * sizeof *a);
    for (size_t j = 0, left = 0; j < blocks; left += partition[j++])
        for (size_t i = 0, top = 0; i < j; top += partition[i++])
            for (size_t column = left; column < left + partition[j]; column++)
                for (size_t row = top; row < top + partition[i]; row++)
                    a[row * n + column] = a[column * n + row] = *vec++;
}
