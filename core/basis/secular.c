/* The roots of f(x) = 1 + sum of weights[j] / (poles[j] - x), by Li's "middle way": f is modelled
 * by a constant and one pole on either side of the root. A bracket guards the steps. */
#include "basis/secular.h"

enum {
    MODELLED_STEPS = 24, /* After so many, every other step halves the bracket. */
};

/* c + weights[0] / (poles[0] - t) + weights[1] / (poles[1] - t), where one pole is 0. */
typedef struct {
    double c, poles[2], weights[2];
} model;

/* Its root between the poles, or after both. The sum of the poles serves as the unit, in which the
 * equation is c t^2 - b t + near = 0. */
static double root_of(const model *m, bool after_both)
{
    double unit = m->poles[0] + m->poles[1];
    double near = m->weights[m->poles[0] != 0] / unit, far = m->weights[m->poles[0] == 0] / unit;
    double scale = copysign(1, unit) / (fabs(m->c) + fabs(near) + fabs(far));
    double c = m->c * scale, b = c + (near *= scale) + (far *= scale);
    double root = sqrt((c - near + far) * (c - near + far) + 4 * near * far);
    if (after_both)
        return unit * (b < 0 ? 2 * near / (b - root) : (b + root) / (2 * c));
    return unit * (b > 0 ? 2 * near / (b + root) : (b - root) / (2 * c));
}

/* Halves the exponents while the ends are far apart. They have one sign. */
static double middle(double low, double high)
{
    double near = bj_larger(fmin(fabs(low), fabs(high)), DBL_MIN);
    double far = fmax(fabs(low), fabs(high));
    return far > 4 * near ? copysign(sqrt(near) * sqrt(far), low + high) : low / 2 + high / 2;
}

typedef struct {
    const bj_secular *s;
    const bj_kernels *kernels;
    size_t split; /* The model's poles are the one before this, and this. */
    double origin, offset;
    bj_pole_sums sums[2];
} search;

static double evaluate(search *at)
{
    const bj_secular *s = at->s;
    at->sums[0] = at->kernels->sum_poles(at->split, s->poles, s->weights, at->origin, at->offset);
    at->sums[1] = at->kernels->sum_poles(s->order - at->split, s->poles + at->split,
                                         s->weights + at->split, at->origin, at->offset);
    return 1 + at->sums[0].value + at->sums[1].value;
}

/* The first model gives the two poles their true weights. Later ones match the slopes. */
static model fit_model(const search *at, double f, bool first)
{
    model m = {.c = f};
    for (size_t side = 0, j = at->split - 1; side < 2; side++, j++) {
        m.poles[side] = at->s->poles[j] - at->origin;
        double distance = m.poles[side] - at->offset;
        double term =
            first ? at->s->weights[j] / distance : at->sums[side].slope * (distance / at->offset);
        m.weights[side] = term * distance;
        m.c -= term;
    }
    return m;
}

/* Whether f is no larger than its own rounding errors. */
static bool is_root(const search *at, double f)
{
    double terms = 1 + fabs(at->sums[0].value) + fabs(at->sums[1].value);
    return fabs(f) <= 4 * BJ_UNIT_ROUNDOFF * terms;
}

void bj_find_secular_root(const bj_secular *s, size_t k, const bj_kernels *kernels)
{
    bool last = k + 1 == s->order;
    double width = last ? 0 : s->poles[k + 1] - s->poles[k];
    for (size_t j = 0; last && j < s->order; j++)
        width += s->weights[j];
    if (s->order == 1) {
        s->origins[0] = s->poles[0], s->offsets[0] = width;
        return;
    }
    search at = {s, kernels, last ? k : k + 1, s->poles[k], .offset = width / 2};
    double f = evaluate(&at), low = 0, high = last ? 2 * width : width / 2;
    if (f < 0 && !last) {
        at.origin = s->poles[k + 1];
        at.offset = low = -width / 2, high = 0;
    }
    for (size_t step = 0; !is_root(&at, f); step++) {
        *(f < 0 ? &low : &high) = at.offset;
        model m = fit_model(&at, f, step == 0);
        double next = root_of(&m, last);
        if (step > 0 && fabs(next - at.offset) <= 2 * DBL_EPSILON * fabs(at.offset))
            break;
        if (!(low < next && next < high) || (step > MODELLED_STEPS && step % 2))
            next = middle(low, high);
        if (!(low < next && next < high))
            break;
        at.offset = next;
        f = evaluate(&at);
    }
    s->origins[k] = at.origin, s->offsets[k] = at.offset;
}

/* Each root is paired with the pole beyond it, so the factors lie between 0 and 1. */
static double product_of_ratios(const bj_secular *s, size_t first, size_t end, const double *beyond,
                                double pole)
{
    const double *origins = s->origins, *offsets = s->offsets;
    double product = 1;
#pragma omp simd reduction(* : product)
    for (size_t j = first; j < end; j++)
        product *= ((origins[j] - pole) + offsets[j]) / (beyond[j] - pole);
    return product;
}

double bj_fitted_weight(const bj_secular *s, size_t k)
{
    size_t last = s->order - 1;
    double pole = s->poles[k];
    return sqrt(((s->origins[last] - pole) + s->offsets[last]) *
                product_of_ratios(s, 0, k, s->poles, pole) *
                product_of_ratios(s, k, last, s->poles + 1, pole));
}

/* Times the offset, no entry exceeds its u, and one equals it. */
void bj_secular_vector(const bj_secular *s, size_t k, const double *poles, const double *u,
                       double *vector)
{
    size_t n = s->order;
    double origin = s->origins[k], offset = s->offsets[k], squares = 0;
#pragma omp simd reduction(+ : squares)
    for (size_t j = 0; j < n; j++) {
        vector[j] = u[j] * (offset / ((poles[j] - origin) - offset));
        squares += vector[j] * vector[j];
    }
    double scale = 1 / sqrt(squares);
    for (size_t j = 0; j < n; j++)
        vector[j] *= scale;
}
