/* What kernel/lanes.h asks for, in AVX-512. */
#ifndef BJ_KERNEL_AVX512_H
#define BJ_KERNEL_AVX512_H

#include <immintrin.h>

#define LANES 8
#define lanes_fma(a, b, c) ((lanes)_mm512_fmadd_pd(a, b, c))
#define lanes_sqrt(x) ((lanes)_mm512_sqrt_pd(x))
#define lanes_max _mm512_max_pd
#define lanes_min _mm512_min_pd
#define lanes_swap(x) _mm512_permute_pd(x, 0x55)

#endif
