#include "matrix/single.h"

#include <cblas.h>

#include "support/blas_gate.h"

void bj_single_product(size_t rows, size_t columns, size_t depth, const float *a, const float *b,
                       float *c)
{
    BJ_ENTER_BLAS;
    int m = (int)rows, n = (int)columns, k = (int)depth;
#ifdef BJ_COMPLEX_SCALARS
    cblas_cgemm(CblasColMajor, CblasTrans, CblasNoTrans, m, n, k, (float[]){1, 0}, a, k, b, k,
                (float[]){0, 0}, c, m);
#else
    cblas_sgemm(CblasColMajor, CblasTrans, CblasNoTrans, m, n, k, 1, a, k, b, k, 0, c, m);
#endif
}
