/* The estimates that go with a batch's proof, and the way from the batch to the answer. */
#ifndef BJ_STACK_BATCH_REPORT_H
#define BJ_STACK_BATCH_REPORT_H

#include "stack/batch_proof.h"

/* Sets forms[c] = |x_c|'|A||x_c|, and returns A's largest row sum. It uses `spare`. */
LANES_INLINE lanes magnitude_forms(size_t n, const cell *a, batch *t, lanes *forms)
{
    lanes *sizes = t->spare->part, norm = {0};
    for (size_t c = 0; c < n; c++) {
        lanes sum = {0};
        for (size_t r = 0; r < n; r++)
            sum += sizes[r + c * n] = modulus(a[r + c * n]);
        sizes[c + c * n] *= 0.5;
        norm = lanes_max(sum, norm);
    }
    for (size_t k = 0; k < n; k++) {
        lanes x[BJ_TUNED_ORDER], half = {0};
        for (size_t c = 0; c < n; c++) {
            x[c] = modulus(t->x[c + k * n]);
            lanes sum = {0};
            for (size_t r = 0; r <= c; r++)
                sum = lanes_fma(sizes[r + c * n], x[r], sum);
            half = lanes_fma(sum, x[c], half);
        }
        forms[k] = 2 * half;
    }
    return norm;
}

/* Adds the sensitivities and the residual. A member that may deserve a warning does not hold. */
LANES_INLINE void estimate(size_t n, double precision, batch *t, findings *f)
{
    lanes of_b[BJ_TUNED_ORDER];
    lanes a_norm = magnitude_forms(n, t->a, t, f->sensitivities);
    lanes b_norm = t->b ? magnitude_forms(n, t->b, t, of_b) : broadcast(1);
    double quiet = sqrt(precision) / 2;
    f->residual = (lanes){0};
    for (size_t c = 0; c < n; c++) {
        lanes size = magnitude(f->values[c]), back = t->theta[c] - f->values[c];
        f->sensitivities[c] =
            precision * (f->sensitivities[c] + (t->b ? size * of_b[c] : 0 * size));
        f->holds &= (f->sensitivities[c] <= quiet * size) | (size == 0) | (f->ranks[c] < 0);
        lanes peak = {0}, peak_of_x = {0};
        for (size_t k = c * n; k < c * n + n; k++) {
            peak = widened(peak, plus_multiple(t->r[k], back, t->bx[k]));
            peak_of_x = widened(peak_of_x, t->x[k]);
        }
        lanes residual = peak / ((a_norm + size * b_norm) * peak_of_x);
        f->residual = choose(f->ranks[c] >= 0, lanes_max(residual, f->residual), f->residual);
    }
}

/* Adding 0 clears the sign of a zero, which may depend on how long the neighbours were swept. */
LANES_INLINE void scatter(size_t length, const cell *x, int lane, double unit, double *out)
{
    for (size_t r = 0; r < length; r++)
        for (size_t p = 0; p < BJ_PARTS; p++)
            *out++ = x[r].part[p][lane] * unit + 0;
}

LANES_INLINE void store_member(size_t n, const bj_task *task, const bj_shelves *s, const batch *t,
                               const findings *f, int lane)
{
    size_t last = bj_task_order(task) - 1, skipped = task->selects ? task->first - 1 : 0;
    size_t left = task->kind == BJ_SVD ? task->a.rows : 0, right = n - left;
    bool descends = bj_task_descends(task);
    double unit = t->value_unit[lane];
    for (size_t c = 0; c < n; c++) {
        size_t rank = (size_t)f->ranks[c][lane], place = (descends ? last - rank : rank) - skipped;
        if (rank > last || place >= s->width)
            continue;
        size_t at = (t->first + (size_t)lane) * s->width + place;
        const cell *x = (left ? t->spare : t->x) + c * n;
        s->values[at] = f->values[c][lane] * unit;
        if (s->bounds) {
            s->bounds[at] = f->bounds[c][lane] * unit;
            s->sensitivities[at] = f->sensitivities[c][lane] * unit;
        }
        if (s->vector_bounds)
            s->vector_bounds[at] = f->sines[c][lane];
        if (s->left_vectors)
            scatter(left, x, lane, 1, s->left_vectors + at * left * BJ_PARTS);
        if (s->vectors)
            scatter(right, x + left, lane, t->vector_unit[lane],
                    s->vectors + at * right * BJ_PARTS);
    }
}

/* Writes the open members whose findings hold, closes them, and returns how many they are. */
LANES_INLINE size_t serve(size_t n, const bj_tuned_job *job, batch *t, const findings *f,
                          bj_tuned_account *account)
{
    lane_mask is_served = t->is_open & f->holds;
    size_t count = 0;
    for (int lane = 0; lane < LANES; lane++)
        if (is_served[lane]) {
            store_member(n, job->task, job->shelves, t, f, lane);
            job->is_served[t->first + (size_t)lane] = true;
            count++;
        }
    account->residual = largest_lane(is_served, f->residual, account->residual);
    account->orthogonality = largest_lane(is_served, f->orthogonality, account->orthogonality);
    t->is_open &= ~is_served;
    return count;
}

#endif
