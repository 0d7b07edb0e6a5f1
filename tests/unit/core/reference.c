#include "reference.h"

#include <math.h>
#include <stdlib.h>

enum {
    CLEAR_BITS = 260, /* How far above the noise a value must be. */
};

typedef struct {
    mp_matrix a, b; /* Without entries, B is I. */
    double p, q;
    mp_matrix table; /* Tall, and `multiple` times the one that was given. A is its Gram matrix. */
    double multiple;
} pencil;

static int exponent_range(const sample *s, const double complex *m)
{
    int low = 1024, high = -1074;
    const double *parts = (const double *)m;
    for (size_t k = 0; m && k < 2 * s->rows * s->columns; k++)
        if (parts[k] != 0) {
            low = ilogb(parts[k]) < low ? ilogb(parts[k]) : low;
            high = ilogb(parts[k]) > high ? ilogb(parts[k]) : high;
        }
    return high > low ? high - low : 0;
}

/* A skew K becomes the Hermitian -i K. */
static mp_matrix embed(const sample *s, const double complex *m, bool is_skew, const reference *r,
                       mpfr_prec_t bits)
{
    mp_matrix e = mp_zeros(r->parts * s->rows, r->parts * s->columns, bits);
    for (size_t i = 0; i < e.rows; i++)
        for (size_t j = 0; j < e.columns; j++) {
            double complex z = m[i / r->parts * s->columns + j / r->parts];
            double real = is_skew ? cimag(z) : creal(z), imaginary = is_skew ? -creal(z) : cimag(z);
            double entry = i % r->parts == j % r->parts ? real : i % 2 ? imaginary : -imaginary;
            mpfr_set_d(mp_at(&e, i, j), entry, NEAREST);
        }
    return e;
}

/* The count times each entry, less its column's sum: that takes no rounding. */
static void center(mp_matrix *t, size_t parts, double count)
{
    for (size_t k = 0; k < parts * t->columns; k++) {
        mpfr_set_zero(t->s, 1);
        for (size_t i = k % parts; i < t->rows; i += parts)
            mpfr_add(t->s, t->s, mp_at(t, i, k / parts), NEAREST);
        for (size_t i = k % parts; i < t->rows; i += parts) {
            mpfr_mul_d(t->x, mp_at(t, i, k / parts), count, NEAREST);
            mpfr_sub(mp_at(t, i, k / parts), t->x, t->s, NEAREST);
        }
    }
}

static pencil pencil_of(const sample *s, const reference *r, mpfr_prec_t bits)
{
    pencil p = {embed(s, s->a, s->kind == BJ_SKEW, r, bits), .q = 1, .multiple = 1};
    if (s->b) {
        p.b = embed(s, s->b, false, r, bits);
        p.p = s->p, p.q = s->q;
    } else if (s->has_signature) {
        p.b = mp_identity(p.a.rows, bits);
        for (size_t k = r->parts * s->signature; k < p.b.rows; k++)
            mpfr_set_d(mp_at(&p.b, k, k), -1, NEAREST);
        p.p = 1, p.q = 0;
    } else if (s->kind == BJ_SVD) {
        if (s->center)
            center(&p.a, r->parts, p.multiple = (double)s->rows);
        p.table = r->is_wide ? mp_transposed(&p.a) : p.a;
        if (r->is_wide)
            mp_free(&p.a);
        p.a = mp_inner_products(&p.table, &p.table);
    }
    return p;
}

static mp_matrix combination(const pencil *p)
{
    mp_matrix c = mp_zeros(p->a.rows, p->a.rows, p->a.bits);
    mpfr_set_d(c.c, p->p, NEAREST);
    mpfr_set_d(c.s, p->q, NEAREST);
    for (size_t k = 0; k < c.rows * c.rows; k++)
        mpfr_fmma(c.entries + k, c.c, p->a.entries + k, c.s, p->b.entries + k, NEAREST);
    return c;
}

static int bits_lost_by(const mp_matrix *c, const mp_matrix *x)
{
    mpfr_exp_t most = 0;
    for (size_t k = 0; k < x->rows * x->columns; k++) {
        mpfr_sqr(x->x, x->entries + k, NEAREST);
        mpfr_mul(x->x, x->x, mp_at(c, k / x->columns, k / x->columns), NEAREST);
        if (!mpfr_zero_p(x->x) && mpfr_get_exp(x->x) > most)
            most = mpfr_get_exp(x->x);
    }
    return (int)most;
}

static bool decompose(const pencil *p, bool with_vectors, reference *r)
{
    size_t n = p->a.rows;
    mp_matrix m = mp_transposed(p->p != 0 ? &p->b : &p->a), c = {0}, none = {0};
    r->basis = mp_identity(n, m.bits);
    r->mu = mp_zeros(1, n, m.bits);
    bool is_definite = true;
    if (p->b.entries) {
        c = combination(p);
        mp_matrix reduced = mp_transposed(&c);
        is_definite = mp_reduce(&reduced, &m, &r->basis);
        r->lost_bits = bits_lost_by(&c, &r->basis);
        is_definite = is_definite && r->lost_bits < 300;
        mp_free(&reduced);
    }
    r->noise = mp_top(&m) - m.bits + 2L * r->lost_bits + 64;
    if (is_definite)
        mp_diagonalize(&m, mp_top(&m) - m.bits + 16, with_vectors ? &r->basis : &none);
    for (size_t k = 0; k < n; k++)
        mpfr_set(mp_at(&r->mu, 0, k), mp_at(&m, k, k), NEAREST);
    mp_matrix rows = mp_transposed(&r->basis);
    r->duals = c.entries ? mp_inner_products(&c, &r->basis) : mp_transposed(&rows);
    mp_free(&rows);
    mp_free(&m);
    mp_free(&c);
    return is_definite;
}

/* Zeroes the entries that do not stand clear of the noise. True if they are as many as M's nullity.
 */
static bool clear_noise(mp_matrix *row, mpfr_exp_t noise, const mp_matrix *m)
{
    size_t zeros = 0;
    for (mpfr_ptr x = row->entries; x < row->entries + row->columns; x++)
        if (mpfr_zero_p(x) || mpfr_get_exp(x) < noise + CLEAR_BITS) {
            mpfr_set_zero(x, 1);
            zeros++;
        }
    return !zeros || zeros == m->rows - mp_rank(m);
}

static exact_value rounded(const mp_matrix *m, mpfr_ptr value, mpfr_exp_t relative_noise)
{
    long double high = mpfr_get_ld(value, NEAREST);
    mpfr_set_ld(m->x, high, NEAREST);
    mpfr_sub(m->x, value, m->x, NEAREST);
    long double low = mpfr_get_ld(m->x, NEAREST);
    return (exact_value){high, low,
                         ldexpl(fabsl(high), (int)relative_noise) + 0x1p-62L * fabsl(low)};
}

/* `values` comes holding each x'Ax, whose noise is given. */
static void list_values(const pencil *p, mp_matrix *values, mpfr_exp_t noise, reference *r)
{
    size_t n = values->columns;
    exact_value *all = calloc(n + 1, sizeof *all);
    r->b_is_definite = true;
    for (size_t k = 0; k < n; k++) {
        mpfr_ptr value = values->entries + k, mass = mp_at(&r->masses, 0, k);
        r->b_is_definite = r->b_is_definite && mpfr_sgn(mass) > 0;
        if (mpfr_zero_p(mass))
            mpfr_set_inf(value, 1);
        if (!mpfr_regular_p(value))
            continue;
        mpfr_exp_t of_a = noise - mpfr_get_exp(value);
        mpfr_exp_t of_b = p->p != 0 ? r->noise - mpfr_get_exp(mass) : of_a;
        mpfr_div(value, value, mass, NEAREST);
        if (p->table.entries) {
            mpfr_sqrt(value, value, NEAREST);
            mpfr_div_d(value, value, p->multiple, NEAREST);
        }
        all[k] = rounded(values, value, 2 + (of_a > of_b ? of_a : of_b));
    }
    r->columns = calloc(n + 1, sizeof *r->columns);
    r->values = calloc(n + 1, sizeof *r->values);
    mp_sort(values, r->columns);
    for (size_t k = 0; k < n; k += r->parts)
        if (mpfr_inf_p(values->entries + r->columns[k]))
            r->infinite++;
        else
            r->values[r->count++] = all[r->columns[k]];
    free(all);
}

/* False if that needs more bits. */
static bool read_values(const pencil *p, reference *r)
{
    size_t n = p->a.rows;
    mp_matrix forms = mp_zeros(1, n, p->a.bits);
    r->masses = mp_zeros(1, n, p->a.bits);
    for (size_t k = 0; k < n; k++) {
        mpfr_ptr mu = r->mu.entries + k, form = forms.entries + k, mass = r->masses.entries + k;
        if (p->p == 0) {
            mpfr_set(form, mu, NEAREST);
            mpfr_set_d(mass, 1 / p->q, NEAREST);
            continue;
        }
        mpfr_set(mass, mu, NEAREST);
        mpfr_mul_d(form, mu, p->q, NEAREST);
        mpfr_d_sub(form, 1, form, NEAREST);
        mpfr_div_d(form, form, p->p, NEAREST);
    }
    mpfr_exp_t noise = p->p == 0 ? r->noise : 64 + 2L * r->lost_bits - p->a.bits;
    if (p->p != 0 && p->q != 0 && r->noise + ilogb(p->q) > noise)
        noise = r->noise + ilogb(p->q);
    bool is_clear = clear_noise(&forms, noise, &p->a) &&
                    (p->p == 0 || clear_noise(&r->masses, r->noise, &p->b));
    if (is_clear)
        list_values(p, &forms, noise, r);
    mp_free(&forms);
    return is_clear;
}

static void find_long_side(const pencil *p, reference *r)
{
    mp_matrix rows = mp_transposed(&p->table), *u = &r->long_side;
    *u = mp_inner_products(&rows, &r->basis);
    for (size_t k = 0; k < u->columns; k++) {
        size_t column = r->columns[k];
        mpfr_set_zero(u->s, 1);
        if (r->values[k / r->parts].high != 0)
            mpfr_rec_sqrt(u->s, r->mu.entries + column, NEAREST);
        for (size_t i = 0; i < u->rows; i++)
            mpfr_mul(mp_at(u, i, column), mp_at(u, i, column), u->s, NEAREST);
    }
    mp_free(&rows);
}

bool reference_make(const sample *s, bool with_vectors, reference *r)
{
    mpfr_prec_t range = exponent_range(s, s->a) + exponent_range(s, s->b);
    for (mpfr_prec_t bits = 440 + (s->kind == BJ_SVD ? 2 : 1) * range;; bits += bits / 2) {
        *r = (reference){.parts = s->is_complex || s->kind == BJ_SKEW ? 2 : 1,
                         .is_wide = s->rows < s->columns,
                         .has_signature = s->has_signature};
        pencil p = pencil_of(s, r, bits);
        bool is_definite = decompose(&p, with_vectors, r);
        bool is_clear = is_definite && read_values(&p, r);
        if (is_clear && with_vectors && p.table.entries)
            find_long_side(&p, r);
        mp_free(&p.a);
        mp_free(&p.b);
        mp_free(&p.table);
        if (is_clear || !is_definite)
            return is_clear;
        reference_free(r);
    }
}

void reference_free(reference *r)
{
    free(r->values);
    free(r->columns);
    mp_free(&r->mu);
    mp_free(&r->masses);
    mp_free(&r->basis);
    mp_free(&r->duals);
    mp_free(&r->long_side);
}

bool is_repeated(const reference *r, size_t k)
{
    mpfr_sub(r->mu.x, r->mu.entries + r->columns[k * r->parts],
             r->mu.entries + r->columns[(k + 1) * r->parts], NEAREST);
    return mpfr_zero_p(r->mu.x) || mpfr_get_exp(r->mu.x) < r->noise + CLEAR_BITS / 2;
}

exact_value *exact_spectrum(const bj_problem *problem)
{
    sample s = real_sample(problem->n, problem->a, problem->b);
    s.has_signature = problem->has_signature;
    s.signature = problem->signature;
    reference r;
    reference_make(&s, false, &r);
    exact_value *values = r.values;
    r.values = NULL;
    reference_free(&r);
    sample_free(&s);
    return values;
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
