#include <math.h>
#include <stdlib.h>

#include <cblas.h>

#include "bench.h"

/* Replaces A by H A H, for a random reflector H. */
static void reflect(double *a, size_t n, unsigned short *generator)
{
    int order = (int)n;
    double *v = allocated(2 * n, sizeof *v);
    double *w = v + n;
    for (size_t k = 0; k < n; k++)
        v[k] = erand48(generator) - 0.5;
    cblas_dscal(order, 1 / cblas_dnrm2(order, v, 1), v, 1);
    cblas_dsymv(CblasRowMajor, CblasLower, order, 2, a, order, v, 1, 0, w, 1);
    cblas_daxpy(order, -cblas_ddot(order, v, 1, w, 1), v, 1, w, 1);
    cblas_dsyr2(CblasRowMajor, CblasLower, order, -1, v, 1, w, 1, a, order);
    free(v);
}

static double entry(matrix_kind kind, size_t n, size_t i, size_t j, double noise)
{
    switch (kind) {
    case GRADED:
        return (i == j ? 2 * sqrt((double)n) : noise) * pow(10, -10 * (double)(i + j) / (double)n);
    case CLUSTERED:
        return i == j ? (double)(i % 4 + 1) + 5e-7 * noise : 0;
    case LAPLACIAN:
        return 2.0 * (i == j) - (i == j + 1);
    default:
        return noise;
    }
}

double *matrix_of(matrix_kind kind, size_t n, unsigned seed)
{
    unsigned short generator[3] = {1, 2, (unsigned short)seed};
    double *a = allocated(n * n, sizeof *a);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            a[i * n + j] = entry(kind, n, i, j, 2 * erand48(generator) - 1);
    for (size_t k = 0; kind == CLUSTERED && k < n; k++)
        reflect(a, n, generator);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            a[j * n + i] = a[i * n + j];
    return a;
}
