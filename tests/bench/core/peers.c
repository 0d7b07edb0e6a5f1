#include "peers.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>

#include "matrices.h"

bool peer_dsyevd(int n, double *a, double *values)
{
    return !LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, a, n, values);
}

bool peer_dsyev(int n, double *a, double *values)
{
    return !LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', n, a, n, values);
}

static bool factor(int n, double *a)
{
    int rank = 0, *rows = calloc((size_t)n, sizeof *rows);
    bool definite = rows && !LAPACKE_dpstrf(LAPACK_COL_MAJOR, 'L', n, a, n, rows, &rank, 0);
    free(rows);
    if (n > 1)
        LAPACKE_dlaset(LAPACK_COL_MAJOR, 'U', n - 1, n - 1, 0, 0, a + n, n);
    return definite;
}

static void square(int n, double scale, double *values)
{
    for (int k = 0; k < n; k++)
        values[k] = (scale * values[k]) * (scale * values[k]);
    LAPACKE_dlasrt('I', n, values);
}

bool peer_dgesvj(int n, double *a, double *values)
{
    double report[6] = {0}, unused = 0;
    bool solved = factor(n, a) && !LAPACKE_dgesvj(LAPACK_COL_MAJOR, 'L', 'U', 'N', n, n, a, n,
                                                  values, 0, &unused, 1, report);
    square(n, report[0], values);
    return solved;
}

bool peer_dgejsv(int n, double *a, double *values)
{
    double report[7] = {0}, *u = zero_matrix((size_t)n), *v = zero_matrix((size_t)n);
    int counts[3] = {0};
    bool solved = factor(n, a) && !LAPACKE_dgejsv(LAPACK_COL_MAJOR, 'F', 'U', 'N', 'N', 'N', 'N', n,
                                                  n, a, n, values, u, n, v, n, report, counts);
    square(n, solved ? report[0] / report[1] : 0, values);
    free(u);
    free(v);
    return solved;
}

bool peer_dgemm(int n, double *a, double *values)
{
    double *product = zero_matrix((size_t)n);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a, n, a, n, 0, product, n);
    values[0] = product[0];
    free(product);
    return true;
}
