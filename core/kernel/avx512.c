#include "kernel/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define lanes_fma _mm512_fmadd_pd
#define lanes_sqrt _mm512_sqrt_pd
#define lanes_max _mm512_max_pd
#define lanes_min _mm512_min_pd
#define lanes_swap(x) _mm512_permute_pd(x, 0x55)
#define NARROWER bj_avx2_kernels

#include "kernel/lanes_columns.h"
#include "kernel/lanes_diagonalize.h"
#include "kernel/lanes_multiply.h"
#include "kernel/streams.h"

const bj_kernels bj_avx512_kernels = BJ_KERNEL_TABLE;
#endif
