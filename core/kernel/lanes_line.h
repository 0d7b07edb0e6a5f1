/* How the vector pivot solver keeps its matrices.
 *
 * The indices stand in a line, and rows are stored by place. Within a row of A the even places come
 * first, then the odd ones, so a round combines two contiguous runs. Imaginary parts lie in a plane
 * of their own.
 *
 * Each place owes its row and column a factor, the product of its latest cosines. Leaving those out
 * halves the arithmetic of a rotation, as in Gentleman's fast Givens transformations. */
#ifndef BJ_KERNEL_LANES_LINE_H
#define BJ_KERNEL_LANES_LINE_H

#include <string.h>

#include "kernel/lanes_rotations.h"

/* U' is cut into slices of so many columns, which stay in the cache for a batch of rounds. */
#define SLICE (16 / BJ_PARTS)

typedef struct {
    size_t order;
    size_t half;     /* The length of a run, in whole vectors. */
    size_t odd;      /* Where the odd places start in a row. */
    size_t width;    /* Of a row. */
    size_t plane;    /* From a real part to its imaginary part. */
    double *a;       /* What is below the diagonal. The rest is zero. */
    double *ut;      /* Row p is the row of U' that stands at place p. */
    double *mixings; /* A row for each round of the batch, with of_x and of_y as its runs. */
    double *entries; /* A round's a_qp. */
    double *diagonal, *sign, *origin, *owed, *roots; /* Laid out like a row. */
    double tolerance;
} line;

static inline size_t slot(const line *l, size_t place)
{
    return place / 2 + (place % 2 ? l->odd : 0);
}

static inline double *ut_entry(const line *l, size_t place, size_t column)
{
    return l->ut + (column / SLICE * l->order + place) * SLICE + column % SLICE;
}

static inline bj_scalar get(const line *l, const double *entry)
{
    return bj_scalar_of(entry[0], BJ_PARTS > 1 ? entry[l->plane] : 0);
}

static inline void set(const line *l, double *entry, bj_scalar value)
{
    entry[0] = bj_real(value);
    if (BJ_PARTS > 1)
        entry[l->plane] = bj_imaginary(value);
}

LANES_INLINE mixing mixing_of_pair(const line *l, const double *round, size_t pair)
{
    return (mixing){broadcast_parts(round + pair, l->plane),
                    broadcast_parts(round + l->odd + pair, l->plane)};
}

LANES_INLINE mixing mixings_from(const line *l, const double *round, size_t pair)
{
    return (mixing){load_parts(round + pair, l->plane),
                    load_parts(round + l->odd + pair, l->plane)};
}

/* The two blocks are interleaved, so the first rounds go to the pivot block. */
LANES_INLINE line line_up(const bj_pivot_problem *pivot)
{
    size_t n = pivot->order, evens = bj_ceil_div(n, 2), half = bj_round_up(evens, LANES);
    line l = {n, half, half + LANES, 2 * half + LANES, .tolerance = pivot->tolerance};
    l.plane = (n + BJ_BATCH + 1) * l.width + n * bj_round_up(n, SLICE);
    l.a = memset(pivot->scratch, 0, (BJ_PARTS * l.plane + 3 * l.width) * sizeof(double));
    l.mixings = l.a + n * l.width;
    l.entries = l.mixings + BJ_BATCH * l.width;
    l.ut = l.entries + l.width;
    l.diagonal = l.a + BJ_PARTS * l.plane;
    l.sign = l.diagonal + l.width;
    l.origin = l.sign + l.width;
    l.owed = l.origin + l.width;
    l.roots = l.owed + l.width;
    for (size_t i = 0; i < l.width; i += LANES)
        store(l.owed + i, broadcast(1));

    for (size_t place = 0; place < n; place++) {
        size_t k = place / 2 + (place % 2 ? evens : 0), at = slot(&l, place);
        double *row = l.a + place * l.width;
        for (size_t c = 0; c < (place + 1) / 2; c++)
            set(&l, row + c, pivot->a[k * n + c]);
        for (size_t c = 0; c < place / 2; c++)
            set(&l, row + l.odd + c, pivot->a[k * n + evens + c]);
        l.diagonal[at] = bj_real(pivot->a[k * n + k]);
        l.sign[at] = k < pivot->positive ? 1 : -1;
        l.origin[at] = (double)k;
        *ut_entry(&l, place, k) = 1;
    }
    return l;
}

LANES_INLINE void scale_in_place(double *address, size_t plane, lanes factor)
{
    store_parts(address, plane, scaled(load_parts(address, plane), factor));
}

/* Multiplies in what is owed. That is done after each batch, before it can cost much range. */
LANES_INLINE void pay(const line *l)
{
    for (size_t place = 0; place < l->order; place++) {
        lanes owed = broadcast(l->owed[slot(l, place)]);
        double *row = l->a + place * l->width;
        for (size_t i = 0; 2 * i < place; i += LANES) {
            scale_in_place(row + i, l->plane, owed * load(l->owed + i));
            scale_in_place(row + l->odd + i, l->plane, owed * load(l->owed + l->odd + i));
        }
        for (size_t column = 0; column < l->order; column += SLICE)
            for (size_t i = 0; i < SLICE; i += LANES)
                scale_in_place(ut_entry(l, place, column) + i, l->plane, owed);
    }
    for (size_t i = 0; i < l->width; i += LANES)
        store(l->owed + i, broadcast(1));
}

LANES_INLINE bool is_diagonal(const line *l)
{
    double *roots = l->roots;
    for (size_t i = 0; i < l->width; i += LANES)
        store(roots + i, lanes_sqrt(magnitude(load(l->diagonal + i))) / load(l->owed + i));
    for (size_t place = l->order; place-- > 0;) {
        lanes root = broadcast(roots[slot(l, place)]);
        lane_mask found = {0};
        for (size_t i = 0; i < l->width; i += LANES)
            found |= significant(load_parts(l->a + place * l->width + i, l->plane), root,
                                 load(roots + i), l->tolerance);
        if (any(found))
            return false;
    }
    return true;
}

/* Undoes the exchanges. */
LANES_INLINE void hand_back(const line *l, const bj_pivot_problem *pivot)
{
    size_t n = l->order;
    for (size_t place = 0; place < n; place++) {
        size_t k = (size_t)(int)l->origin[slot(l, place)];
        const double *row = l->a + place * l->width;
        pivot->a[k * n + k] = l->diagonal[slot(l, place)];
        for (size_t other = 0; other < place; other++) {
            size_t at = slot(l, other), j = (size_t)(int)l->origin[at];
            pivot->a[k * n + j] = get(l, row + at);
            pivot->a[j * n + k] = bj_conj(get(l, row + at));
        }
        for (size_t first = 0; first < n; first += SLICE) {
            const double *slice = ut_entry(l, place, first);
            for (size_t r = first; r < bj_min(first + SLICE, n); r++)
                pivot->u[r * n + k] = bj_conj(get(l, slice++));
        }
    }
}

#endif
