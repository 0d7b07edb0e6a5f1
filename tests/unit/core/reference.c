#include "reference.h"

#include <math.h>
#include <mpfr.h>
#include <stdlib.h>

#define NEAREST MPFR_RNDN

typedef struct {
    size_t n;
    mpfr_ptr entries; /* n^2 of them, and then the scalars. */
    mpfr_ptr t, c, s, x;
} matrix;

static mpfr_ptr at(const matrix *m, size_t r, size_t c)
{
    return m->entries + r * m->n + c;
}

static matrix make(size_t n, const double *values, mpfr_prec_t bits)
{
    mpfr_ptr entries = calloc(n * n + 4, sizeof *entries), scalars = entries + n * n;
    for (size_t k = 0; k < n * n + 4; k++) {
        mpfr_init2(entries + k, bits);
        mpfr_set_d(entries + k, values && k < n * n ? values[k] : 0, NEAREST);
    }
    return (matrix){n, entries, scalars, scalars + 1, scalars + 2, scalars + 3};
}

static void clear(matrix *m)
{
    for (size_t k = 0; k < m->n * m->n + 4; k++)
        mpfr_clear(m->entries + k);
    free(m->entries);
}

static int exponent_range(size_t n, const double *a)
{
    int low = 1024, high = -1074;
    for (size_t k = 0; a && k < n * n; k++)
        if (a[k] != 0) {
            low = ilogb(a[k]) < low ? ilogb(a[k]) : low;
            high = ilogb(a[k]) > high ? ilogb(a[k]) : high;
        }
    return high > low ? high - low : 0;
}

/* Row and column `target` become themselves times `factor`, plus `source` times `weight`. */
static void combine(matrix *m, size_t target, mpfr_ptr factor, size_t source, mpfr_ptr weight)
{
    for (size_t k = 0; k < m->n; k++)
        mpfr_fmma(at(m, target, k), factor, at(m, target, k), weight, at(m, source, k), NEAREST);
    for (size_t k = 0; k < m->n; k++)
        mpfr_fmma(at(m, k, target), factor, at(m, k, target), weight, at(m, k, source), NEAREST);
}

/* Brings B to I by elementary congruences, and applies them to A too. */
static bool reduce(matrix *a, matrix *b)
{
    for (size_t k = 0; k < a->n; k++)
        for (size_t r = k; r < a->n; r++) {
            if (mpfr_sgn(at(b, k, k)) <= 0)
                return false;
            mpfr_rec_sqrt(a->c, at(b, k, k), NEAREST);
            mpfr_mul_si(a->s, at(b, r, k), r == k ? 0 : -1, NEAREST);
            combine(a, r, a->c, k, a->s);
            combine(b, r, a->c, k, a->s);
        }
    return true;
}

static void rotate(matrix *m, size_t p, size_t q)
{
    mpfr_sub(m->x, at(m, q, q), at(m, p, p), NEAREST);
    mpfr_div_2ui(m->x, m->x, 1, NEAREST);
    mpfr_hypot(m->t, m->x, at(m, p, q), NEAREST);
    mpfr_copysign(m->t, m->t, m->x, NEAREST);
    mpfr_add(m->t, m->t, m->x, NEAREST);
    mpfr_div(m->t, at(m, p, q), m->t, NEAREST);
    mpfr_sqr(m->c, m->t, NEAREST);
    mpfr_add_ui(m->c, m->c, 1, NEAREST);
    mpfr_rec_sqrt(m->c, m->c, NEAREST);
    mpfr_mul(m->s, m->t, m->c, NEAREST);

    mpfr_mul(m->x, m->t, at(m, p, q), NEAREST);
    mpfr_sub(at(m, p, p), at(m, p, p), m->x, NEAREST);
    mpfr_add(at(m, q, q), at(m, q, q), m->x, NEAREST);
    mpfr_set_zero(at(m, p, q), 1);
    for (size_t k = 0; k < m->n; k++) {
        if (k == p || k == q)
            continue;
        mpfr_ptr x = k < p ? at(m, k, p) : at(m, p, k), y = k < q ? at(m, k, q) : at(m, q, k);
        mpfr_fmms(m->x, m->c, x, m->s, y, NEAREST);
        mpfr_fmma(y, m->s, x, m->c, y, NEAREST);
        mpfr_swap(x, m->x);
    }
}

/* Returns the exponent below which the entries that remain lie. */
static mpfr_exp_t diagonalize(matrix *m, mpfr_prec_t bits)
{
    mpfr_exp_t top = -8000;
    for (size_t k = 0; k < m->n * m->n; k++)
        if (!mpfr_zero_p(m->entries + k) && mpfr_get_exp(m->entries + k) > top)
            top = mpfr_get_exp(m->entries + k);
    mpfr_exp_t floor = top - bits + 16;
    for (bool rotated = true; rotated;) {
        rotated = false;
        for (size_t p = 0; p < m->n; p++)
            for (size_t q = p + 1; q < m->n; q++)
                if (!mpfr_zero_p(at(m, p, q)) && mpfr_get_exp(at(m, p, q)) > floor) {
                    rotate(m, p, q);
                    rotated = true;
                }
    }
    return floor;
}

static exact_value read_off(matrix *m, size_t k, long double doubt, bool reciprocal)
{
    mpfr_ptr value = at(m, k, k);
    long double size = fabsl(mpfr_get_ld(value, NEAREST));
    if (size <= doubt)
        return (exact_value){0, 0, 2 * doubt};
    if (reciprocal)
        mpfr_ui_div(value, 1, value, NEAREST);
    long double high = mpfr_get_ld(value, NEAREST);
    mpfr_set_ld(m->x, high, NEAREST);
    mpfr_sub(m->x, value, m->x, NEAREST);
    return (exact_value){high, mpfr_get_ld(m->x, NEAREST),
                         fabsl(high) * (doubt / size + 0x1p-120L)};
}

static int by_value(const void *a, const void *b)
{
    const exact_value *x = a, *y = b;
    long double difference = (x->high - y->high) + (x->low - y->low);
    return (difference > 0) - (difference < 0);
}

exact_value *exact_spectrum(const bj_problem *problem)
{
    size_t n = problem->n;
    mpfr_prec_t bits = 448 + exponent_range(n, problem->a) + exponent_range(n, problem->b);
    matrix a = make(n, problem->has_signature ? NULL : problem->a, bits);
    matrix b = make(n, problem->has_signature ? problem->a : problem->b, bits);
    for (size_t k = 0; problem->has_signature && k < n; k++)
        mpfr_set_si(at(&a, k, k), k < problem->signature ? 1 : -1, NEAREST);

    exact_value *spectrum = NULL;
    if (!(problem->b || problem->has_signature) || reduce(&a, &b)) {
        long double doubt = ldexpl(1, (int)diagonalize(&a, bits) + 96);
        spectrum = calloc(n ? n : 1, sizeof *spectrum);
        for (size_t k = 0; k < n; k++)
            spectrum[k] = read_off(&a, k, doubt, problem->has_signature);
        qsort(spectrum, n, sizeof *spectrum, by_value);
    }
    clear(&a);
    clear(&b);
    return spectrum;
}

long double distance_to(exact_value exact, double value)
{
    return fabsl((value - exact.high) - exact.low);
}

static long double yardstick(size_t n, const exact_value *exact, size_t k)
{
    long double largest = fmaxl(fabsl(exact[0].high), fabsl(exact[n - 1].high));
    /* A subnormal has fewer digits to get right. */
    return fmaxl(exact[k].high != 0 ? fabsl(exact[k].high) : largest, 0x1p-1022L);
}

double worst_relative_error(size_t n, const exact_value *exact, const double *values)
{
    long double worst = 0;
    for (size_t k = 0; k < n; k++) {
        long double error = distance_to(exact[k], values[k]) / yardstick(n, exact, k);
        worst = error <= worst ? worst : isnan(error) ? INFINITY : error;
    }
    return (double)worst;
}

double widest_relative_bound(size_t n, const exact_value *exact, const double *bounds)
{
    long double widest = 0;
    for (size_t k = 0; k < n; k++)
        widest = fmaxl(widest, bounds[k] / yardstick(n, exact, k));
    return (double)widest;
}
