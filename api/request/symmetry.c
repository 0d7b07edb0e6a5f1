/* Rounding level is judged entry by entry, against s_i s_j, where s_i is the scale of row and
 * column i. Judged against the norm, the small end of a graded matrix could be wholly unsymmetric
 * and still pass, and that is where its small eigenvalues come from. */
#include "api/request/symmetry.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "api/pair_walk.h"
#include "api/text/number.h"

/* Seven digits, of which the last is in doubt. */
#define SINGLE_TEXT_LEVEL 2e-6

#define ENTRY_ROOM (2 * NUMBER_ROOM + 2)

/* One member, and the symmetry that it should have. */
typedef struct square {
    double *entries;
    size_t n, width;
    api_symmetry symmetry;
} square;

typedef struct asymmetry {
    size_t i, j; /* The worst entry, with i >= j. */
    double relative;
    size_t count;
} asymmetry;

static double *entry(square a, size_t i, size_t j)
{
    return a.entries + (i * a.n + j) * a.width;
}

static inline bool is_mirrored(square a, size_t i, size_t j)
{
    const double *lower = entry(a, i, j), *upper = entry(a, j, i);
    return lower[0] == mirror_image(upper[0], 0, a.symmetry) &&
           (a.width == 1 || lower[1] == mirror_image(upper[1], 1, a.symmetry));
}

static bool is_exact(square a)
{
    for (size_t i = 0; i < a.n; i++)
        if (!is_mirrored(a, i, i))
            return false;
    for (pair_walk at = {.n = a.n}; pair_walk_next(&at);)
        if (!is_mirrored(a, at.i, at.j))
            return false;
    return true;
}

static bool is_finite(square a)
{
    for (size_t k = 0; k < a.n * a.n * a.width; k++)
        if (!isfinite(a.entries[k]))
            return false;
    return true;
}

static double larger(double a, double b)
{
    return a > b ? a : b;
}

/* The larger part stands for a complex entry's modulus, which could overflow. */
static double size_of(square a, size_t i, size_t j)
{
    const double *value = entry(a, i, j);
    return larger(fabs(value[0]), fabs(value[a.width - 1]));
}

/* sqrt|a_ii| would do for a definite matrix. The second term stands in where the diagonal is
 * small, and is about d_i for a graded matrix D A D. */
static void find_scales(square a, double *scales, double *weights)
{
    for (size_t i = 0; i < a.n; i++) {
        double largest = 0;
        for (size_t j = 0; j < a.n; j++)
            largest = larger(largest, size_of(a, i, j));
        weights[i] = largest > 0 ? 1 / sqrt(largest) : 0;
    }
    for (size_t i = 0; i < a.n; i++) {
        double coupling = 0;
        for (size_t j = 0; j < a.n; j++)
            coupling = larger(coupling, size_of(a, i, j) * weights[j]);
        scales[i] = larger(sqrt(size_of(a, i, i)), fmin(coupling, 1 / weights[i]));
    }
}

static void measure_pair(square a, const double *scales, size_t i, size_t j, asymmetry *worst)
{
    if (is_mirrored(a, i, j))
        return;
    double scale = larger(larger(size_of(a, i, j), size_of(a, j, i)), scales[i] * scales[j]);
    double relative = 0;
    for (size_t part = 0; part < a.width; part++) {
        double image = mirror_image(entry(a, j, i)[part], part, a.symmetry);
        relative = larger(relative, fabs(entry(a, i, j)[part] / scale - image / scale));
    }
    if (worst->count++ == 0 || relative > worst->relative)
        *worst = (asymmetry){i, j, relative, worst->count};
}

/* `scales` is room for 2 n doubles. */
static asymmetry measure(square a, double *scales)
{
    find_scales(a, scales, scales + a.n);
    asymmetry worst = {0};
    for (pair_walk at = {.n = a.n}; pair_walk_next(&at);)
        measure_pair(a, scales, at.i, at.j, &worst);
    for (size_t i = 0; i < a.n; i++)
        measure_pair(a, scales, i, i, &worst);
    return worst;
}

static void average_pair(square a, size_t i, size_t j)
{
    double *lower = entry(a, i, j), *upper = entry(a, j, i);
    for (size_t part = 0; part < a.width; part++) {
        double image = mirror_image(upper[part], part, a.symmetry);
        if (lower[part] == image)
            continue;
        lower[part] += (image - lower[part]) / 2;
        upper[part] = mirror_image(lower[part], part, a.symmetry);
    }
}

static void average(square a)
{
    for (pair_walk at = {.n = a.n}; pair_walk_next(&at);)
        average_pair(a, at.i, at.j);
    for (size_t i = 0; i < a.n; i++)
        average_pair(a, i, i);
}

/* Enough for the inner products that formed the matrix, and for printing it to 15 digits. Half
 * precision gets no more room than single: its rounding level would hide real asymmetry. */
static double rounding_level(const matrix *m)
{
    return 16 * (4 + sqrt((double)m->shape.rows)) * fmin(2 * m->precision, FLT_EPSILON);
}

static bool fits_in_digits(double value, int digits)
{
    char text[NUMBER_ROOM];
    double rounded;
    int size = snprintf(text, sizeof text, "%.*e", digits - 1, value);
    return number_parse(text, text + size, &rounded) && rounded == value;
}

/* Whether `value` may be a float that was printed: in full, or to at most nine digits. */
static bool may_be_single(double value)
{
    return fabs(value) <= FLT_MAX &&
           (fabs(value - (float)value) <= 1e-9 * fabs(value) || fits_in_digits(value, 9));
}

static bool may_be_typed(double value)
{
    return (value == floor(value) && fabs(value) <= 1 / SINGLE_PRECISION) ||
           fits_in_digits(value, 5);
}

/* Text does not say what type it was printed from. Short numbers are taken as they are. */
static bool came_from_single(square a, asymmetry worst)
{
    const double *lower = entry(a, worst.i, worst.j), *upper = entry(a, worst.j, worst.i);
    if (worst.relative > SINGLE_TEXT_LEVEL)
        return false;
    bool are_typed = true, differ_as_floats = false;
    for (size_t k = 0; k < a.n * a.n * a.width; k++) {
        if (!may_be_single(a.entries[k]))
            return false;
        are_typed = are_typed && may_be_typed(a.entries[k]);
    }
    for (size_t part = 0; part < a.width; part++)
        differ_as_floats |=
            (float)lower[part] != (float)mirror_image(upper[part], part, a.symmetry);
    return differ_as_floats && !are_typed;
}

static const char *name_of(square a)
{
    return a.symmetry == API_SKEW ? "skew-symmetric" : a.width == 2 ? "Hermitian" : "symmetric";
}

static const char *show(square a, size_t i, size_t j, char text[ENTRY_ROOM])
{
    const double *value = entry(a, i, j);
    char *end = number_format(value[0], text);
    if (a.width == 2) {
        *end++ = signbit(value[1]) ? '-' : '+';
        end = number_format(fabs(value[1]), end);
        *end++ = 'i';
    }
    *end = '\0';
    return text;
}

static const char *remedy(square a, double *scales, double level)
{
    if (a.width == 2)
        return "Mirrored entries must be conjugates. To read only one half, set triangle to lower "
               "or upper; for singular values, set problem to svd.";
    square as_skew = {a.entries, a.n, a.width, API_SKEW};
    if (a.symmetry != API_SKEW && measure(as_skew, scales).relative <= level)
        return "It is skew-symmetric: set problem to skew.";
    return "To read only one half, set triangle to lower or upper; for singular values, set "
           "problem to svd.";
}

static bool refuse(reading *r, square a, asymmetry worst, const char *advice)
{
    char lower[ENTRY_ROOM], upper[ENTRY_ROOM];
    size_t i = worst.i, j = worst.j;
    if (i == j)
        return reading_refuse(r, "not_symmetric",
                              "it is not %s: entry (%zu, %zu) is %s, but the diagonal must be %s. "
                              "For singular values, set problem to svd.",
                              name_of(a), i + 1, i + 1, show(a, i, i, lower),
                              a.symmetry == API_SKEW ? "zero" : "real, and so its own conjugate");
    return reading_refuse(r, "not_symmetric",
                          "it is not %s: entry (%zu, %zu) is %s but entry (%zu, %zu) is %s, the "
                          "worst of the pairs that differ (%zu). %s",
                          name_of(a), j + 1, i + 1, show(a, j, i, upper), i + 1, j + 1,
                          show(a, i, j, lower), worst.count, advice);
}

/* What was averaged so far. */
typedef struct averaging {
    size_t count, worst_member;
    asymmetry worst;
} averaging;

static bool warn(reading *r, const matrix *m, square a, averaging done)
{
    char subject[48] = "it was", member[48] = "";
    if (m->shape.count > 0) {
        snprintf(subject, sizeof subject, "each of %zu members was", done.count);
        snprintf(member, sizeof member, " of member %zu", done.worst_member + 1);
    }
    const char *image = a.symmetry == API_SKEW ? "negated " : a.width == 2 ? "conjugate " : "";
    return reading_warn(r,
                        "%s %s only up to rounding%s, so it was averaged with its %stranspose. The "
                        "largest relative difference was %.1e, at entry (%zu, %zu)%s.",
                        m->shape.count > 0 && done.count == 1 ? "one member was" : subject,
                        name_of(a), m->precision > DBL_EPSILON ? " in single precision" : "", image,
                        done.worst.relative, done.worst.j + 1, done.worst.i + 1, member);
}

bool make_symmetric(reading *r, matrix *m, api_symmetry wanted, api_symmetry *reached)
{
    if (r->hints.triangle != BOTH_TRIANGLES)
        matrix_mirror(m, r->hints.triangle, wanted);
    *reached = wanted;
    square a = {.n = m->shape.rows, .width = matrix_width(m), .symmetry = wanted};
    double *scales = NULL, level = rounding_level(m);
    averaging done = {0};
    for (size_t member = 0; member < matrix_members(m); member++) {
        a.entries = matrix_entry(m, member * a.n, 0);
        if (is_exact(a))
            continue;
        if (!scales && !(scales = reading_scratch(r, 2 * a.n * sizeof *scales)))
            return false;
        asymmetry worst = is_finite(a) ? measure(a, scales) : (asymmetry){.relative = INFINITY};
        bool is_single =
            worst.relative > level && m->shape.count == 0 && came_from_single(a, worst);
        if (is_single)
            m->precision = fmax(m->precision, SINGLE_PRECISION);
        if (worst.relative <= level || is_single) {
            average(a);
            if (done.count++ == 0 || worst.relative > done.worst.relative)
                done = (averaging){done.count, member, worst};
        } else if (m->shape.count > 0) {
            *reached = API_GENERAL;
        } else {
            return refuse(r, a, worst, remedy(a, scales, level));
        }
    }
    return done.count == 0 || warn(r, m, a, done);
}
