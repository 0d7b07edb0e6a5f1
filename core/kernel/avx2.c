#include "kernel/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define lanes_fma _mm256_fmadd_pd
#define lanes_sqrt _mm256_sqrt_pd
#define lanes_max _mm256_max_pd
#define lanes_min _mm256_min_pd
#define lanes_swap(x) _mm256_permute_pd(x, 0x5)
#define NARROWER bj_plain_kernels

#include "kernel/lanes_columns.h"
#include "kernel/lanes_diagonalize.h"
#include "kernel/lanes_multiply.h"
#include "kernel/streams.h"

const bj_kernels bj_avx2_kernels = BJ_KERNEL_TABLE;
#endif
