#include <cblas.h>

#include "kernel/kernels.h"

/* From this many rows on, OpenBLAS gains more by packing its operands than it loses. */
enum {
    GEMM_ROWS = 80
};

bj_instruction_set bj_widest_instruction_set(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") ? BJ_AVX512 : BJ_AVX2;
#endif
    return BJ_PLAIN_C;
}

const char *bj_instruction_set_name(bj_instruction_set set)
{
    if (set == BJ_WIDEST_AVAILABLE)
        set = bj_widest_instruction_set();
    return set == BJ_AVX512 ? "avx512" : set == BJ_AVX2 ? "avx2" : "plain";
}

const char *bj_blas_core_name(void)
{
    return openblas_get_corename();
}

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
    const double *left = p->left;
    for (int part = 0; part < 2 && p->right[part].depth; part++) {
        const bj_view *right = &p->right[part];
        bool by_columns = right->down == 1 && right->across >= right->depth;
        cblas_dgemm(CblasColMajor, CblasNoTrans, by_columns ? CblasNoTrans : CblasTrans,
                    (int)p->rows, (int)p->columns, (int)right->depth, 1, left, (int)p->left_stride,
                    right->data, (int)(by_columns ? right->across : right->down), part, p->out,
                    (int)p->out_stride);
        left += right->depth * p->left_stride;
    }
}

void bj_multiply(const bj_kernels *kernels, const bj_multiplication *product)
{
    size_t threshold = kernels == &bj_plain_kernels ? 8 : GEMM_ROWS;
    if (product->rows >= threshold && !product->addend)
        multiply_by_gemm(product);
    else
        kernels->multiply(product);
}
