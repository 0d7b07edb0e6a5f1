/* Rounding level is judged entry by entry, against s_i s_j, where s_i is the scale of row and
 * column i. Judged against the norm, the small end of a graded matrix could be wholly unsymmetric
 * and still pass, and that is where its small eigenvalues come from. */
#include "api/request/symmetry.h"

#include <math.h>

#include "api/formats/pair_walk.h"
#include "api/text/number.h"

typedef struct asymmetry {
    size_t i, j; /* The worst entry, with i > j. */
    double relative;
    size_t count;
} asymmetry;

static bool is_symmetric(const matrix *m)
{
    size_t n = m->n;
    for (pair_walk at = {.n = n}; pair_walk_next(&at);)
        if (m->entries[at.i * n + at.j] != m->entries[at.j * n + at.i])
            return false;
    return true;
}

static double larger(double a, double b)
{
    return a > b ? a : b;
}

/* sqrt|a_ii| would do for a definite matrix. The second term stands in where the diagonal is
 * small, and is about d_i for a graded matrix D A D. */
static void find_scales(const matrix *m, double *scales, double *weights)
{
    size_t n = m->n;
    for (size_t i = 0; i < n; i++) {
        double largest = 0;
        for (size_t j = 0; j < n; j++)
            largest = larger(largest, fabs(m->entries[i * n + j]));
        weights[i] = largest > 0 ? 1 / sqrt(largest) : 0;
    }
    for (size_t i = 0; i < n; i++) {
        double coupling = 0;
        for (size_t j = 0; j < n; j++)
            coupling = larger(coupling, fabs(m->entries[i * n + j]) * weights[j]);
        scales[i] = larger(sqrt(fabs(m->entries[i * n + i])), fmin(coupling, 1 / weights[i]));
    }
}

static asymmetry measure(const matrix *m, const double *scales)
{
    size_t n = m->n;
    asymmetry worst = {0};
    for (pair_walk at = {.n = n}; pair_walk_next(&at);) {
        size_t i = at.i, j = at.j;
        double lower = m->entries[i * n + j], upper = m->entries[j * n + i];
        if (lower == upper)
            continue;
        double scale = larger(larger(fabs(lower), fabs(upper)), scales[i] * scales[j]);
        double relative = fabs(lower / scale - upper / scale);
        if (worst.count++ == 0 || relative > worst.relative)
            worst = (asymmetry){i, j, relative, worst.count};
    }
    return worst;
}

static void average(matrix *m)
{
    size_t n = m->n;
    for (pair_walk at = {.n = n}; pair_walk_next(&at);) {
        double *lower = &m->entries[at.i * n + at.j], *upper = &m->entries[at.j * n + at.i];
        if (*lower != *upper)
            *lower = *upper = *lower + (*upper - *lower) / 2;
    }
}

static bool refuse(reading *r, const matrix *m, asymmetry worst)
{
    char lower[NUMBER_ROOM], upper[NUMBER_ROOM];
    *number_format(m->entries[worst.i * m->n + worst.j], lower) = '\0';
    *number_format(m->entries[worst.j * m->n + worst.i], upper) = '\0';
    return reading_refuse(r, "not_symmetric",
                          "it is not symmetric: entry (%zu, %zu) is %s but entry (%zu, %zu) is %s, "
                          "the worst of the pairs that differ (%zu). To read only one half, set "
                          "triangle to lower or upper.",
                          worst.j + 1, worst.i + 1, upper, worst.i + 1, worst.j + 1, lower,
                          worst.count);
}

bool make_symmetric(reading *r, matrix *m)
{
    if (r->hints.triangle != BOTH_TRIANGLES) {
        matrix_mirror(m, r->hints.triangle);
        return true;
    }
    if (is_symmetric(m))
        return true;

    double *scales = reading_scratch(r, 2 * m->n * sizeof *scales);
    if (!scales)
        return false;
    find_scales(m, scales, scales + m->n);
    asymmetry worst = measure(m, scales);
    /* Enough for the inner products that formed the matrix, and for printing it to 15 digits. */
    if (worst.relative > 16 * (4 + sqrt((double)m->n)) * m->epsilon)
        return refuse(r, m, worst);
    average(m);
    return reading_warn(r,
                        "it was symmetric only up to rounding, so it was averaged with its "
                        "transpose. The largest relative difference was %.1e, at entry (%zu, %zu).",
                        worst.relative, worst.j + 1, worst.i + 1);
}
