#include "peers.h"

#include <lapacke.h>
#include <stdlib.h>

#include "problems.h"

enum {
    COLUMNS = LAPACK_COL_MAJOR
};

bool peer_dsyevd(const peer_problem *p)
{
    return !LAPACKE_dsyevd(COLUMNS, 'V', 'L', p->n, p->a, p->n, p->values);
}

bool peer_dsyevd_values(const peer_problem *p)
{
    return !LAPACKE_dsyevd(COLUMNS, 'N', 'L', p->n, p->a, p->n, p->values);
}

bool peer_dsyevr_lowest_ten(const peer_problem *p)
{
    int n = p->n, found = 0, support[20];
    double *x = zeros(10 * (size_t)n);
    bool solved = !LAPACKE_dsyevr(COLUMNS, 'V', 'I', 'L', n, p->a, n, 0, 0, 1, 10, 0, &found,
                                  p->values, x, n, support);
    free(x);
    return solved && found == 10;
}

bool peer_dsygvd(const peer_problem *p)
{
    return !LAPACKE_dsygvd(COLUMNS, 1, 'V', 'L', p->n, p->a, p->n, p->b, p->n, p->values);
}

bool peer_zheevd(const peer_problem *p)
{
    return !LAPACKE_zheevd(COLUMNS, 'V', 'L', p->n, (void *)p->a, p->n, p->values);
}

bool peer_dgesdd(const peer_problem *p)
{
    int m = p->rows, n = p->n;
    double *u = zeros((size_t)m * (size_t)n), *v = zeros((size_t)n * (size_t)n);
    bool solved = !LAPACKE_dgesdd(COLUMNS, 'S', m, n, p->a, m, p->values, u, m, v, n);
    free(u);
    free(v);
    return solved;
}

bool peer_zgesdd(const peer_problem *p)
{
    int m = p->rows, n = p->n;
    void *u = zeros(2 * (size_t)m * (size_t)n), *v = zeros(2 * (size_t)n * (size_t)n);
    bool solved = !LAPACKE_zgesdd(COLUMNS, 'S', m, n, (void *)p->a, m, p->values, u, m, v, n);
    free(u);
    free(v);
    return solved;
}

bool peer_zgesvj(const peer_problem *p)
{
    int m = p->rows, n = p->n;
    double report[6] = {0};
    void *v = zeros(2 * (size_t)n * (size_t)n);
    bool solved =
        !LAPACKE_zgesvj(COLUMNS, 'G', 'U', 'V', m, n, (void *)p->a, m, p->values, 0, v, n, report);
    free(v);
    return solved;
}

static bool run_dgejsv(const peer_problem *p, char right_vectors)
{
    int m = p->rows, n = p->n, counts[3] = {0};
    double report[7] = {0}, *u = zeros((size_t)m * (size_t)n), *v = zeros((size_t)n * (size_t)n);
    bool solved = !LAPACKE_dgejsv(COLUMNS, 'F', 'U', right_vectors, 'N', 'N', 'N', m, n, p->a, m,
                                  p->values, u, m, v, n, report, counts);
    for (int k = 0; solved && k < n; k++)
        p->values[k] *= report[0] / report[1];
    free(u);
    free(v);
    return solved;
}

bool peer_dgejsv(const peer_problem *p)
{
    return run_dgejsv(p, 'V');
}

static bool factor(int n, double *a)
{
    int rank = 0, *rows = calloc((size_t)n, sizeof *rows);
    bool definite = rows && !LAPACKE_dpstrf(COLUMNS, 'L', n, a, n, rows, &rank, 0);
    free(rows);
    if (n > 1)
        LAPACKE_dlaset(COLUMNS, 'U', n - 1, n - 1, 0, 0, a + n, n);
    return definite;
}

static void square(int n, double scale, double *values)
{
    for (int k = 0; k < n; k++)
        values[k] = (scale * values[k]) * (scale * values[k]);
    LAPACKE_dlasrt('I', n, values);
}

bool peer_cholesky_dgesvj(const peer_problem *p)
{
    int n = p->n;
    double report[6] = {0}, unused = 0;
    bool solved = factor(n, p->a) && !LAPACKE_dgesvj(COLUMNS, 'L', 'U', 'N', n, n, p->a, n,
                                                     p->values, 0, &unused, 1, report);
    square(n, report[0], p->values);
    return solved;
}

bool peer_cholesky_dgejsv(const peer_problem *p)
{
    bool solved = factor(p->n, p->a) && run_dgejsv(p, 'N');
    square(p->n, 1, p->values);
    return solved;
}
