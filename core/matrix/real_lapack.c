#include "matrix/real_lapack.h"

#include <string.h>

#include <cblas.h>
#include <lapacke.h>

#include <blockjacobi/solve.h>

#include "support/blas_gate.h"

const char *bj_blas_core_name(void)
{
    return openblas_get_corename();
}

void bj_single_gemm(size_t rows, size_t columns, size_t depth, const float *a, const float *b,
                    size_t b_stride, float *c)
{
    BJ_ENTER_BLAS;
    cblas_sgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int)rows, (int)columns, (int)depth, 1,
                a, (int)rows, b, (int)b_stride, 0, c, (int)rows);
}

bool bj_solve_tridiagonal(double *diagonal, double *below, bj_matrix vectors, double *work,
                          int *indices)
{
    BJ_ENTER_BLAS;
    int n = (int)vectors.rows;
    return LAPACKE_dstedc_work(LAPACK_COL_MAJOR, 'I', n, diagonal, below, vectors.data,
                               (int)vectors.stride, work, n * n + 4 * n + 1, indices,
                               5 * n + 3) == 0;
}

bj_status bj_solve_tridiagonal_part(const double *diagonal, const double *below, size_t first,
                                    double *values, bj_matrix vectors)
{
    size_t n = vectors.rows;
    BJ_SCOPED double *work = bj_allocate_zeros(20 * n, sizeof *work);
    BJ_SCOPED int *indices = bj_allocate(12 * n, sizeof *indices);
    BJ_NEED(work && indices);
    memcpy(work, diagonal, n * sizeof *work);
    memcpy(work + n, below, (n - 1) * sizeof *work);
    int order = (int)n, count = (int)vectors.columns, found = 0, relative = 0;
    int failed = LAPACKE_dstemr_work(LAPACK_COL_MAJOR, 'V', 'I', order, work, work + n, 0, 0,
                                     (int)first + 1, (int)first + count, &found, values,
                                     vectors.data, (int)vectors.stride, count, indices, &relative,
                                     work + 2 * n, 18 * order, indices + 2 * n, 10 * order);
    return failed || found != count ? BJ_NUMERICAL_FAILURE : BJ_OK;
}

static bj_status status_of(lapack_int info)
{
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return BJ_OUT_OF_MEMORY;
    return info == 0 ? BJ_OK : BJ_NUMERICAL_FAILURE;
}

static void copy(bj_matrix from, bj_matrix to)
{
    (void)LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'A', (int)from.rows, (int)from.columns, from.data,
                              (int)from.stride, to.data, (int)to.stride);
}

bj_status bj_norm_and_radius(bj_matrix a, double *norm, double *radius)
{
    BJ_ENTER_BLAS;
    int n = (int)a.rows;
    BJ_OWNED(bj_matrix) work = {0};
    BJ_TRY(bj_matrix_make(a.rows, a.rows + 2, &work));
    double *values = bj_column(work, a.rows), *imaginary = bj_column(work, a.rows + 1);
    copy(a, work);
    BJ_TRY(status_of(
        LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', n, n, work.data, n, values, NULL, 1, NULL, 1)));
    *norm = values[0];

    copy(a, work);
    BJ_TRY(status_of(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, work.data, n, values, imaginary,
                                   NULL, 1, NULL, 1)));
    *radius = 0;
    for (size_t k = 0; k < a.rows; k++)
        *radius = fmax(*radius, hypot(values[k], imaginary[k]));
    return BJ_OK;
}

bj_status bj_orthogonalize_and_pivot(bj_matrix a, size_t leading, int *order)
{
    BJ_ENTER_BLAS;
    int n = (int)a.rows, stride = (int)a.stride;
    BJ_OWNED(bj_matrix) work = {0};
    BJ_TRY(bj_matrix_make(a.rows, a.rows + 1, &work));
    double *tau = bj_column(work, a.rows);
    BJ_TRY(status_of(LAPACKE_dgeqrf(LAPACK_COL_MAJOR, n, n, a.data, stride, tau)));
    BJ_TRY(status_of(LAPACKE_dorgqr(LAPACK_COL_MAJOR, n, n, n, a.data, stride, tau)));
    copy(bj_rows(a, 0, leading), work);
    return status_of(LAPACKE_dgeqp3(LAPACK_COL_MAJOR, (int)leading, n, work.data, n, order, tau));
}
