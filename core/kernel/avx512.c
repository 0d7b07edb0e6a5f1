#include "kernel/kernels.h"

#ifdef __x86_64__
#include "kernel/avx512.h"

#define NARROWER bj_avx2_kernels

#include "kernel/lanes_accumulate.h"
#include "kernel/lanes_columns.h"
#include "kernel/lanes_diagonalize.h"
#include "kernel/lanes_multiply.h"
#include "kernel/lanes_shear.h"
#include "kernel/streams.h"

const bj_kernels bj_avx512_kernels = BJ_KERNEL_TABLE;
#endif
