/* The vector pivot solver: element-wise Jacobi in the odd-even order.
 *
 * The indices stand in a line. Rounds pair the places (0, 1), (2, 3), ... and (1, 2), (3, 4), ...
 * in turn, and each pair is rotated and exchanged, so that in `order` rounds everyone meets
 * everyone. That is the modulus ordering, which is proven to converge. Rows are stored by place.
 * Within a row the even places come first, then the odd ones, so a round combines two contiguous
 * runs. Imaginary parts lie in a plane of their own. */
#include <string.h>

#include "kernel/lanes_rotations.h"

typedef struct {
    size_t order;
    size_t half;                      /* The length of a run, in whole vectors. */
    size_t odd;                       /* Where the odd places start in a row. */
    size_t width;                     /* Of a row. */
    size_t plane;                     /* From a real part to its imaginary part. */
    double *a;                        /* What is below the diagonal. The rest is zero. */
    double *ut;                       /* Row p is the row of U' that stands at place p. */
    double *diagonal, *sign, *origin; /* Laid out like a row. */
    double *entries;                  /* A round's a_qp. */
    double *roots;
    mixing *rotations;
    double tolerance;
} line;

static inline size_t slot(const line *l, size_t place)
{
    return place / 2 + (place % 2 ? l->odd : 0);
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

/* The two blocks are interleaved, so the first rounds go to the pivot block. */
static line line_up(const bj_pivot_problem *pivot)
{
    size_t n = pivot->order, evens = bj_ceil_div(n, 2), half = bj_round_up(evens, LANES);
    line l = {n, half, half + LANES, 2 * half + LANES, .tolerance = pivot->tolerance};
    l.plane = (2 * n + 1) * l.width;
    l.a = memset(pivot->scratch, 0, (BJ_PARTS * l.plane + 3 * l.width) * sizeof(double));
    l.ut = l.a + n * l.width;
    l.entries = l.ut + n * l.width;
    l.diagonal = l.a + BJ_PARTS * l.plane;
    l.sign = l.diagonal + l.width;
    l.origin = l.sign + l.width;
    l.roots = l.origin + l.width;
    l.rotations = (mixing *)(l.roots + l.width);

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
        l.ut[place * l.width + k] = 1;
    }
    return l;
}

LANES_INLINE void exchange(lane_mask where, double *x_address, double *y_address, lanes x, lanes y)
{
    store(x_address, choose(where, y, x));
    store(y_address, choose(where, x, y));
}

/* Finds the round that pairs `first` with `first` + 1, and takes the 2 by 2 blocks on the diagonal
 * through it. Returns whether it rotates at all. */
LANES_INLINE bool plan_round(const line *l, const size_t first)
{
    size_t pairs = (l->order - first) / 2, x = slot(l, first), y = slot(l, first + 1);
    double *entry = l->a + (first + 1) * l->width + x;
    store_parts(l->entries + l->half - LANES, l->plane, (parts){0});
    for (size_t i = 0; i < pairs; i++, entry += 2 * l->width + 1) {
        set(l, l->entries + i, get(l, entry));
        set(l, entry, 0);
    }

    lane_mask rotates = {0}, index = {0};
    for (int lane = 0; lane < LANES; lane++)
        index[lane] = lane;
    for (size_t i = 0; i < l->half; i += LANES) {
        lane_mask paired = (lane_mask)(index < (int64_t)pairs - (int64_t)i);
        lanes a_pp = load(l->diagonal + x + i), a_qq = load(l->diagonal + y + i);
        lanes sign_p = load(l->sign + x + i), sign_q = load(l->sign + y + i);
        parts a_pq = conjugate(load_parts(l->entries + i, l->plane));
        lanes kind = sign_p * sign_q;
        rotation by = find_rotation(a_pp, a_qq, a_pq, kind, l->tolerance);
        l->rotations[i / LANES] = rotation_and_exchange(by, kind, paired);

        lanes shift = overlap(by.t, a_pq);
        exchange(paired, l->diagonal + x + i, l->diagonal + y + i, a_pp - kind * shift,
                 a_qq + shift);
        exchange(paired, l->sign + x + i, l->sign + y + i, sign_p, sign_q);
        exchange(paired, l->origin + x + i, l->origin + y + i, load(l->origin + x + i),
                 load(l->origin + y + i));
        store_parts(l->entries + i, l->plane, only(~by.active, a_pq)); /* Exchanged, it is a_qp. */
        rotates |= by.active;
    }
    return any(rotates);
}

/* Neighbours only ever exchange with each other, so the lower triangle needs nothing from above. */
LANES_INLINE void apply_round(const line *l, const size_t first)
{
    const size_t n = l->order, width = l->width, plane = l->plane, pairs = (n - first) / 2;
    const size_t x = slot(l, first), y = slot(l, first + 1);
    const mixing *rotations = l->rotations;
    const double *entries = l->entries;
    double *p = l->a + first * width, *u = l->ut + first * width;
    for (size_t pair = 0; pair < pairs; pair++, p += 2 * width, u += 2 * width) {
        mixing rows = one_lane_of(rotations, pair);
        double *q = p + width;
        for (size_t i = 0; i < pair; i += LANES) {
            parts px = load_parts(p + x + i, plane), py = load_parts(p + y + i, plane);
            parts qx = load_parts(q + x + i, plane), qy = load_parts(q + y + i, plane);
            mixing columns = for_columns(rotations[i / LANES]);
            mix(&rows, &px, &qx);
            mix(&rows, &py, &qy);
            mix(&columns, &px, &py);
            mix(&columns, &qx, &qy);
            store_parts(p + x + i, plane, px), store_parts(p + y + i, plane, py);
            store_parts(q + x + i, plane, qx), store_parts(q + y + i, plane, qy);
        }
        set(l, q + x + pair, get(l, entries + pair));
        if (first) { /* Place 0 has no partner, and lies outside both runs. */
            bj_scalar above = get(l, p), below = get(l, q);
            set(l, p, bj_times(first_lane(rows.xx), above) + rows.xy[0] * below);
            set(l, q, rows.xy[0] * above + bj_times(first_lane(rows.yy), below));
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < n; i += LANES)
            mix_in_place(rows, u + i, u + width + i, plane);
    }
    /* Nor may the last place have one. */
    for (size_t i = 0; first + 2 * pairs < n && i < pairs; i += LANES)
        mix_in_place(for_columns(rotations[i / LANES]), p + x + i, p + y + i, plane);
}

static bool is_diagonal(const line *l)
{
    double *roots = l->roots;
    for (size_t i = 0; i < l->width; i += LANES)
        store(roots + i, lanes_sqrt(magnitude(load(l->diagonal + i))));
    for (size_t place = 0; place < l->order; place++) {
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
static void hand_back(const line *l, const bj_pivot_problem *pivot)
{
    size_t n = l->order;
    for (size_t place = 0; place < n; place++) {
        size_t k = (size_t)(int)l->origin[slot(l, place)];
        const double *row = l->a + place * l->width, *column = l->ut + place * l->width;
        pivot->a[k * n + k] = l->diagonal[slot(l, place)];
        for (size_t other = 0; other < place; other++) {
            size_t at = slot(l, other), j = (size_t)(int)l->origin[at];
            pivot->a[k * n + j] = get(l, row + at);
            pivot->a[j * n + k] = bj_conj(get(l, row + at));
        }
        for (size_t r = 0; r < n; r++)
            pivot->u[r * n + k] = bj_conj(get(l, column + r));
    }
}

LANES_INLINE bool run_round(const line *l, const size_t first)
{
    bool rotates = plan_round(l, first);
    apply_round(l, first);
    return rotates;
}

static void diagonalize(const bj_pivot_problem *pivot)
{
    size_t n = pivot->order;
    if (n < 2 * LANES - 1) {
        NARROWER.diagonalize(pivot);
        return;
    }
    line l = line_up(pivot);
    for (size_t round = 0, idle = 0; round < pivot->max_sweeps * n && idle < n; round++) {
        bool rotated = round % 2 ? run_round(&l, 1) : run_round(&l, 0);
        idle = rotated ? 0 : idle + 1;
        if ((idle == 1 && is_diagonal(&l)) || (n >= BJ_LONG_STEP && bj_team_cancelled(pivot->team)))
            break;
    }
    hand_back(&l, pivot);
}
