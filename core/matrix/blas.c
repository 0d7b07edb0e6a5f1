#include "matrix/blas.h"

#include <cblas.h>
#include <lapacke.h>

#include "support/blas_gate.h"

/* The routine's name for this scalar, and a factor as that routine takes it. */
#ifdef BJ_COMPLEX_SCALARS
#define ROUTINE(real, complex) complex
#define FACTOR(x) (&(bj_scalar){x})
#else
#define ROUTINE(real, complex) real
#define FACTOR(x) (x)
#endif

static CBLAS_TRANSPOSE flag(bj_op op)
{
    static const CBLAS_TRANSPOSE flags[] = {
        [BJ_AS_IS] = CblasNoTrans,
        [BJ_TRANSPOSED] = CblasTrans,
        [BJ_ADJOINT] = ROUTINE(CblasTrans, CblasConjTrans),
        [BJ_CONJUGATED] = ROUTINE(CblasNoTrans, CblasConjNoTrans),
    };
    return flags[op];
}

static inline size_t rows_of(bj_matrix a, bj_op op)
{
    return op == BJ_AS_IS || op == BJ_CONJUGATED ? a.rows : a.columns;
}

static inline size_t columns_of(bj_matrix a, bj_op op)
{
    return a.rows + a.columns - rows_of(a, op);
}

/* BLAS wants at least 1, even of an empty matrix. */
static int stride_of(bj_matrix a)
{
    return (int)bj_max(a.stride, 1);
}

void bj_gemm(double alpha, bj_matrix a, bj_op op_a, bj_matrix b, bj_op op_b, double beta,
             bj_matrix c)
{
    BJ_ENTER_BLAS;
    assert(rows_of(a, op_a) == c.rows && columns_of(b, op_b) == c.columns);
    assert(columns_of(a, op_a) == rows_of(b, op_b));
    ROUTINE(cblas_dgemm, cblas_zgemm)
    (CblasColMajor, flag(op_a), flag(op_b), (int)c.rows, (int)c.columns, (int)columns_of(a, op_a),
     FACTOR(alpha), a.data, stride_of(a), b.data, stride_of(b), FACTOR(beta), c.data, stride_of(c));
}

void bj_gemv(double alpha, bj_matrix a, bj_op op, const bj_scalar *x, size_t step, double beta,
             bj_scalar *y)
{
    BJ_ENTER_BLAS;
    ROUTINE(cblas_dgemv, cblas_zgemv)
    (CblasColMajor, flag(op), (int)a.rows, (int)a.columns, FACTOR(alpha), a.data, stride_of(a), x,
     (int)step, FACTOR(beta), y, 1);
}

void bj_subtract_outer_product(bj_matrix a, bj_matrix c)
{
    BJ_ENTER_BLAS;
    ROUTINE(cblas_dsyrk, cblas_zherk)
    (CblasColMajor, CblasLower, CblasNoTrans, (int)a.rows, (int)a.columns, -1, a.data, stride_of(a),
     1, c.data, stride_of(c));
}

void bj_upper_gram(bj_matrix a, bj_matrix c)
{
    BJ_ENTER_BLAS;
    ROUTINE(cblas_dsyrk, cblas_zherk)
    (CblasColMajor, CblasUpper, flag(BJ_ADJOINT), (int)a.columns, (int)a.rows, 1, a.data,
     stride_of(a), 0, c.data, stride_of(c));
}

void bj_trmm(bj_matrix upper, bj_op op, bj_matrix x)
{
    BJ_ENTER_BLAS;
    ROUTINE(cblas_dtrmm, cblas_ztrmm)
    (CblasColMajor, CblasRight, CblasUpper, flag(op), CblasNonUnit, (int)x.rows, (int)x.columns,
     FACTOR(1), upper.data, stride_of(upper), x.data, stride_of(x));
}

void bj_trsm(bj_side side, bj_matrix lower, bj_op op, bj_matrix x)
{
    BJ_ENTER_BLAS;
    ROUTINE(cblas_dtrsm, cblas_ztrsm)
    (CblasColMajor, side == BJ_LEFT ? CblasLeft : CblasRight, CblasLower, flag(op), CblasNonUnit,
     (int)x.rows, (int)x.columns, FACTOR(1), lower.data, stride_of(lower), x.data, stride_of(x));
}

void bj_add(size_t n, const bj_scalar *x, bj_scalar *y)
{
    cblas_daxpy((int)(n * BJ_PARTS), 1, (const double *)x, 1, (double *)y, 1);
}

void bj_axpby(size_t n, bj_scalar alpha, const bj_scalar *x, bj_scalar beta, bj_scalar *y)
{
    ROUTINE(cblas_daxpby, cblas_zaxpby)((int)n, FACTOR(alpha), x, 1, FACTOR(beta), y, 1);
}

bj_scalar bj_dot(size_t n, const bj_scalar *x, const bj_scalar *y)
{
#ifdef BJ_COMPLEX_SCALARS
    bj_scalar sum = 0;
    cblas_zdotc_sub((int)n, x, 1, y, 1, &sum);
    return sum;
#else
    return cblas_ddot((int)n, x, 1, y, 1);
#endif
}

double bj_norm(size_t n, const bj_scalar *x)
{
    return cblas_dnrm2((int)(n * BJ_PARTS), (const double *)x, 1);
}

double bj_sum_of_parts(size_t n, const bj_scalar *x)
{
    const double *parts = (const double *)x;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < n * BJ_PARTS; k++)
        sum += fabs(parts[k]);
    return sum;
}

void bj_rotate(size_t n, bj_scalar *x, bj_scalar *y, double c, double s)
{
    cblas_drot((int)(n * BJ_PARTS), (double *)x, 1, (double *)y, 1, c, s);
}

bj_scalar bj_make_reflector(size_t n, bj_scalar *x)
{
    bj_scalar tau = 0;
    (void)ROUTINE(LAPACKE_dlarfg_work, LAPACKE_zlarfg_work)((int)n, x, x + 1, 1, &tau);
    return tau;
}

void bj_factor_qr_panel(bj_matrix a, bj_scalar *tau, bj_scalar *work)
{
    BJ_ENTER_BLAS;
    (void)ROUTINE(LAPACKE_dgeqr2_work, LAPACKE_zgeqr2_work)(
        LAPACK_COL_MAJOR, (int)a.rows, (int)a.columns, a.data, stride_of(a), tau, work);
}

double bj_smallest_singular_value(bj_matrix a, bj_scalar *work)
{
    BJ_ENTER_BLAS;
    int n = (int)a.rows;
    double *values = (double *)work;
#ifdef BJ_COMPLEX_SCALARS
    int failed = LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', n, n, a.data, stride_of(a), values,
                                     NULL, 1, NULL, 1, work + 3 * n, 3 * n, values + n);
#else
    int failed = LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', n, n, a.data, stride_of(a), values,
                                     NULL, 1, NULL, 1, work + n, 5 * n);
#endif
    return failed ? NAN : values[n - 1];
}
