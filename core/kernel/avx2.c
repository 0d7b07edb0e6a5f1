#include "kernel/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define lanes_fma _mm256_fmadd_pd
#define lanes_sqrt _mm256_sqrt_pd
#define NARROWER bj_plain_kernels

#include "kernel/streams.h"
#ifdef BJ_COMPLEX_SCALARS
static void multiply(const bj_multiplication *product)
{
    bj_plain_kernels.multiply(product);
}

static void diagonalize(const bj_pivot_problem *pivot)
{
    bj_plain_kernels.diagonalize(pivot);
}
#else
#include "kernel/lanes_diagonalize.h"
#include "kernel/lanes_multiply.h"
#endif

const bj_kernels bj_avx2_kernels = BJ_KERNEL_TABLE;
#endif
