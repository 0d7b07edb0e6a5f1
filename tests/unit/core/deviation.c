/* How far a vector is from the reference's, by its coordinates in that basis. */
#include <math.h>
#include <string.h>

#include "reference.h"

typedef struct {
    const reference *r;
    size_t from, to; /* The subspace's places among the columns. */
    mp_matrix x, shares;
} comparison;

static long double wide(mpfr_srcptr x)
{
    return mpfr_get_ld(x, NEAREST);
}

static long double share_at(const comparison *c, size_t place)
{
    return wide(c->shares.entries + c->r->columns[place]);
}

/* In the inner product that has |weights - origin| for the basis's squared lengths; or C's. */
static long double weighted_sine(const comparison *c, const mp_matrix *weights, mpfr_srcptr origin)
{
    long double inside = 0, outside = 0;
    for (size_t place = 0; place < c->shares.rows; place++) {
        if (weights)
            mpfr_sub(weights->x, weights->entries + c->r->columns[place], origin, NEAREST);
        long double term = share_at(c, place) * share_at(c, place);
        *(place >= c->from && place < c->to ? &inside : &outside) +=
            weights ? term * fabsl(wide(weights->x)) : term;
    }
    return inside > 0 ? sqrtl(outside / (inside + outside)) : 1;
}

/* The definite combinations lie between N - min(mu) C and max(mu) C - N, and the sine is monotone
 * from one to the other. */
static long double sine_in_basis(const comparison *c)
{
    const reference *r = c->r;
    mpfr_set_zero(r->masses.t, 1);
    if (r->b_is_definite)
        return weighted_sine(c, &r->masses, r->masses.t);
    if (r->has_signature)
        return weighted_sine(c, NULL, NULL);
    mpfr_srcptr least = r->mu.entries, most = least;
    for (mpfr_srcptr mu = least; mu < r->mu.entries + r->mu.columns; mu++) {
        least = mpfr_less_p(mu, least) ? mu : least;
        most = mpfr_less_p(most, mu) ? mu : most;
    }
    return fminl(weighted_sine(c, NULL, NULL),
                 fminl(weighted_sine(c, &r->mu, least), weighted_sine(c, &r->mu, most)));
}

/* The null space is whatever the other vectors leave. */
static long double sine_on_long_side(const comparison *c)
{
    mp_matrix squares = mp_inner_products(&c->x, &c->x);
    bool has_zero = c->r->values[c->from / c->r->parts].high == 0;
    mpfr_set_zero(squares.s, 1);
    for (size_t place = has_zero ? c->to : c->from; place < (has_zero ? c->shares.rows : c->to);
         place++) {
        mpfr_srcptr share = c->shares.entries + c->r->columns[place];
        mpfr_fma(squares.s, share, share, squares.s, NEAREST);
    }
    mpfr_div(squares.s, squares.s, squares.entries, NEAREST);
    if (!has_zero)
        mpfr_d_sub(squares.s, 1, squares.s, NEAREST);
    long double sine = sqrtl(fabsl(wide(squares.s)));
    mp_free(&squares);
    return sine;
}

static long double complex entry_at(const reference *r, const mp_matrix *x, size_t first_part)
{
    mpfr_srcptr real = x->entries + first_part;
    return wide(real) + I * (r->parts == 2 ? wide(real + 1) : 0);
}

/* Against the vector's own projection, brought to a unit mass and to the nearest phase. */
static long double entry_error(const comparison *c, const mp_matrix *basis)
{
    const reference *r = c->r;
    mp_matrix y = mp_zeros(basis->rows, 1, basis->bits);
    long double mass = 0, squares = 0, worst = 0;
    for (size_t place = c->from; place < c->to; place++) {
        size_t column = r->columns[place];
        mass += share_at(c, place) * share_at(c, place) * fabsl(wide(r->masses.entries + column));
        for (size_t i = 0; i < y.rows; i++)
            mpfr_fma(y.entries + i, mp_at(basis, i, column), c->shares.entries + column,
                     y.entries + i, NEAREST);
    }
    long double complex phase = 0;
    for (size_t i = 0; i < y.rows; i += r->parts) {
        squares += cabsl(entry_at(r, &c->x, i)) * cabsl(entry_at(r, &c->x, i));
        phase += conjl(entry_at(r, &y, i)) * entry_at(r, &c->x, i);
    }
    for (size_t i = 0; i < y.rows && mass > 0; i += r->parts) {
        long double complex exact = entry_at(r, &y, i) * (phase / cabsl(phase) / sqrtl(mass));
        worst = fmaxl(worst, cabsl(exact - entry_at(r, &c->x, i)) /
                                 fmaxl(1e-15L * cabsl(exact), 1e-30L * sqrtl(squares)));
    }
    mp_free(&y);
    return mass > 0 && phase != 0 ? worst : INFINITY;
}

deviation deviation_of(const reference *r, const bj_array *vectors, size_t k, size_t first,
                       size_t last)
{
    while (first && is_repeated(r, first - 1))
        first--;
    while (last + 1 < r->count && is_repeated(r, last))
        last++;
    bool is_long = !strcmp(vectors->name, r->is_wide ? "right_vectors" : "left_vectors");
    const mp_matrix *basis = is_long ? &r->long_side : &r->basis;
    comparison c = {r, first * r->parts, (last + 1) * r->parts,
                    .x = mp_zeros(basis->rows, 1, basis->bits)};
    for (size_t i = 0; i < basis->rows; i++) {
        double complex z = vector_entry(vectors, k, i / r->parts);
        mpfr_set_d(c.x.entries + i, i % r->parts ? cimag(z) : creal(z), NEAREST);
    }
    c.shares = mp_inner_products(is_long ? basis : &r->duals, &c.x);
    bool is_undecided = is_long && r->values[first].high == 0;
    deviation d = {(double)(is_long ? sine_on_long_side(&c) : sine_in_basis(&c)),
                   first < last || is_undecided ? 0 : (double)entry_error(&c, basis)};
    mp_free(&c.x);
    mp_free(&c.shares);
    return d;
}
