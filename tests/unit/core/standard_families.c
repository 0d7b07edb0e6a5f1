/* Symmetric, Hermitian and skew-symmetric matrices. */
#include <math.h>
#include <stdlib.h>

#include "families.h"

static double complex *zeros(const draft *d)
{
    return zero_entries(d->n * d->n);
}

static void ordinary(draft *d)
{
    d->s.a = conditioned(d, 2, true);
}

static void ill_conditioned(draft *d)
{
    bool indefinite = coin(d);
    d->s.a = conditioned(d, between(d, 0, 24), indefinite);
}

static void graded_definite(draft *d)
{
    d->s.a = mild(d, 1, false, 250);
}

static void graded_indefinite(draft *d)
{
    d->s.a = mild(d, 1, true, 250);
}

static void graded_and_ill_conditioned(draft *d)
{
    d->s.a = mild(d, 18, coin(d), 80);
}

static void clustered(draft *d)
{
    double values[MAX_FAMILY_ORDER], width = pow(10, -between(d, 4, 18));
    double second = coin(d) ? -1 : pow(10, -between(d, 0, 12));
    for (size_t k = 0; k < d->n; k++) {
        values[k] = coin(d) ? 1 : second;
        values[k] *= 1 + width * between(d, -1, 1);
    }
    d->s.a = with_values(d, d->n, d->n, values, true);
}

static void singular(draft *d)
{
    double weights[MAX_FAMILY_ORDER] = {0};
    for (size_t rank = draw_size(&d->random, 0, d->n - 1); rank > 0; rank--)
        weights[rank] = any_sign(d);
    double complex *f = whole_basis(d);
    d->s.a = whole_congruence(d, f, weights);
    free(f);
}

static void singular_and_graded(draft *d)
{
    singular(d);
    graded_exactly(d, whole_between(d, 0, 500), d->s.a, NULL);
}

static void exact_multiples(draft *d)
{
    singular(d);
    double shift = ldexp(1, whole_between(d, -30, 50));
    for (size_t k = 0; k < d->n; k++)
        d->s.a[k * d->n + k] += shift;
}

/* A multiple of I, and couplings far below its last bit. */
static void near_multiples(draft *d)
{
    d->s.a = mild(d, 4, true, 40);
    scaled(d, d->s.a, -whole_between(d, 10, 300));
    for (size_t k = 0; k < d->n; k++)
        d->s.a[k * d->n + k] += whole_between(d, 0, 3) ? 1 : -3;
}

static void rounded_outer_product(draft *d)
{
    double values[MAX_FAMILY_ORDER] = {1};
    d->s.a = with_values(d, d->n, d->n, values, true);
}

/* Some are grounded at one node, ever so weakly. */
static void laplacian(draft *d)
{
    double complex *a = d->s.a = zeros(d);
    int spread = coin(d) ? 0 : 40;
    for (size_t r = 0; r < d->n; r++)
        for (size_t c = 0; c < r; c++) {
            double weight = draw_size(&d->random, 0, d->n) < 3;
            weight = ldexp(weight, whole_between(d, 0, spread));
            set_entry(d, a, r, c, -weight);
            a[r * d->n + r] += weight;
            a[c * d->n + c] += weight;
        }
    if (!whole_between(d, 0, 3))
        a[0] = nextafter(creal(a[0]), INFINITY);
}

/* Blocks of far scales, which are interleaved. Some are equal, and some barely coupled. */
static void reducible(draft *d)
{
    size_t blocks = draw_size(&d->random, 2, 3), n = d->n;
    int exponents[3] = {0}, coupling = coin(d) ? 5000 : whole_between(d, 30, 400);
    bool are_equal = coin(d);
    for (size_t k = 1; k < 3; k++)
        exponents[k] = are_equal && coin(d) ? 0 : whole_between(d, -600, 600);
    double complex *h = mild(d, 18, true, 0);
    d->s.a = zeros(d);
    for (size_t r = 0; r < n; r++)
        for (size_t c = 0; c <= r; c++) {
            bool is_inside = r % blocks == c % blocks;
            int exponent = (exponents[r % blocks] + exponents[c % blocks]) / 2;
            double complex z = h[are_equal && is_inside ? r / blocks * n + c / blocks : r * n + c];
            set_entry(d, d->s.a, r, c, entry_times_power(z, exponent - (is_inside ? 0 : coupling)));
        }
    free(h);
}

static void near_overflow(draft *d)
{
    d->s.a = mild(d, 6, coin(d), 20);
    scaled(d, d->s.a, whole_between(d, 1000, 1023));
}

static void near_underflow(draft *d)
{
    d->s.a = mild(d, 6, coin(d), 20);
    scaled(d, d->s.a, whole_between(d, -1074, -960));
}

static void whole_range(draft *d)
{
    d->s.a = scaled(d, conditioned(d, 1, coin(d)), 1020);
    graded(d, between(d, 500, 615), d->s.a);
}

static void scatter(draft *d, int spread, bool (*has_entry)(draft *d, size_t r, size_t c))
{
    d->s.a = zeros(d);
    for (size_t r = 0; r < d->n; r++)
        for (size_t c = 0; c <= r; c++)
            if (has_entry(d, r, c)) {
                int exponent = whole_between(d, -spread, spread);
                set_entry(d, d->s.a, r, c, entry_times_power(draw_entry(d, !spread), exponent));
            }
}

static bool anywhere(draft *d, __attribute__((unused)) size_t r, __attribute__((unused)) size_t c)
{
    return coin(d);
}

static bool beside_diagonal(__attribute__((unused)) draft *d, size_t r, size_t c)
{
    return r == c + 1;
}

static bool on_arrow(draft *d, size_t r, size_t c)
{
    return r == c || r + 1 == d->n;
}

static void small_integers(draft *d)
{
    scatter(d, 0, anywhere);
}

static void sparse_and_wild(draft *d)
{
    scatter(d, whole_between(d, 0, 7) ? 70 : 500, anywhere);
}

static void golub_kahan(draft *d)
{
    scatter(d, whole_between(d, 0, 100), beside_diagonal);
}

static void arrowhead(draft *d)
{
    scatter(d, whole_between(d, 0, 100), on_arrow);
}

/* The lower triangle of another family's matrix. */
static void skew(draft *d)
{
    void (*const sources[])(draft *) = {ordinary,       graded_indefinite, singular, near_underflow,
                                        small_integers, sparse_and_wild,   reducible};
    d->s.is_complex = false;
    sources[draw_size(&d->random, 0, sizeof sources / sizeof sources[0] - 1)](d);
    d->s.kind = BJ_SKEW;
    for (size_t r = 0; r < d->n; r++)
        for (size_t c = 0; c <= r; c++)
            d->s.a[c * d->n + r] = c < r ? -d->s.a[r * d->n + c] : 0;
}

const family standard_families[] = {
    {"ordinary", ordinary},
    {"ill-conditioned", ill_conditioned},
    {"graded", graded_definite},
    {"graded-indefinite", graded_indefinite},
    {"graded-ill-conditioned", graded_and_ill_conditioned},
    {"clustered", clustered},
    {"singular", singular},
    {"singular-graded", singular_and_graded},
    {"exact-multiples", exact_multiples},
    {"near-multiples", near_multiples},
    {"rounded-outer-product", rounded_outer_product},
    {"laplacian", laplacian},
    {"reducible", reducible},
    {"near-overflow", near_overflow},
    {"near-underflow", near_underflow},
    {"whole-range", whole_range},
    {"small-integers", small_integers},
    {"sparse-wild", sparse_and_wild},
    {"golub-kahan", golub_kahan},
    {"arrowhead", arrowhead},
    {"skew", skew},
    {0},
};
