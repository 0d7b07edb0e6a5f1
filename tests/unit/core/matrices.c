#include "matrices.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

double draw_uniform(bj_random *seed, double low, double high)
{
    return low + (high - low) * 0x1p-53 * (double)(bj_random_next(seed) >> 11);
}

size_t draw_size(bj_random *seed, size_t low, size_t high)
{
    return low + bj_random_next(seed) % (high - low + 1);
}

double *zero_matrix(size_t n)
{
    double *a = calloc(n * n + 1, sizeof *a);
    if (!a)
        abort();
    return a;
}

static double *mirrored(size_t n, double *a)
{
    for (size_t c = 0; c < n; c++)
        for (size_t r = 0; r < c; r++)
            a[r + c * n] = a[c + r * n];
    return a;
}

static double *square_noise(bj_random *seed, size_t n)
{
    double *a = zero_matrix(n);
    for (size_t k = 0; k < n * n; k++)
        a[k] = draw_uniform(seed, -sqrt(3), sqrt(3));
    return a;
}

double *noise_matrix(bj_random *seed, size_t n)
{
    return mirrored(n, square_noise(seed, n));
}

double *gram_matrix(bj_random *seed, size_t n)
{
    double *f = square_noise(seed, n), *a = zero_matrix(n);
    for (size_t k = 0; k < n; k++)
        a[k + k * n] = 10;
    int order = (int)n;
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, order, order, 1, f, order, 1, a, order);
    free(f);
    return mirrored(n, a);
}

double *matrix_with_spectrum(bj_random *seed, size_t n, const double *values)
{
    double *q = square_noise(seed, n), *scaled = zero_matrix(n), *a = zero_matrix(n);
    int order = (int)n;
    LAPACKE_dgeqrf(LAPACK_COL_MAJOR, order, order, q, order, scaled);
    LAPACKE_dorgqr(LAPACK_COL_MAJOR, order, order, order, q, order, scaled);
    for (size_t k = 0; k < n * n; k++)
        scaled[k] = q[k] * values[k / n];
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, order, order, order, 1, scaled, order, q,
                order, 0, a, order);
    free(q);
    free(scaled);
    return mirrored(n, a);
}

static double falling(size_t k, size_t n, double decades)
{
    return n > 1 ? pow(10, -decades * (double)k / (double)(n - 1)) : 1;
}

double *conditioned_matrix(bj_random *seed, size_t n, double decades, bool indefinite)
{
    double *values = zero_matrix(n);
    for (size_t k = 0; k < n; k++)
        values[k] = falling(k, n, decades) * (indefinite && draw_size(seed, 0, 1) ? -1 : 1);
    double *a = matrix_with_spectrum(seed, n, values);
    free(values);
    return a;
}

double *hilbert_matrix(size_t n)
{
    double *a = zero_matrix(n);
    for (size_t c = 0; c < n; c++)
        for (size_t r = 0; r < n; r++)
            a[r + c * n] = 1 / (double)(r + c + 1);
    return a;
}

double *grade(bj_random *seed, size_t n, double decades, double *h)
{
    double *d = zero_matrix(n);
    for (size_t k = 0; k < n; k++) {
        size_t place = draw_size(seed, 0, k);
        d[k] = d[place];
        d[place] = falling(k, n, decades / 2);
    }
    for (size_t c = 0; c < n; c++)
        for (size_t r = c; r < n; r++)
            h[r + c * n] = h[r + c * n] * d[r] * d[c];
    free(d);
    return mirrored(n, h);
}
