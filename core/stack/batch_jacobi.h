/* Approximate values and vectors for batches. The proof assumes nothing about them. */
#ifndef BJ_STACK_BATCH_JACOBI_H
#define BJ_STACK_BATCH_JACOBI_H

#include "stack/batch.h"

/* The upper triangle is packed by columns, so that it stays in the first-level cache. */
LANES_INLINE cell *upper_column(const batch *t, size_t c)
{
    return t->spare + c * (c + 1) / 2;
}

LANES_INLINE void multiply_hermitian(size_t n, const cell *a, const cell *x, cell *y)
{
    for (size_t r = 0; r < n; r++)
        y[r] = dot(n, a + r * n, x);
}

/* Gram and Schmidt's process in B's inner product. It leaves NaN if B is not definite. */
static void make_b_orthonormal(batch *t)
{
    size_t n = t->n;
    for (size_t c = 0; c < n; c++) {
        cell *x = t->x + c * n, *bx = t->bx + c * n;
        for (size_t k = 0; k < c; k++)
            add_multiple(k + 1, scaled(broadcast(-1), dot(n, t->bx + k * n, x)), t->x + k * n, x);
        multiply_hermitian(n, t->b, x, bx);
        lanes mass = RE(dot(n, x, bx)), factor = 1 / lanes_sqrt(mass);
        rescale(n, factor, x);
        rescale(n, factor, bx);
    }
}

/* Starts from X'BX = I. Returns the square below which an entry of X'AX is left alone. */
LANES_INLINE lanes start_sweeps(size_t n, batch *t)
{
    for (size_t c = 0; c < n; c++)
        for (size_t r = 0; r < n; r++)
            t->x[r + c * n] = real_cell(broadcast(r == c));
    if (t->b)
        make_b_orthonormal(t);
    for (size_t c = 0; c < n; c++) {
        if (t->b)
            multiply_hermitian(n, t->a, t->x + c * n, t->r);
        for (size_t r = 0; r <= c; r++)
            upper_column(t, c)[r] = t->b ? dot(r + 1, t->x + r * n, t->r) : t->a[r + c * n];
    }
    return RE(dot(n * (n + 1) / 2, t->spare, t->spare)) * (0x1p-110 / (double)n);
}

typedef struct {
    lanes c;
    cell s;
    bool moves;
} rotation;

/* Also does the rotation's work on the pivot submatrix. A lane whose entry is negligible gets the
 * identity, which changes nothing in it but the signs of zeros. */
LANES_INLINE rotation annihilate(const batch *t, size_t p, size_t q, lanes negligible)
{
    cell *pp = upper_column(t, p) + p, *pq = upper_column(t, q) + p, *qq = upper_column(t, q) + q;
    lane_mask moves = squared(*pq) > negligible;
    cell entry = chosen(moves, *pq, (cell){0});
    lanes half_gap = choose(moves, (RE(*qq) - RE(*pp)) * 0.5, broadcast(1));
    lanes square = squared(entry), radicand = lanes_fma(half_gap, half_gap, square);
    lanes radius = lanes_sqrt(radicand), side = magnitude(half_gap) + radius;
    radicand = lanes_fma(side, side, square);
    lanes inverse = 1 / lanes_sqrt(radicand);
    lanes sign = choose(half_gap < 0, broadcast(-1), broadcast(1));
    lanes shift = (2 * sign * radius * square) * (inverse * inverse);
    RE(*pp) -= shift;
    RE(*qq) += shift;
    *pq = chosen(moves, (cell){0}, *pq);
    return (rotation){side * inverse, scaled(sign * inverse, entry), any(moves)};
}

/* (x, y) becomes (c x - conj(s) y, s x + c y). */
LANES_INLINE void turn(lanes c, cell s, cell *x, cell *y)
{
    cell old_x = *x, old_y = *y;
    *x = plus_product(scaled(c, old_x), scaled(broadcast(-1), conjugate(s)), old_y);
    *y = plus_product(scaled(c, old_y), s, old_x);
}

LANES_INLINE void rotate(size_t n, const batch *t, size_t p, size_t q, lanes c, cell s)
{
    cell *column_p = upper_column(t, p), *column_q = upper_column(t, q), *x = t->x;
    for (size_t k = 0; k < p; k++)
        turn(c, s, column_p + k, column_q + k);
    cell *row_p = upper_column(t, p + 1) + p;
    for (size_t k = p + 1; k < q; row_p += ++k) {
        cell mirror = conjugate(*row_p);
        turn(c, s, &mirror, column_q + k);
        *row_p = conjugate(mirror);
    }
    row_p += q + 1;
    for (size_t k = q + 1; k < n; row_p += ++k)
        turn(c, conjugate(s), row_p, row_p + (q - p));
    for (size_t k = 0; k < n; k++)
        turn(c, s, x + k + p * n, x + k + q * n);
}

/* The angles of a level do not depend on each other, so the processor overlaps their roots. */
LANES_INLINE void sweep(size_t n, const bj_plan *plan, const batch *batches, size_t count,
                        const lanes *negligible)
{
    rotation rotations[BJ_TUNED_ORDER / 2];
    for (size_t level = 0; level < plan->levels; level++) {
        const bj_pair *first = plan->pairs + plan->level_starts[level];
        const bj_pair *end = plan->pairs + plan->level_starts[level + 1];
        rotation *r = rotations;
        for (const bj_pair *pair = first; pair < end; pair++)
            for (size_t k = 0; k < count; k++)
                *r++ = annihilate(batches + k, pair->i, pair->j, negligible[k]);
        r = rotations;
        for (const bj_pair *pair = first; pair < end; pair++)
            for (size_t k = 0; k < count; k++, r++)
                if (r->moves)
                    rotate(n, batches + k, pair->i, pair->j, r->c, r->s);
    }
}

/* Raises `off_norm` to the batch's own, and says whether another sweep is needed. */
LANES_INLINE bool survey(size_t n, const batch *t, lanes negligible, double *off_norm)
{
    lanes sum = {0};
    lane_mask is_left = {0};
    for (size_t c = 1; c < n; c++)
        for (size_t r = 0; r < c; r++) {
            lanes square = squared(upper_column(t, c)[r]);
            sum += square;
            is_left |= square > negligible;
        }
    lanes norm = lanes_sqrt(sum) * t->value_unit;
    *off_norm = largest_lane(t->is_open & (norm <= DBL_MAX), norm, *off_norm);
    return any(is_left & t->is_open);
}

LANES_INLINE void diagonalize_batches(size_t n, const bj_plan *plan, batch *batches, size_t count,
                                      bj_tuned_account *account)
{
    lanes negligible[4];
    for (size_t k = 0; k < count; k++)
        negligible[k] = start_sweeps(n, batches + k);
    for (size_t sweeps = 0;; sweeps++) {
        bool goes_on = false;
        for (size_t k = 0; k < count; k++)
            goes_on |= survey(n, batches + k, negligible[k], account->off_norms + sweeps);
        account->sweeps = bj_max(account->sweeps, sweeps);
        if (!goes_on || sweeps == BJ_TUNED_SWEEPS)
            break;
        sweep(n, plan, batches, count, negligible);
    }
    for (batch *t = batches; t < batches + count; t++)
        for (size_t k = 0; k < n; k++)
            t->theta[k] = RE(upper_column(t, k)[k]);
}

/* One step of Newton's method from the residuals, which leaves only the vectors' own rounding. It
 * does not mix vectors whose values are too close to tell apart. */
static void correct(batch *t, const lanes *quotients)
{
    size_t n = t->n;
    for (size_t c = 0; c < n; c++) {
        cell *step = t->spare + c * n;
        for (size_t r = 0; r < n; r++)
            step[r] = (cell){0};
        for (size_t k = 0; k < n; k++) {
            cell overlap = dot(n, t->x + k * n, (k == c ? t->bx : t->r) + c * n);
            lanes gap = quotients[c] - quotients[k];
            cell weight = k == c ? real_cell((1 - RE(overlap)) * 0.5)
                                 : chosen(squared(overlap) < 0x1p-40 * gap * gap,
                                          scaled(1 / gap, overlap), (cell){0});
            add_multiple(n, weight, t->x + k * n, step);
        }
    }
    add_multiple(n * n, real_cell(broadcast(1)), t->spare, t->x);
    for (size_t c = 0; c < n; c++)
        t->theta[c] = quotients[c];
}

/* Makes each vector's largest entry from row `from` on real and positive. */
LANES_INLINE void fix_phases(size_t n, size_t from, batch *t)
{
    for (cell *x = t->x; x < t->x + n * n; x += n) {
        cell peak = real_cell(broadcast(1));
        lanes most = {0}, place = broadcast(-1);
        for (size_t r = from; r < n; r++) {
            lanes size = IS_COMPLEX ? squared(x[r]) : magnitude(RE(x[r]));
            peak = chosen(size > most, x[r], peak);
            place = choose(size > most, broadcast((double)r), place);
            most = lanes_max(size, most);
        }
        if (!IS_COMPLEX) {
            rescale(n, with_sign_of(broadcast(1), RE(peak)), x);
            continue;
        }
        lanes size = modulus(peak);
        cell phase = scaled(1 / size, conjugate(peak));
        for (size_t r = 0; r < n; r++)
            x[r] =
                chosen(place == (double)r, real_cell(size), plus_product((cell){0}, phase, x[r]));
    }
}

#endif
