/* The vector pivot solver: element-wise Jacobi in the odd-even order.
 *
 * Rounds pair the places (0, 1), (2, 3), ... and (1, 2), (3, 4), ... in turn, and each pair is
 * rotated and exchanged, so that in `order` rounds everyone meets everyone. That is the modulus
 * ordering, which is proven to converge. */
#include "kernel/lanes_line.h"

LANES_INLINE void exchange(lane_mask where, double *x_address, double *y_address, lanes x, lanes y)
{
    store(x_address, choose(where, y, x));
    store(y_address, choose(where, x, y));
}

/* Finds the round that pairs `first` with `first` + 1, and takes the 2 by 2 blocks on the diagonal
 * through it. Returns whether it rotates at all, which it does not unless it is `due`. */
LANES_INLINE bool plan_round(const line *l, const size_t first, bool due, double *round)
{
    size_t pairs = (l->order - first) / 2, x = slot(l, first), y = slot(l, first + 1);
    double *entry = l->a + (first + 1) * l->width + x;
    store_parts(l->entries + l->half - LANES, l->plane, (parts){0});
    for (size_t i = 0; i < pairs; i++, entry += 2 * l->width + 1) {
        set(l, l->entries + i, get(l, entry));
        set(l, entry, 0);
    }

    lane_mask rotates = {0};
    for (size_t i = 0; i < l->half; i += LANES) {
        lane_mask paired = (lane_mask)(lane_numbers() < (int64_t)pairs - (int64_t)i);
        lanes a_pp = load(l->diagonal + x + i), a_qq = load(l->diagonal + y + i);
        lanes sign_p = load(l->sign + x + i), sign_q = load(l->sign + y + i);
        lanes owed_p = load(l->owed + x + i), owed_q = load(l->owed + y + i);
        lanes kind = sign_p * sign_q, both = owed_p * owed_q, inverse = 1 / both;
        parts stored = conjugate(load_parts(l->entries + i, l->plane));
        parts a_pq = scaled(stored, due ? both : broadcast(0));
        rotation by = find_rotation(a_pp, a_qq, a_pq, kind, l->tolerance);
        store_parts(round + i, l->plane, scaled(conjugate(by.t), owed_p * owed_p * inverse));
        store_parts(round + l->odd + i, l->plane, scaled(by.t, -kind * owed_q * owed_q * inverse));
        store_parts(l->entries + i, l->plane,
                    only(~by.active, stored)); /* Exchanged, it is a_qp. */

        lanes shift = overlap(by.t, a_pq);
        exchange(paired, l->diagonal + x + i, l->diagonal + y + i, a_pp - kind * shift,
                 a_qq + shift);
        exchange(paired, l->owed + x + i, l->owed + y + i, owed_p * by.c, owed_q * by.c);
        exchange(paired, l->sign + x + i, l->sign + y + i, sign_p, sign_q);
        exchange(paired, l->origin + x + i, l->origin + y + i, load(l->origin + x + i),
                 load(l->origin + y + i));
        rotates |= by.active;
    }
    return any(rotates);
}

/* Neighbours only ever exchange with each other, so the lower triangle needs nothing from above. */
LANES_INLINE void apply_round(const line *l, const size_t first, const double *round)
{
    const size_t n = l->order, width = l->width, plane = l->plane, pairs = (n - first) / 2;
    const size_t x = slot(l, first), y = slot(l, first + 1);
    double *p = l->a + first * width;
    for (size_t pair = 0; pair < pairs; pair++, p += 2 * width) {
        mixing rows = mixing_of_pair(l, round, pair);
        double *q = p + width;
        for (size_t i = 0; i < pair; i += LANES) {
            parts px = load_parts(p + x + i, plane), py = load_parts(p + y + i, plane);
            parts qx = load_parts(q + x + i, plane), qy = load_parts(q + y + i, plane);
            mixing columns = for_columns(mixings_from(l, round, i));
            mix(rows, &px, &qx);
            mix(rows, &py, &qy);
            mix(columns, &px, &py);
            mix(columns, &qx, &qy);
            store_parts(p + x + i, plane, px), store_parts(p + y + i, plane, py);
            store_parts(q + x + i, plane, qx), store_parts(q + y + i, plane, qy);
        }
        set(l, q + x + pair, get(l, l->entries + pair));
        if (first) { /* Place 0 has no partner, and lies outside both runs. */
            parts above = broadcast_parts(p, plane), below = broadcast_parts(q, plane);
            mix(rows, &above, &below);
            set(l, p, first_lane(above)), set(l, q, first_lane(below));
        }
    }
    /* Nor may the last place have one. */
    for (size_t i = 0; first + 2 * pairs < n && i < pairs; i += LANES) {
        parts px = load_parts(p + x + i, plane), py = load_parts(p + y + i, plane);
        mix(for_columns(mixings_from(l, round, i)), &px, &py);
        store_parts(p + x + i, plane, px), store_parts(p + y + i, plane, py);
    }
}

#define FOR_EACH_VECTOR(v) _Pragma("GCC unroll 4") for (size_t v = 0; (v) < SLICE / LANES; (v)++)

/* Takes a slice of U' through an even round and the odd one after it, in one pass. The row above
 * each pair waits in registers between the two. */
LANES_INLINE void transform_slice(const line *l, const double *even, double *row)
{
    const size_t n = l->order, plane = l->plane;
    const double *odd = even + l->width;
    parts above[SLICE / LANES];
    FOR_EACH_VECTOR (v) {
        parts x = load_parts(row + v * LANES, plane);
        above[v] = load_parts(row + SLICE + v * LANES, plane);
        mix(mixing_of_pair(l, even, 0), &x, &above[v]);
        store_parts(row + v * LANES, plane, x);
    }
    row += SLICE;
    for (size_t pair = 1; pair < n / 2; pair++, row += 2 * SLICE) {
        mixing within = mixing_of_pair(l, even, pair), across = mixing_of_pair(l, odd, pair - 1);
        FOR_EACH_VECTOR (v) {
            double *at = row + v * LANES;
            parts x = load_parts(at + SLICE, plane), y = load_parts(at + 2 * SLICE, plane);
            mix(within, &x, &y);
            mix(across, &above[v], &x);
            store_parts(at, plane, above[v]), store_parts(at + SLICE, plane, x);
            above[v] = y;
        }
    }
    FOR_EACH_VECTOR (v) {
        if (n % 2) {
            parts last = load_parts(row + SLICE + v * LANES, plane);
            mix(mixing_of_pair(l, odd, n / 2 - 1), &above[v], &last);
            store_parts(row + SLICE + v * LANES, plane, last);
        }
        store_parts(row + v * LANES, plane, above[v]);
    }
}

LANES_INLINE bool run_round(const line *l, const size_t first, bool due, double *round)
{
    bool rotates = plan_round(l, first, due, round);
    apply_round(l, first, round);
    return rotates;
}

static void diagonalize(const bj_pivot_problem *pivot)
{
    size_t n = pivot->order, left = pivot->max_sweeps * n, idle = 0;
    if (n < 2 * LANES - 1) {
        NARROWER.diagonalize(pivot);
        return;
    }
    const line l = line_up(pivot);
    while (left > 0) {
        double *end = l.mixings;
        for (; left > 0 && end < l.mixings + BJ_BATCH * l.width; end += 2 * l.width) {
            bool even = run_round(&l, 0, true, end),
                 odd = run_round(&l, 1, left > 1, end + l.width);
            idle = even || odd ? 0 : idle + 2;
            left -= bj_min(left, 2);
            if (idle >= n || (idle <= 2 && !odd && is_diagonal(&l)) ||
                (n >= BJ_LONG_STEP && bj_team_cancelled(pivot->team)))
                left = 0;
        }
        for (size_t column = 0; column < n; column += SLICE)
            for (const double *round = l.mixings; round < end; round += 2 * l.width)
                transform_slice(&l, round, ut_entry(&l, 0, column));
        pay(&l);
    }
    hand_back(&l, pivot);
}
