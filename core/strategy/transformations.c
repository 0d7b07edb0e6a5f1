/* Random UBC transformations: the Q of a Gaussian matrix, with its columns in the order that
 * pivoted QR gives to its first n_i rows. */
#include <blockjacobi/operators.h>

#include <math.h>
#include <stdlib.h>

#include "matrix/real_lapack.h"
#include "strategy/check.h"
#include "strategy/one_thread.h"
#include "strategy/random.h"
#include "support/fail.h"

size_t bj_transformations_size(const size_t *partition, const bj_sequence *sequence)
{
    size_t size = 0;
    for (size_t step = 0; step < sequence->length; step++) {
        size_t order = partition[sequence->pairs[step].i] + partition[sequence->pairs[step].j];
        size += order * order;
    }
    return size;
}

static double gaussian(bj_random *random)
{
    double radius = (double)((bj_random_next(random) >> 11) + 1) * 0x1p-53;
    double turn = (double)(bj_random_next(random) >> 11) * 0x1p-53;
    return sqrt(-2 * log(radius)) * cos(2 * M_PI * turn);
}

/* It fails only if memory runs out. */
static bj_status draw(size_t n_i, size_t n_j, bj_random *random, double *u)
{
    size_t order = n_i + n_j;
    BJ_OWNED(bj_matrix) q = {0};
    BJ_SCOPED int *columns = bj_allocate_zeros(order, sizeof *columns);
    BJ_NEED(columns);
    BJ_TRY(bj_matrix_make(order, order, &q));
    for (size_t k = 0; k < order * order; k++)
        q.data[k] = gaussian(random);
    BJ_TRY(bj_orthogonalize_and_pivot(q, n_i, columns));
    for (size_t row = 0; row < order; row++)
        for (size_t column = 0; column < order; column++)
            u[row * order + column] = *bj_at(q, row, (size_t)columns[column] - 1);
    return BJ_OK;
}

bj_status bj_transformations_draw(const size_t *partition, const bj_sequence *sequence,
                                  uint64_t seed, double *transformations, bj_error *error)
{
    bj_status status = bj_partitioned_sequence_check(partition, sequence, error);
    int threads = bj_one_thread_begin();
    bj_random random = {seed};
    for (size_t step = 0; status == BJ_OK && step < sequence->length; step++) {
        size_t n_i = partition[sequence->pairs[step].i];
        size_t n_j = partition[sequence->pairs[step].j];
        if (draw(n_i, n_j, &random, transformations) != BJ_OK)
            status = bj_fail(error, BJ_OUT_OF_MEMORY, "no memory to draw a transformation");
        transformations += (n_i + n_j) * (n_i + n_j);
    }
    bj_one_thread_end(threads);
    return status;
}
