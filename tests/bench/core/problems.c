#include "problems.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "matrices.h"

double *zeros(size_t count)
{
    double *x = calloc(count + 1, sizeof *x);
    if (!x)
        abort();
    return x;
}

size_t problem_size(const problem *p)
{
    return p->rows * p->columns * (p->is_complex ? 2 : 1);
}

static void dense(bj_random *seed, problem *p)
{
    p->a = gram_matrix(seed, p->rows);
}

static void graded(bj_random *seed, problem *p)
{
    p->a = grade(seed, p->rows, 40, conditioned_matrix(seed, p->rows, 1, false));
}

static void graded_indefinite(bj_random *seed, problem *p)
{
    p->a = grade(seed, p->rows, 40, conditioned_matrix(seed, p->rows, 1, true));
}

static void ill_conditioned(bj_random *seed, problem *p)
{
    p->a = conditioned_matrix(seed, p->rows, 14, false);
}

static void pair(bj_random *seed, problem *p)
{
    dense(seed, p);
    double *values = zeros(p->rows);
    for (size_t k = 0; k < p->rows; k++)
        values[k] = draw_uniform(seed, 1, 30);
    p->b = matrix_with_spectrum(seed, p->rows, values);
    free(values);
}

/* Every second degree of freedom has no mass, like the rotations of a beam. */
static void lumped(bj_random *seed, problem *p)
{
    dense(seed, p);
    p->b = zero_matrix(p->rows);
    for (size_t k = 0; k < p->rows; k += 2)
        p->b[k + k * p->rows] = draw_uniform(seed, 1, 30);
}

static void noise(bj_random *seed, problem *p)
{
    size_t size = problem_size(p);
    p->a = zeros(size);
    for (size_t k = 0; k < size; k++)
        p->a[k] = draw_uniform(seed, -1, 1);
}

static void tall(bj_random *seed, problem *p)
{
    p->rows *= 10;
    p->columns /= 5;
    noise(seed, p);
}

static void hermitian(bj_random *seed, problem *p)
{
    size_t n = p->rows;
    noise(seed, p);
    for (size_t c = 0; c < n; c++)
        for (size_t r = 0; r <= c; r++) {
            double *upper = &p->a[2 * (r + c * n)], *lower = &p->a[2 * (c + r * n)];
            upper[0] = lower[0];
            upper[1] = r == c ? 0 : -lower[1];
        }
}

/* A ring with three random chords a node. Whole weights make it exactly singular. */
static void laplacian(bj_random *seed, problem *p)
{
    size_t n = p->rows;
    p->a = zero_matrix(n);
    for (size_t edge = 0; edge < 4 * n; edge++) {
        size_t from = edge % n, to = edge < n ? (from + 1) % n : draw_size(seed, 0, n - 1);
        double weight = (double)draw_size(seed, 1, 100);
        p->a[from + from * n] += weight;
        p->a[to + to * n] += weight;
        p->a[from + to * n] -= weight;
        p->a[to + from * n] -= weight;
    }
}

/* Fills in a unit lower triangle of whole numbers down to -spread, and returns its condition. */
static double draw_triangle(bj_random seed, size_t n, double spread, double *l)
{
    for (size_t c = 0; c < n; c++)
        for (size_t r = c; r < n; r++)
            l[r + c * n] = r == c ? 1 : -round(spread * draw_uniform(&seed, 0, 1));
    double *copy = memcpy(zero_matrix(n), l, n * n * sizeof *l), *sigma = zeros(n);
    int order = (int)n;
    LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', order, order, copy, order, sigma, NULL, 1, NULL, 1);
    double condition = sigma[0] / sigma[n - 1];
    free(copy);
    free(sigma);
    return condition;
}

/* L L' in whole numbers, with a condition just above 10^decades. */
static double *exact_factor(bj_random *seed, size_t n, double decades)
{
    bj_random own = {bj_random_next(seed)};
    double *l = zero_matrix(n), *a = zero_matrix(n), spread = 0.5;
    while (draw_triangle(own, n, spread, l) < pow(10, decades / 2))
        spread *= 1.002;
    int order = (int)n;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, order, order, order, 1, l, order, l, order,
                0, a, order);
    free(l);
    return a;
}

static size_t divisor_up_to(size_t n, double limit)
{
    size_t divisor = (size_t)(limit + 1e-6);
    while (n % divisor)
        divisor--;
    return divisor;
}

/* Of condition 1e40, and above 1e30 with a unit diagonal. Rounding an entry would destroy that. */
static void kronecker(bj_random *seed, problem *p)
{
    size_t n = p->rows, first = divisor_up_to(n, cbrt((double)n)), rest = n / first;
    size_t second = divisor_up_to(rest, sqrt((double)rest));
    const size_t orders[] = {first, second, rest / second};
    bool exact = first > 1 && second > 1;
    p->a = zero_matrix(n);
    for (size_t k = 0; k < n * n; k++)
        p->a[k] = 1;
    for (size_t f = 0, step = 1; exact && f < 3; step *= orders[f++]) {
        size_t m = orders[f];
        double *factor = exact_factor(seed, m, 40.0 / 3);
        for (size_t k = 0; k < n * n; k++) {
            p->a[k] *= factor[k % n / step % m + k / n / step % m * m];
            exact &= fabs(p->a[k]) < 0x1p53;
        }
        free(factor);
    }
    if (!exact) {
        (void)fputs("condition 1e40 needs an order with three factors of about 4 or more\n",
                    stderr);
        exit(2);
    }
}

const problem *problem_named(const char *name, size_t n)
{
    static struct {
        const char *name;
        void (*make)(bj_random *seed, problem *p);
        problem made;
    } families[] = {
        {"dense", dense, {0}},
        {"graded", graded, {0}},
        {"graded-indefinite", graded_indefinite, {0}},
        {"1e14", ill_conditioned, {0}},
        {"1e40", kronecker, {0}},
        {"laplacian", laplacian, {0}},
        {"pair", pair, {0}},
        {"lumped", lumped, {0}},
        {"hermitian", hermitian, {.is_complex = true}},
        {"square", noise, {.is_svd = true}},
        {"tall", tall, {.is_svd = true}},
        {"complex-square", noise, {.is_complex = true, .is_svd = true}},
    };
    for (size_t k = 0; k < sizeof families / sizeof *families; k++) {
        problem *p = &families[k].made;
        if (strcmp(name, families[k].name) != 0)
            continue;
        if (!p->a) {
            p->rows = p->columns = n;
            families[k].make(&(bj_random){1}, p);
        }
        return p;
    }
    return NULL;
}
