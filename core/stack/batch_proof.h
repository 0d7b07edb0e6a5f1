/* The bounds of a batch. The steps are those of docs/stacks-proof.md. Every test is written so that
 * NaN fails it. */
#ifndef BJ_STACK_BATCH_PROOF_H
#define BJ_STACK_BATCH_PROOF_H

#include "stack/batch.h"

/* For each column of X, in the batch's units. */
typedef struct {
    lanes values[BJ_TUNED_ORDER], bounds[BJ_TUNED_ORDER], sines[BJ_TUNED_ORDER];
    lanes sensitivities[BJ_TUNED_ORDER];
    lane_mask ranks[BJ_TUNED_ORDER]; /* Among the problem's values. Negative if it is none. */
    lanes residual, orthogonality;
    lane_mask holds;
} findings;

/* Step 1. `high` starts at an offset that outweighs all terms, so what it takes of each is exact.
 */
typedef struct {
    lanes high, low;
} long_sum;

LANES_INLINE void add_term(long_sum *sum, lanes a, lanes b)
{
    lanes high = lanes_fused(a, b, sum->high), lost = sum->high - high;
    sum->low += lanes_fused(a, b, lost);
    sum->high = high;
}

/* offset + a'x, for each part. */
LANES_INLINE void long_dot(size_t n, const cell *a, const cell *x, lanes offset, long_sum *sums)
{
    for (size_t p = 0; p < BJ_PARTS; p++)
        sums[p] = (long_sum){offset, {0}};
    for (size_t k = 0; k < n; k++) {
        for (size_t p = 0; p < BJ_PARTS; p++)
            add_term(sums + p, RE(a[k]), x[k].part[p]);
        if (IS_COMPLEX) {
            add_term(sums, IM(a[k]), IM(x[k]));
            add_term(sums + BJ_PARTS - 1, -IM(a[k]), RE(x[k]));
        }
    }
}

LANES_INLINE double term_count(size_t n)
{
    return (double)(BJ_PARTS * n + 2);
}

/* Fills in column c of R and of B X. Returns epsilon, the error of that residual before it was
 * rounded to doubles. */
LANES_INLINE lanes find_residual(size_t n, batch *t, size_t c, lanes length)
{
    const cell *x = t->x + c * n;
    lanes theta = t->theta[c], reach = (t->a_norm + magnitude(theta) * t->b_norm) * length;
    lanes offset = 4 * reach, b_offset = 4 * t->b_norm * length;
    for (size_t r = 0; r < n; r++) {
        long_sum sums[BJ_PARTS], of_b[BJ_PARTS];
        long_dot(n, t->a + r * n, x, offset, sums);
        if (t->b)
            long_dot(n, t->b + r * n, x, b_offset, of_b);
        for (size_t p = 0; p < BJ_PARTS; p++) {
            lanes high = t->b ? of_b[p].high - b_offset : x[r].part[p];
            add_term(sums + p, -theta, high);
            if (t->b) {
                sums[p].low -= theta * of_b[p].low;
                t->bx[r + c * n].part[p] = high + of_b[p].low;
            }
            t->r[r + c * n].part[p] = (sums[p].high - offset) + sums[p].low;
        }
    }
    double m = term_count(n);
    return 24 * m * m * sqrt(m) * BJ_UNIT_ROUNDOFF * BJ_UNIT_ROUNDOFF * reach;
}

/* The largest part of X'Y - I, over some rows, and over the columns that have a rank. */
LANES_INLINE lanes largest_skew(size_t n, size_t rows, const cell *x, const cell *y,
                                const lane_mask *ranks)
{
    lanes worst = {0};
    for (size_t c = 0; c < n; c++)
        for (size_t r = 0; r <= c; r++) {
            cell entry = dot(rows, x + r * n, y + c * n);
            RE(entry) -= (double)(r == c);
            worst = choose((ranks[r] | ranks[c]) >= 0, widened(worst, entry), worst);
        }
    return worst;
}

/* The problem's values are the largest `count`. */
LANES_INLINE void find_ranks(size_t n, size_t count, const lanes *theta, lane_mask *ranks)
{
    for (size_t c = 0; c < n; c++) {
        lane_mask rank = (lane_mask){0} + (int64_t)count - 1;
        for (size_t k = 0; k < n; k++) /* True is -1. */
            rank += k < c ? theta[k] > theta[c] : k > c ? theta[k] >= theta[c] : (lane_mask){0};
        ranks[c] = rank;
    }
}

/* Step 3. The distance from interval c to all others, or 0 if one is near. A column without a rank
 * stands for the interval [0, 0]. */
LANES_INLINE lanes gap_of(size_t n, size_t c, const lanes *centers, const lanes *radii)
{
    lanes gap = broadcast(DBL_MAX);
    for (size_t k = 0; k < n; k++) {
        if (k == c)
            continue;
        lanes distance = magnitude(centers[c] - centers[k]), reach = radii[c] + radii[k];
        lanes between = choose(2 * reach < distance, distance - reach, (lanes){0});
        gap = lanes_min(between, gap);
    }
    return gap;
}

/* What the ordinary path asks of a result too, with a margin against its clusters. */
LANES_INLINE lane_mask is_good(lanes value, lanes bound, lanes radius, lanes gap)
{
    lanes size = magnitude(value);
    return (bound <= 0x1p-52 * size) & (gap > 0x1p-38 * size) &
           (radius <= 0x1p-44 * lanes_max(gap, size));
}

/* Proves the largest `count` values. That is all of them, unless the matrix is [0 A; A' 0]. */
LANES_INLINE void prove(size_t n, size_t count, batch *t, findings *f)
{
    const double u = BJ_UNIT_ROUNDOFF, m = term_count(n);
    lanes lengths[BJ_TUNED_ORDER], errors[BJ_TUNED_ORDER], longest = {0}, all_squared = {0};
    find_ranks(n, count, t->theta, f->ranks);
    for (size_t c = 0; c < n; c++) {
        lengths[c] = length_of(n, t->x + c * n);
        errors[c] = find_residual(n, t, c, lengths[c]);
        longest = lanes_max(lengths[c], longest);
        all_squared += lengths[c] * lengths[c];
    }

    /* Step 2. */
    f->orthogonality = largest_skew(n, n, t->x, t->bx, f->ranks);
    lanes alpha = 2 * (double)n * (f->orthogonality + m * u * t->b_norm * longest * longest);
    lanes kappa = t->b ? lanes_sqrt(all_squared) : broadcast(1);
    f->holds = (alpha <= 0x1p-22) & (f->orthogonality <= 0x1p-46);

    lanes centers[BJ_TUNED_ORDER], radii[BJ_TUNED_ORDER];
    for (size_t c = 0; c < n; c++) {
        lanes theta = t->theta[c], norm = length_of(n, t->r + c * n);
        centers[c] = choose(f->ranks[c] >= 0, theta, (lanes){0});
        radii[c] = choose(f->ranks[c] >= 0, BJ_MARGIN * kappa * (norm + errors[c]), (lanes){0});

        /* Step 4. */
        lanes step = RE(dot(n, t->x + c * n, t->r + c * n));
        lanes value = f->values[c] = theta + step, taken = value - theta;
        lanes rounding = (theta - (value - taken)) + (step - taken);
        f->bounds[c] =
            magnitude(rounding) + lengths[c] * (errors[c] + m * u * norm) + alpha * magnitude(step);
    }

    /* Step 5. */
    for (size_t c = 0; c < n; c++) {
        lanes gap = gap_of(n, c, centers, radii), sine = radii[c] / gap;
        f->sines[c] = BJ_MARGIN * sine;
        f->bounds[c] = BJ_MARGIN * (f->bounds[c] + radii[c] * sine);
        lane_mask is_zero = t->is_singular & (magnitude(centers[c]) <= radii[c]);
        f->values[c] = choose(is_zero, (lanes){0}, f->values[c]);
        f->bounds[c] = choose(is_zero, (lanes){0}, f->bounds[c]);
        lane_mask has_its_sign = count < n ? f->values[c] > 0 : ~(lane_mask){0};
        f->holds &=
            (is_good(f->values[c], f->bounds[c], radii[c], gap) & has_its_sign) | (f->ranks[c] < 0);
    }
}

/* Step 6. Gives both halves of each vector of [0 A; A' 0] the length 1, in `spare`. */
static void split_singular_vectors(size_t rows, batch *t, findings *f)
{
    size_t n = t->n;
    cell *halves = memcpy(t->spare, t->x, n * n * sizeof(cell));
    for (size_t c = 0; c < n; c++) {
        lanes left = 1 / length_of(rows, halves + c * n);
        lanes right = 1 / length_of(n - rows, halves + c * n + rows);
        rescale(rows, left, halves + c * n);
        rescale(n - rows, right, halves + c * n + rows);
        f->sines[c] = BJ_MARGIN * (f->sines[c] * lanes_max(left, right) + BJ_UNIT_ROUNDOFF);
        f->holds &= (f->sines[c] < 1) | (f->ranks[c] < 0);
    }
    lanes of_left = largest_skew(n, rows, halves, halves, f->ranks);
    lanes of_right = largest_skew(n, n - rows, halves + rows, halves + rows, f->ranks);
    f->orthogonality = lanes_max(of_left, of_right);
    f->holds &= f->orthogonality <= 0x1p-46;
}

#endif
