/* From the task's members to a batch. */
#ifndef BJ_STACK_BATCH_LOAD_H
#define BJ_STACK_BATCH_LOAD_H

#include "stack/batch.h"

typedef struct {
    const double *members[LANES];
    size_t down, across; /* In doubles. */
    bool is_complex;
} source;

/* Lanes past `end` repeat the last member. */
LANES_INLINE source source_of(const bj_input *input, size_t first, size_t end)
{
    source s = {.is_complex = IS_COMPLEX && input->field == BJ_COMPLEX};
    size_t parts = s.is_complex ? 2 : 1;
    s.down = parts * (input->layout == BJ_BY_ROWS ? input->stride : 1);
    s.across = parts * (input->layout == BJ_BY_ROWS ? 1 : input->stride);
    for (size_t lane = 0; lane < LANES; lane++)
        s.members[lane] = bj_member_entries(input, bj_min(first + lane, end - 1));
    return s;
}

LANES_INLINE lanes gather_part(const source *s, size_t at)
{
    lanes part = {0};
    for (int lane = 0; lane < LANES; lane++)
        part[lane] = s->members[lane][at];
    return part;
}

LANES_INLINE cell gather(const source *s, size_t r, size_t c)
{
    size_t at = r * s->down + c * s->across;
    cell x = real_cell(gather_part(s, at));
    if (s->is_complex)
        IM(x) = gather_part(s, at + 1);
    return x;
}

/* A skew-symmetric matrix is multiplied by -i. */
static void gather_square(const source *s, bool is_skew, size_t n, cell *a)
{
    for (size_t c = 0; c < n; c++)
        for (size_t r = 0; r < n; r++) {
            cell x = gather(s, r, c);
            if (IS_COMPLEX && is_skew) {
                lanes real = RE(x);
                RE(x) = IM(x);
                IM(x) = -real;
            }
            a[r + c * n] = x;
        }
}

/* [0 A; A' 0] */
static void gather_augmented(const source *s, size_t rows, size_t n, cell *a)
{
    for (size_t k = 0; k < n * n; k++)
        a[k] = (cell){0};
    for (size_t c = rows; c < n; c++)
        for (size_t r = 0; r < rows; r++) {
            a[r + c * n] = gather(s, r, c - rows);
            a[c + r * n] = conjugate(a[r + c * n]);
        }
}

LANES_INLINE lane_mask has_zero_column(size_t n, const cell *a)
{
    lane_mask found = {0};
    for (size_t c = 0; c < n; c++) {
        lanes size = {0};
        for (size_t r = 0; r < n; r++)
            size = widened(size, a[r + c * n]);
        found |= size == 0;
    }
    return found;
}

/* Divides by the power of four that brings the largest part to between 1/2 and 2, and returns it. A
 * lane is closed and cleared unless its matrix is Hermitian and finite, with that part between
 * 1 / range and range. */
LANES_INLINE lanes normalize(size_t n, cell *a, double range, lane_mask *is_open)
{
    const int64_t exponent = (int64_t)0x7ff << 52, odd = (int64_t)1 << 52;
    lanes peak = {0};
    lane_mask is_sound = *is_open;
    for (size_t c = 0; c < n; c++)
        for (size_t r = 0; r <= c; r++) {
            cell mirror = conjugate(a[c + r * n]);
            for (size_t p = 0; p < BJ_PARTS; p++) /* Infinity less itself is not zero. */
                is_sound &= a[r + c * n].part[p] - mirror.part[p] == 0;
            peak = widened(peak, mirror);
        }
    *is_open = is_sound &= (peak >= 1 / range) & (peak <= range);
    lanes unit = (lanes)(((lane_mask)choose(is_sound, peak, broadcast(1)) & exponent) | odd);
    lanes factor = 1 / unit;
    for (size_t k = 0; k < n * n; k++)
        a[k] = chosen(is_sound, scaled(factor, a[k]), (cell){0});
    return unit;
}

/* The batch holds the members from `first` on, as far as `end`. Its matrices take 6 n^2 cells. */
LANES_INLINE void load_batch(const bj_task *task, size_t n, size_t first, size_t end, cell *cells,
                             batch *t)
{
    bool has_b = task->b.given;
    t->n = n;
    t->first = first;
    t->a = cells;
    t->x = cells + n * n;
    t->r = cells + 2 * n * n;
    t->spare = cells + 3 * n * n;
    t->b = has_b ? cells + 4 * n * n : NULL;
    t->bx = has_b ? cells + 5 * n * n : t->x;
    lane_mask places = {0};
    for (int lane = 0; lane < LANES; lane++)
        places[lane] = lane;
    t->is_open = places < (int64_t)(end - first);

    double range = has_b ? 0x1p400 : 0x1p850;
    source from = source_of(&task->a, first, end);
    if (task->kind == BJ_SVD)
        gather_augmented(&from, task->a.rows, n, t->a);
    else
        gather_square(&from, task->kind == BJ_SKEW, n, t->a);
    bool is_odd_skew = task->kind == BJ_SKEW && task->a.field == BJ_REAL && n % 2;
    t->is_singular = is_odd_skew ? ~(lane_mask){0} : has_zero_column(n, t->a);
    t->value_unit = normalize(n, t->a, range, &t->is_open);
    t->a_norm = length_of(n * n, t->a);
    t->b_norm = t->vector_unit = broadcast(1);
    if (!has_b)
        return;
    from = source_of(&task->b, first, end);
    gather_square(&from, false, n, t->b);
    lanes inverse_unit = 1 / normalize(n, t->b, range, &t->is_open);
    t->b_norm = length_of(n * n, t->b);
    t->value_unit *= inverse_unit;
    t->vector_unit = lanes_sqrt(inverse_unit);
}

#endif
