#include "judge.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>

typedef long double complex wide_entry;

/* For residuals and inner products, next to the sizes of their terms. */
static const double rounding_level = 2e-14;

typedef struct {
    const sample *s;
    const request *r;
    const reference *exact;
    const bj_answer *answer;
    size_t skipped, count; /* The answer has `count` values, after so many that it leaves out. */
    const double *values, *bounds, *sines;
    const bj_array *right, *left;
    finding found;
} trial;

__attribute__((format(printf, 3, 4))) static void complain(finding *found, unsigned gravity,
                                                           const char *format, ...)
{
    if (gravity <= found->gravity)
        return;
    va_list arguments;
    va_start(arguments, format);
    found->gravity = gravity;
    (void)vsnprintf(found->text, sizeof found->text, format, arguments);
    va_end(arguments);
}

#define PROMISE(t, holds, ...)                                                                     \
    ((holds) ? (void)0 : complain(&(t)->found, BROKEN_PROMISE, __VA_ARGS__))
#define BOUND(t, holds, ...) ((holds) ? (void)0 : complain(&(t)->found, FALSE_BOUND, __VA_ARGS__))

static bool promises_last_bit(const request *r)
{
    bj_options usual = bj_default_options();
    return r->options.method <= BJ_AUTO && r->options.certify &&
           r->options.max_sweeps >= usual.max_sweeps && r->options.tolerance == usual.tolerance;
}

/* Singular values that span over 450 decades may need more digits than the library holds. It must
 * then say so. */
static bool admits_its_limit(const trial *t)
{
    const exact_value *least = t->exact->values, *most = least + t->exact->count - 1;
    while (t->s->kind == BJ_SVD && least < most && least->high == 0)
        least++;
    return t->s->kind == BJ_SVD && most->high > 1e450L * least->high &&
           warning_with(t->answer, "more precision");
}

/* The place among the reference's values of the answer's value k. */
static size_t place_of(const trial *t, size_t k)
{
    k += t->skipped;
    return request_descends(t->s, t->r) ? t->exact->count - 1 - k : k;
}

/* Its ends count from the first value of the answer, and so may wrap round. */
static bj_cluster cluster_of(const trial *t, size_t k)
{
    const bj_cluster *c = NULL;
    for (size_t index = 0; (c = bj_answer_cluster_at(t->answer, index)); index++)
        if (c->first <= t->skipped + k + 1 && t->skipped + k + 1 <= c->last)
            return (bj_cluster){0, c->first - t->skipped, c->last - t->skipped};
    return (bj_cluster){0, k + 1, k + 1};
}

static bool is_isolated(const reference *exact, size_t place)
{
    const exact_value *v = exact->values + place;
    long double gap = 1.001e-6L * fabsl(v->high);
    return (place == 0 || v->high - v[-1].high > gap) &&
           (place + 1 == exact->count || v[1].high - v->high > gap);
}

static void check_vector(trial *t, const bj_array *vectors, size_t k)
{
    for (size_t i = 0; i < vectors->shape[1]; i++)
        if (!isfinite(cabs(vector_entry(vectors, k, i)))) {
            PROMISE(t, false, "%s %zu is not finite", vectors->name, k + 1);
            return;
        }
    if (!t->sines)
        return;
    bj_cluster c = cluster_of(t, k);
    size_t from = place_of(t, c.first - 1), to = place_of(t, c.last - 1);
    deviation d = deviation_of(t->exact, vectors, k, from < to ? from : to, from < to ? to : from);
    BOUND(t, d.sine <= t->sines[k] * (1 + 0x1p-50) + 0x1p-110,
          "%s %zu is off by a sine of %.6g, and its bound is %.6g", vectors->name, k + 1, d.sine,
          t->sines[k]);
    if (t->r->refine && promises_last_bit(t->r) && !admits_its_limit(t))
        PROMISE(t, d.entry_error <= 1, "a refined entry of %s %zu errs by %.3g times its due",
                vectors->name, k + 1, d.entry_error);
}

static void check_bounds(trial *t, size_t k)
{
    exact_value exact = t->exact->values[place_of(t, k)];
    double value = t->values[k];
    PROMISE(t, isfinite(value), "value %zu is %g", k + 1, value);
    PROMISE(t,
            !k || (request_descends(t->s, t->r) ? t->values[k - 1] >= value
                                                : t->values[k - 1] <= value),
            "value %zu is out of order", k + 1);
    if (t->bounds)
        BOUND(t, distance_to(exact, value) <= t->bounds[k] * (1 + 0x1p-62L) + exact.doubt,
              "value %zu is %.17g, off by %.6Lg, and its bound is %.6g", k + 1, value,
              distance_to(exact, value), t->bounds[k]);
    if (t->right)
        check_vector(t, t->right, k);
    if (t->left)
        check_vector(t, t->left, k);
}

static void check_last_bit(trial *t, size_t k)
{
    size_t place = place_of(t, k);
    exact_value exact = t->exact->values[place];
    long double size = fabsl(exact.high);
    double value = t->values[k];
    PROMISE(t, size != 0 || value == 0, "value %zu is %g, and not 0", k + 1, value);
    PROMISE(t, distance_to(exact, value) <= 1e-15L * size + DBL_TRUE_MIN,
            "value %zu is %.17g, and not %.17Lg", k + 1, value, exact.high);
    bool isolated = is_isolated(t->exact, place);
    PROMISE(t,
            size == 0 || t->bounds[k] <= (isolated ? 2.3e-16L : 1e-13L) * size + 2 * DBL_TRUE_MIN,
            "value %zu, %s, has a bound of %.3Lg of itself", k + 1,
            isolated ? "isolated" : "clustered", t->bounds[k] / size);
    bj_cluster c = cluster_of(t, k);
    if (size < DBL_MIN && size != 0)
        return;
    PROMISE(t, !isolated || size == 0 || c.first == c.last,
            "value %zu is isolated, and yet in a cluster", k + 1);
    if (k + 1 < t->count && is_repeated(t->exact, request_descends(t->s, t->r) ? place - 1 : place))
        PROMISE(t, c.last > k + 1, "value %zu is repeated, and yet its cluster ends", k + 1);
    /* Rounding a vector turns it by up to u times the root of B's condition. */
    if (t->sines && isolated)
        PROMISE(t, t->sines[k] <= (t->s->b ? 1e-3 : 1e-6),
                "vector %zu is isolated, and its bound is %.3g", k + 1, t->sines[k]);
}

static wide_entry entry_of_a(const sample *s, size_t i, size_t j)
{
    wide_entry sum = 0;
    for (size_t row = 0; s->center && row < s->rows; row++)
        sum += (wide_entry)s->a[i * s->columns + j] - s->a[row * s->columns + j];
    if (s->center)
        return sum / (long double)s->rows;
    return (wide_entry)s->a[i * s->columns + j] * (s->kind == BJ_SKEW ? -I : 1);
}

static wide_entry entry_of_b(const sample *s, size_t i, size_t j)
{
    if (s->b)
        return s->b[i * s->columns + j];
    return i != j ? 0 : s->has_signature && i >= s->signature ? -1 : 1;
}

/* Of A x = lambda B x or A v = sigma u, by the largest entries. */
static void check_residual(trial *t, size_t k)
{
    const sample *s = t->s;
    long double residual = 0, norm = 0, peak = 0;
    for (size_t i = 0; i < s->rows; i++) {
        wide_entry sum = t->left ? -t->values[k] * (wide_entry)vector_entry(t->left, k, i) : 0;
        long double row = 0;
        for (size_t j = 0; j < s->columns; j++) {
            wide_entry a = entry_of_a(s, i, j), b = t->left ? 0 : entry_of_b(s, i, j);
            sum += (a - t->values[k] * b) * vector_entry(t->right, k, j);
            row += cabsl(a) + (fabs(t->values[k]) + 0x1p-1022L) * (cabsl(b) + (t->left != NULL));
            peak = fmaxl(peak, cabs(vector_entry(t->right, k, j)));
        }
        residual = fmaxl(residual, cabsl(sum));
        norm = fmaxl(norm, row);
    }
    PROMISE(t, residual <= rounding_level * norm * peak, "vector %zu has a residual of %.3Lg",
            k + 1, residual / (norm * peak));
}

/* The rounding of x and y alone moves x'By by a little of |x|'|B||y|. */
static void check_orthogonality(trial *t, const bj_array *x, size_t k, size_t other)
{
    wide_entry product = 0;
    long double size = 1;
    for (size_t i = 0; i < x->shape[1]; i++)
        for (size_t j = t->s->b ? 0 : i; j < (t->s->b ? x->shape[1] : i + 1); j++) {
            wide_entry term =
                conj(vector_entry(x, other, i)) * entry_of_b(t->s, i, j) * vector_entry(x, k, j);
            product += term;
            size += cabsl(term);
        }
    long double defect = fabsl(cabsl(product) - (k == other));
    PROMISE(t, defect <= rounding_level * size, "%s %zu and %zu miss orthonormality by %.3Lg",
            x->name, other + 1, k + 1, defect / size);
}

static void check_phase(trial *t, size_t k)
{
    double largest = 0, positive = 0;
    for (size_t i = 0; i < t->right->shape[1]; i++) {
        double complex z = vector_entry(t->right, k, i);
        largest = fmax(largest, cabs(z));
        positive = fmax(positive, cimag(z) == 0 ? creal(z) : 0);
    }
    PROMISE(t, positive >= largest * (1 - 0x1p-50), "the peak of vector %zu is not positive",
            k + 1);
}

static void check_promises(trial *t)
{
    PROMISE(t, bj_answer_run(t->answer)->converged, "it did not converge");
    for (size_t k = 0; k < t->count; k++)
        check_last_bit(t, k);
    for (size_t k = 0; t->right && k < t->count; k++) {
        check_residual(t, k);
        check_phase(t, k);
        for (size_t other = 0; other <= k; other++) {
            check_orthogonality(t, t->right, k, other);
            if (t->left)
                check_orthogonality(t, t->left, k, other);
        }
    }
    static const char *const failures[] = {"more precision", "last digits"};
    for (size_t k = 0; k < 2; k++)
        PROMISE(t, !warning_with(t->answer, failures[k]), "it warns: %s",
                warning_with(t->answer, failures[k]));
    for (size_t k = 0; t->right && !t->s->b && !t->s->has_signature && k < 2; k++) {
        const bj_number *defect = bj_answer_number(t->answer, k ? "orthogonality" : "residual");
        PROMISE(t, defect->value <= rounding_level, "its %s is %.3g", defect->name, defect->value);
    }
}

/* The tests' intervals end far from any value. */
static bool has_due_count(const trial *t)
{
    size_t total = t->exact->count, first = 0, end = total;
    if (t->r->first) {
        first = t->r->first - 1 < total ? t->r->first - 1 : total;
        end = t->r->last < total ? t->r->last : total;
    }
    for (size_t k = 0; t->r->low < t->r->high && k < total; k++) {
        bool is_below = t->exact->values[k].high < t->r->low;
        if (is_below || t->exact->values[k].high > t->r->high)
            is_below != request_descends(t->s, t->r) ? first++ : end--;
    }
    return t->count == end - first && (t->skipped == first || !t->count);
}

finding judge_answer(const sample *s, const request *r, const reference *exact,
                     const bj_answer *answer)
{
    const bj_array *values = bj_answer_array_at(answer, 0);
    trial t = {s,
               r,
               exact,
               answer,
               bj_answer_first(answer) - 1,
               values->shape[0],
               values->entries,
               list_of(answer, "error_bounds"),
               list_of(answer, "vector_bounds"),
               bj_answer_array(answer, s->kind == BJ_SVD ? "right_vectors" : "eigenvectors"),
               .left = bj_answer_array(answer, "left_vectors")};
    PROMISE(&t,
            !t.bounds == !r->options.certify && !t.right == !r->options.vectors &&
                !t.sines == !(t.bounds && t.right),
            "it has not the arrays that were asked for");
    const bj_number *infinite = bj_answer_number(answer, "infinite");
    if (!has_due_count(&t) || (infinite ? infinite->value : 0) != (double)exact->infinite) {
        PROMISE(&t, !promises_last_bit(r), "%zu values are finite, and not %zu", exact->count,
                t.count);
        for (size_t k = 0; t.bounds && k < t.count; k++)
            BOUND(&t, isinf(t.bounds[k]), "%zu values are finite, and not %zu", exact->count,
                  t.count);
        return t.found;
    }
    for (size_t k = 0; k < t.count; k++)
        check_bounds(&t, k);
    if (!t.found.gravity && promises_last_bit(r) && !admits_its_limit(&t))
        check_promises(&t);
    return t.found;
}

static bool is_fair_refusal(const request *r, const reference *exact, bj_status status)
{
    long double largest = 0;
    for (size_t k = 0; k < exact->count; k++)
        largest = fmaxl(largest, fabsl(exact->values[k].high));
    if (status == BJ_OVERFLOW)
        return largest > DBL_MAX * (promises_last_bit(r) ? 1 - 0x1p-50 : 0x1p-8);
    /* It is not definite to working precision. */
    return status == BJ_NOT_POSITIVE_DEFINITE && exact->lost_bits >= 46;
}

finding judge(const sample *s, const request *r, const reference *exact)
{
    posed p = pose(s, r);
    bj_answer *answer = NULL;
    bj_error error;
    bj_status status = bj_task_solve(p.task, &answer, &error);
    finding found = status ? (finding){0} : judge_answer(s, r, exact, answer);
    if (status && !is_fair_refusal(r, exact, status))
        complain(&found, BROKEN_PROMISE, "refused as %s: %s", bj_status_code(status), error.detail);
    found.had_window = !status && swept_order(answer) < sample_order(s);
    bj_answer_free(answer);
    posed_free(&p);
    return found;
}
