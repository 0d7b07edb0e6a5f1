#include "checks.h"

#include <cblas.h>

const bj_method all_methods[4] = {BJ_AUTO, BJ_JACOBI, BJ_J_JACOBI, BJ_PRECONDITIONED};

bj_options options_for(bj_method method)
{
    bj_options options = bj_default_options();
    options.method = method;
    options.threads = 1;
    return options;
}

bj_result solve(const bj_problem *problem, const bj_options *options)
{
    bj_result result;
    bj_error error;
    if (bj_solve(problem, options, NULL, &result, &error))
        fail_msg("%s", error.detail);
    return result;
}

/* Writes M x, for M = A or its partner, and returns |M|_inf. */
static long double multiply(const bj_problem *problem, const double *m, const double *x,
                            long double *image)
{
    size_t n = problem->n;
    long double norm = m ? 0 : 1;
    for (size_t r = 0; r < n; r++) {
        long double sum = 0, size = 0;
        for (size_t c = 0; m && c < n; c++) {
            sum += (long double)m[r * n + c] * x[c];
            size += fabs(m[r * n + c]);
        }
        image[r] = m ? sum : problem->has_signature && r >= problem->signature ? -x[r] : x[r];
        norm = fmaxl(norm, size);
    }
    return norm;
}

static void assert_eigenpair(const bj_problem *problem, const bj_result *result, size_t k,
                             double limit, long double *left, long double *right)
{
    size_t n = problem->n;
    const double *x = result->eigenvectors + k * n;
    long double lambda = result->eigenvalues[k], residual = 0,
                norm = multiply(problem, problem->a, x, left);
    norm += fabsl(lambda) * multiply(problem, problem->b, x, right);
    double peak = x[cblas_idamax((int)n, x, 1)];
    for (size_t r = 0; r < n; r++)
        residual = fmaxl(residual, fabsl(left[r] - lambda * right[r]));
    assert_true(peak > 0);
    assert_at_most(residual, (limit * norm + 0x1p-1074L) * peak);

    for (size_t other = 0; other <= k; other++) {
        long double product = 0;
        for (size_t r = 0; r < n; r++)
            product += result->eigenvectors[other * n + r] * right[r];
        long double wanted = other < k ? 0 : problem->has_signature && lambda < 0 ? -1 : 1;
        assert_at_most(fabsl(product - wanted), limit);
    }
}

void assert_decomposes(const bj_problem *problem, const bj_result *result, double limit)
{
    size_t n = problem->n;
    long double *images = calloc(2 * n, sizeof *images);
    assert_true(result->converged);
    for (size_t k = 0; k < n; k++) {
        assert_true(k == 0 || result->eigenvalues[k - 1] <= result->eigenvalues[k]);
        assert_eigenpair(problem, result, k, limit, images, images + n);
    }
    if (result->error_bounds) {
        assert_at_most(result->residual, limit);
        assert_at_most(result->orthogonality, limit);
    }
    free(images);
}

void assert_bounds_hold(const bj_result *result, const exact_value *exact)
{
    for (size_t k = 0; k < result->n; k++)
        assert_at_most(distance_to(exact[k], result->eigenvalues[k]),
                       result->error_bounds[k] + exact[k].doubt);
}
