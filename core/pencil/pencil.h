/* Every problem as a pencil N x = mu C x with a positive definite C (step 1 of docs/bounds.md).
 *
 * C = p A + q B. If p is 0, then C is B, N is A, and lambda = mu. Else p is 1 or -1, N is B, and
 * lambda = (1 / mu - q) / p, so that mu = 0 is an infinite eigenvalue.
 *
 * Vectors are held as E x, where the powers of two in E bring the diagonal of C to about 1. */
#ifndef BJ_PENCIL_PENCIL_H
#define BJ_PENCIL_PENCIL_H

#include "matrix/balance.h"
#include "pencil/table.h"

/* An operand's largest weight. None is more than 2^1070 times smaller. */
#define BJ_TOP_WEIGHT 0x1p500

/* A or B. In the pencil's coordinates it is W H W, with W = unit diag(weights), and with
 * H = diag(scale) (matrix + low) diag(scale) up to `error`. */
typedef struct bj_operand {
    bj_matrix matrix; /* The given one; without data, the identity. */
    bj_balance balance;
    double *scale, *weights;
    bj_wide unit;
    bool is_graded; /* Its weights are not all the same. */

    /* Only for the Gram matrix of a table. Then the operand owns `matrix` and `low`. */
    const bj_table *table;
    bj_matrix low;
    double error; /* Of H, in the 2-norm. */
} bj_operand;

typedef struct bj_pencil {
    size_t n;
    bj_operand a, b;
    bj_wide p, q;   /* q has at most 53 bits. */
    int *exponents; /* Of the inverse of E. */
    bool has_signature;
    size_t signature;
} bj_pencil;

/* The pencil with C = B, which must be chosen anew unless B has no data. On failure free it too. */
bj_status bj_pencil_make(bj_matrix a, bj_matrix b, const bj_team *team, bj_pencil *pencil);

/* The pencil (T'T, I). The Gram matrix is formed with so many slices. */
bj_status bj_pencil_of_table(const bj_table *table, uint8_t slices, bj_team *team,
                             bj_pencil *pencil);

void bj_pencil_free(bj_pencil *pencil);

/* Makes p A + q B the pencil's C. Entries on its diagonal that are not positive get any scale. */
void bj_pencil_choose(bj_pencil *pencil, bj_wide p, bj_wide q);

/* The nullity of p A + q B, or more with a chance of about 2^-44. */
bj_status bj_pencil_nullity(const bj_pencil *pencil, bj_wide p, bj_wide q, bj_team *team,
                            size_t *nullity);

/* Whether it is a standard problem on a given matrix that is diagonal. */
bool bj_is_plainly_diagonal(const bj_pencil *pencil);

static inline bool bj_is_standard(const bj_pencil *pencil)
{
    return !pencil->b.matrix.data;
}

static inline bool bj_is_reciprocal(const bj_pencil *pencil)
{
    return pencil->p != 0;
}

static inline const bj_operand *bj_numerator(const bj_pencil *pencil)
{
    return bj_is_reciprocal(pencil) ? &pencil->b : &pencil->a;
}

static inline bj_wide bj_weight(const bj_operand *operand, size_t row)
{
    return operand->unit * operand->weights[row];
}

#endif
