/* Definite pairs, and matrices with a signature. */
#include <math.h>
#include <stdlib.h>

#include "families.h"

static void scale_both(draft *d, int spread)
{
    int of_a = whole_between(d, -spread, spread), of_b = whole_between(d, -spread, spread);
    scaled(d, d->s.a, of_a);
    scaled(d, d->s.b, of_b);
    if (d->s.p != 0)
        d->s.q = ldexp(d->s.q, of_a - of_b);
}

static void pair(draft *d)
{
    d->s.a = mild(d, 12, coin(d), 4);
    d->s.b = mild(d, 8, false, 4);
}

static void graded_pair(draft *d)
{
    d->s.a = mild(d, 2, coin(d), 40);
    d->s.b = mild(d, 2, false, 40);
    scale_both(d, 300);
}

static void extreme_pair(draft *d)
{
    d->s.a = mild(d, 2, coin(d), 150);
    d->s.b = mild(d, 2, false, 150);
    int exponent = coin(d) ? 1020 : -520;
    scaled(d, d->s.a, exponent - whole_between(d, 0, 500));
    scaled(d, d->s.b, exponent);
}

static void ill_conditioned_b(draft *d)
{
    d->s.a = mild(d, 18, coin(d), 4);
    d->s.b = conditioned(d, between(d, 8, 17), false);
}

static void negative_b(draft *d)
{
    pair(d);
    for (size_t k = 0; k < d->n * d->n; k++)
        d->s.b[k] = -d->s.b[k];
    d->s.q = -1;
}

static void clustered_pair(draft *d)
{
    d->s.b = mild(d, 6, false, 10);
    d->s.a = conditioned(d, 1, true);
    scaled(d, d->s.a, -whole_between(d, 20, 70));
    for (size_t k = 0; k < d->n * d->n; k++)
        d->s.a[k] += 3 * d->s.b[k];
}

static void lumped(draft *d)
{
    d->s.a = mild(d, 10, false, 10);
    d->s.b = zero_entries(d->n * d->n);
    for (size_t k = 0; k < d->n; k++)
        d->s.b[k * d->n + k] = coin(d) ? 0 : pow(10, between(d, -8, 8));
    d->s.p = 1, d->s.q = 0;
}

static void buckling(draft *d)
{
    d->s.a = mild(d, 10, false, 20);
    d->s.b = mild(d, 20, true, 20);
    d->s.p = 1, d->s.q = 0;
    scale_both(d, 100);
}

/* Its eigenvalues are the ratios of these weights, exactly. */
static void from_weights(draft *d, const double *of_a, const double *of_b)
{
    double complex *f = whole_basis(d);
    d->s.a = whole_congruence(d, f, of_a);
    d->s.b = whole_congruence(d, f, of_b);
    free(f);
    if (coin(d))
        graded_exactly(d, 200, d->s.a, d->s.b);
    scale_both(d, coin(d) ? 0 : 200);
}

static void multiple_pair(draft *d)
{
    double of_a[MAX_FAMILY_ORDER], of_b[MAX_FAMILY_ORDER];
    for (size_t k = 0; k < d->n; k++) {
        of_a[k] = whole_between(d, -1, 2);
        of_b[k] = coin(d) ? 3 : 6;
    }
    from_weights(d, of_a, of_b);
}

/* Both matrices are singular, with no null vector in common. */
static void free_structure(draft *d)
{
    double of_a[MAX_FAMILY_ORDER], of_b[MAX_FAMILY_ORDER];
    for (size_t k = 0; k < d->n; k++) {
        int role = whole_between(d, 0, 3);
        of_a[k] = role == 0 ? 0 : whole_between(d, 1, 1000);
        of_b[k] = role == 1 ? 0 : whole_between(d, 1, 9);
    }
    d->s.p = 1, d->s.q = 100;
    from_weights(d, of_a, of_b);
}

/* Only a combination is definite. */
static void indefinite_pair(draft *d)
{
    double of_a[MAX_FAMILY_ORDER], of_b[MAX_FAMILY_ORDER];
    d->s.p = any_sign(d);
    d->s.q = whole_between(d, -20, 20);
    for (size_t k = 0; k < d->n; k++) {
        of_b[k] = whole_between(d, -3, 3);
        of_a[k] = d->s.p * (whole_between(d, 1, 20) - d->s.q * of_b[k]);
    }
    from_weights(d, of_a, of_b);
}

/* B would be singular but for its rounding. */
static void rounded_singular_b(draft *d)
{
    double values[MAX_FAMILY_ORDER] = {1};
    for (size_t k = 1; k < d->n; k++)
        values[k] = coin(d);
    d->s.a = mild(d, 4, false, 0);
    d->s.b = with_values(d, d->n, d->n, values, true);
    d->s.p = 1, d->s.q = 0;
}

static void skew_pair(draft *d)
{
    family_named("skew")->draw(d);
    d->s.b = mild(d, 8, false, 10);
}

static void signature(draft *d)
{
    d->s.a = mild(d, 14, false, 60);
    scaled(d, d->s.a, whole_between(d, -700, 900));
    d->s.has_signature = true;
    d->s.signature = draw_size(&d->random, 0, d->n);
}

const family pair_families[] = {
    {"pair", pair},
    {"graded-pair", graded_pair},
    {"extreme-pair", extreme_pair},
    {"ill-conditioned-b", ill_conditioned_b},
    {"negative-b", negative_b},
    {"clustered-pair", clustered_pair},
    {"multiple-pair", multiple_pair},
    {"lumped", lumped},
    {"buckling", buckling},
    {"free", free_structure},
    {"indefinite-pair", indefinite_pair},
    {"rounded-singular-b", rounded_singular_b},
    {"skew-pair", skew_pair},
    {"signature", signature},
    {0},
};
