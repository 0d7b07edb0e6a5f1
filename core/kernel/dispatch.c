

#include "kernel/kernels.h"
#include "matrix/blas.h"

/* From this many rows on, OpenBLAS gains more by packing its operands than it loses. */
enum {
    GEMM_ROWS = 80
};

const bj_kernels *bj_kernels_for(bj_instruction_set set)
{
    bj_instruction_set widest = bj_widest_instruction_set();
    if ((unsigned)set > widest)
        return NULL;
    switch (set == BJ_WIDEST_AVAILABLE ? widest : set) {
#ifdef __x86_64__
    case BJ_AVX512:
        return &bj_avx512_kernels;
    case BJ_AVX2:
        return &bj_avx2_kernels;
#endif
    default:
        return &bj_plain_kernels;
    }
}

static void multiply_by_gemm(const bj_multiplication *p)
{
    static const bj_op ops[2][2] = {{BJ_TRANSPOSED, BJ_ADJOINT}, {BJ_AS_IS, BJ_CONJUGATED}};
    bj_matrix left = {(bj_scalar *)p->left, p->rows, .stride = p->left_stride};
    bj_matrix out = {p->out, p->rows, p->columns, p->out_stride};
    for (int part = 0; part < 2 && p->right[part].depth; part++) {
        const bj_strided *right = &p->right[part];
        bj_scalar *data = (bj_scalar *)right->data;
        bool by_columns = right->down == 1 && right->across >= right->depth;
        bj_matrix stored = by_columns ? (bj_matrix){data, right->depth, p->columns, right->across}
                                      : (bj_matrix){data, p->columns, right->depth, right->down};
        left.columns = right->depth;
        bj_gemm(1, left, BJ_AS_IS, stored, ops[by_columns][right->conjugate], part || p->adds, out);
        left.data = bj_column(left, right->depth);
    }
}

void bj_multiply(const bj_kernels *kernels, const bj_multiplication *product)
{
    size_t threshold = kernels == &bj_plain_kernels ? 8 : GEMM_ROWS;
    if (product->rows >= threshold)
        multiply_by_gemm(product);
    else
        kernels->multiply(product);
}

void bj_apply_shear(const bj_kernels *kernels, const bj_shear *shear)
{
    if (kernels->shear && kernels->shear(shear))
        return;
    bj_strided as_is = {shear->right, shear->depth, 1, shear->depth, false};
    bj_strided adjoint = {shear->right, shear->depth, shear->columns, 1, true};
    bj_multiplication product = {
        .rows = shear->rows,
        .columns = shear->columns,
        .left = shear->left,
        .left_stride = shear->rows,
        .right = {shear->is_adjoint ? adjoint : as_is},
        .out = shear->out,
        .out_stride = shear->rows,
        .adds = true,
        .ahead = shear->ahead,
    };
    bj_multiply(kernels, &product);
}
