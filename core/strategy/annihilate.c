/* A step changes the pivot's rows and columns only. Each row outside the pivot has n_i + n_j
 * entries in the pivot's columns, and these are multiplied by U, apart from all others. So an
 * annihilator is a permuted direct sum of copies of U' and a zero block, and is never formed: it is
 * applied to one vec, or to all K columns of an operator at once. */
#include <blockjacobi/operators.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "matrix/blas.h"
#include "strategy/check.h"
#include "strategy/one_thread.h"
#include "strategy/vec.h"
#include "support/fail.h"

/* K rows of `width` numbers, to be multiplied from the left. */
typedef struct {
    bj_vec_layout layout;
    double *rows;
    size_t width;
} operand;

static size_t pivot_order(const operand *x, bj_pair pair)
{
    return bj_vec_block_order(&x->layout, pair.i) + bj_vec_block_order(&x->layout, pair.j);
}

/* The row that stands for the matrix entry in row `outside` and in column `k` of the pivot. */
static double *row_of(const operand *x, bj_pair pair, bj_block_entry outside, size_t k)
{
    size_t n_i = bj_vec_block_order(&x->layout, pair.i);
    bj_block_entry inside =
        k < n_i ? (bj_block_entry){pair.i, k} : (bj_block_entry){pair.j, k - n_i};
    return x->rows + bj_vec_place(&x->layout, outside, inside) * x->width;
}

static void transform_row(const operand *x, bj_pair pair, const double *u, bj_block_entry outside,
                          double *scratch)
{
    size_t order = pivot_order(x, pair);
    size_t row_size = x->width * sizeof *scratch;
    double *product = scratch + order * x->width;
    for (size_t k = 0; k < order; k++)
        memcpy(scratch + k * x->width, row_of(x, pair, outside, k), row_size);
    /* A matrix that is stored by rows is its transpose by columns. */
    bj_gemm(1, bj_packed(scratch, x->width, order), BJ_AS_IS, bj_packed(u, order, order),
            BJ_TRANSPOSED, 0, bj_packed(product, x->width, order));
    for (size_t k = 0; k < order; k++)
        memcpy(row_of(x, pair, outside, k), product + k * x->width, row_size);
}

static bj_status check_orthogonal(const double *u, size_t order, size_t step, bj_error *error)
{
    for (size_t i = 0; i < order; i++) {
        for (size_t j = 0; j <= i; j++) {
            double product = bj_dot(order, u + i * order, u + j * order);
            if (!(fabs(product - (i == j)) <= BJ_ORTHOGONALITY_TOLERANCE))
                return bj_fail(error, BJ_INVALID_ARGUMENT,
                               "transformation %zu is not orthogonal: the product of its rows %zu "
                               "and %zu is %.12g, and must be %d to within %g",
                               step + 1, j + 1, i + 1, product, i == j, BJ_ORTHOGONALITY_TOLERANCE);
        }
    }
    return BJ_OK;
}

static bj_status annihilate(const operand *x, bj_pair pair, const double *u, size_t step,
                            bj_error *error)
{
    const bj_vec_layout *layout = &x->layout;
    bj_status status = check_orthogonal(u, pivot_order(x, pair), step, error);
    if (status != BJ_OK)
        return status;
    double *scratch = malloc(2 * pivot_order(x, pair) * x->width * sizeof *scratch);
    if (!scratch)
        return bj_fail(error, BJ_OUT_OF_MEMORY, "no memory to apply an annihilator");

    for (size_t block = 0; block < layout->blocks; block++)
        if (block != pair.i && block != pair.j)
            for (size_t index = 0; index < bj_vec_block_order(layout, block); index++)
                transform_row(x, pair, u, (bj_block_entry){block, index}, scratch);
    size_t pivot_size = bj_vec_block_order(layout, pair.i) * bj_vec_block_order(layout, pair.j);
    memset(row_of(x, pair, (bj_block_entry){pair.j, 0}, 0), 0,
           pivot_size * x->width * sizeof *x->rows);
    free(scratch);
    return BJ_OK;
}

static bj_status annihilate_in_turn(const operand *x, const bj_pair *pairs, size_t count,
                                    const double *u, bj_error *error)
{
    int threads = bj_one_thread_begin();
    bj_status status = BJ_OK;
    for (size_t step = 0; status == BJ_OK && step < count; step++) {
        size_t order = pivot_order(x, pairs[step]);
        status = annihilate(x, pairs[step], u, step, error);
        u += order * order;
    }
    bj_one_thread_end(threads);
    return status;
}

bj_status bj_annihilate(const size_t *partition, size_t blocks, bj_pair pair, const double *u,
                        double *vec, bj_error *error)
{
    bj_status status = bj_block_orders_check(partition, blocks, error);
    if (status != BJ_OK)
        return status;
    if (pair.i >= pair.j || pair.j >= blocks)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "[%zu, %zu] is not a pair i < j of %zu blocks",
                       (size_t)pair.i + 1, (size_t)pair.j + 1, blocks);
    operand x = {.rows = vec, .width = 1};
    bj_vec_layout_init(partition, blocks, &x.layout);
    return annihilate_in_turn(&x, &pair, 1, u, error);
}

bj_status bj_operator_form(const size_t *partition, const bj_sequence *sequence,
                           const double *transformations, double *matrix, bj_error *error)
{
    bj_status status = bj_partitioned_sequence_check(partition, sequence, error);
    if (status != BJ_OK)
        return status;
    size_t order = bj_vec_length(partition, sequence->blocks);
    status = bj_operator_order_check(order, error);
    if (status != BJ_OK)
        return status;

    for (size_t k = 0; k < order * order; k++)
        matrix[k] = k % (order + 1) == 0;
    operand x = {.rows = matrix, .width = order};
    bj_vec_layout_init(partition, sequence->blocks, &x.layout);
    return annihilate_in_turn(&x, sequence->pairs, sequence->length, transformations, error);
}
