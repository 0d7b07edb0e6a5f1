/* What kernel/lanes.h asks for, in AVX2. */
#ifndef BJ_KERNEL_AVX2_H
#define BJ_KERNEL_AVX2_H

#include <immintrin.h>

#define LANES 4
#define lanes_fma(a, b, c) ((lanes)_mm256_fmadd_pd(a, b, c))
#define lanes_sqrt(x) ((lanes)_mm256_sqrt_pd(x))
#define lanes_max _mm256_max_pd
#define lanes_min _mm256_min_pd
#define lanes_swap(x) _mm256_permute_pd(x, 0x5)

#endif
