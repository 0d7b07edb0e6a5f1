#include "certify/enclose.h"

#include <stdlib.h>

#include "support/memory.h"

/* Covers the rounding in a norm or a radius, which is made of positive terms only, */
static const bj_wide margin = 1 + 0x1p-30L;
/* and in the few operations that place the end of an interval. */
static const bj_wide end_margin = 0x1p-60L;

/* Squared norms of the parts of S, when its indices from `split` on are the large ones. */
typedef struct {
    bj_wide among_large; /* s_ij^2 / |s_i s_j| */
    bj_wide across;      /* s_ij^2 / |s_i|, for i large and j small */
    bj_wide among_small; /* s_ij^2, both triangles, and the errors of their diagonal */
    bj_wide multipliers; /* (s_ij / s_i)^2, for i large */
    bj_wide diagonal;    /* The largest relative error of a large s_i; not squared. */
} norms;

typedef struct {
    size_t n;
    const bj_congruence *s;
    const bj_team *team;
    bj_wide alpha;     /* At least |M - I|. */
    bj_wide *weights;  /* s_ij^2 is weights[i] weights[j] times the square of the form's. */
    bj_wide *centres;  /* s_i */
    bj_wide *inverses; /* 1 / |s_i| */
    bj_wide *sorted;   /* The centres, ascending. */
    norms *columns;
    bj_interval *intervals;
} proof;

static bj_wide entry_bound(const bj_congruence *s, size_t i, size_t j)
{
    return (bj_wide)fabs(s->form[i + j * s->n]) + bj_congruence_error(s, i, j);
}

/* Scales both matrices so that the computed diagonal of M is 1, and bounds the rest of it. */
static void normalize(proof *p, const bj_congruence *m)
{
    size_t n = p->n;
    for (size_t j = 0; j < n; j++) {
        bj_wide mass = m->form[j + j * n];
        p->inverses[j] = mass > 0 ? 1 / mass : INFINITY;
        p->weights[j] = bj_square(p->s->c[j] / m->c[j]) / mass;
    }
#pragma omp parallel for num_threads(p->team->threads) schedule(static, 16)
    for (size_t j = 0; j < n; j++) {
        bj_wide sum = bj_square(bj_congruence_error(m, j, j)) * p->inverses[j];
        for (size_t i = j + 1; i < n; i++)
            sum += 2 * bj_square(entry_bound(m, i, j)) * p->inverses[i];
        p->sorted[j] = sum * p->inverses[j];
    }
    bj_wide sum = 0;
    for (size_t j = 0; j < n; j++) {
        sum += p->sorted[j];
        p->sorted[j] = p->centres[j] = p->weights[j] * p->s->form[j + j * n];
        p->inverses[j] = 1 / fabsl(p->centres[j]);
    }
    p->alpha = margin * sqrtl(sum);
}

static norms measure_column(const proof *p, size_t j, size_t split)
{
    bj_wide small = 0, large = 0, multipliers = 0, weight = p->weights[j];
    for (size_t i = j + 1; i < split; i++)
        small += 2 * bj_square(entry_bound(p->s, i, j)) * p->weights[i];
    for (size_t i = bj_max(j + 1, split); i < p->n; i++) {
        bj_wide term = bj_square(entry_bound(p->s, i, j)) * p->weights[i] * p->inverses[i];
        large += term;
        multipliers += term * p->inverses[i];
    }
    /* The form's error bound has room for the two roundings in a centre. */
    bj_wide error = weight * bj_congruence_error(p->s, j, j);
    if (j < split)
        return (norms){0, weight * large, weight * small + error * error, weight * multipliers, 0};
    return (norms){weight * large * p->inverses[j], 0, 0, weight * multipliers,
                   error * p->inverses[j]};
}

static norms measure(const proof *p, size_t split)
{
#pragma omp parallel for num_threads(p->team->threads) schedule(static, 16)
    for (size_t j = 0; j < p->n; j++)
        p->columns[j] = measure_column(p, j, split);
    norms all = {0};
    for (const norms *column = p->columns; column < p->columns + p->n; column++) {
        all.among_large += column->among_large;
        all.across += column->across;
        all.among_small += column->among_small;
        all.multipliers += column->multipliers;
        all.diagonal = bj_wide_larger(all.diagonal, column->diagonal);
    }
    return all;
}

/* Narrows the intervals by the enclosure that measures the small indices against `floor`, and
 * returns its gamma. Whatever is infinite or not a number fails the comparisons, and is unused. */
static bj_wide narrow(const proof *p, const norms *parts, bj_wide floor)
{
    bj_wide nu = sqrtl(parts->among_large + parts->across / floor);
    bj_wide rest = bj_wide_larger(parts->diagonal, sqrtl(parts->among_small) / floor);
    bj_wide gamma = margin * (nu * nu * (3 + 2 * nu) + bj_square(1 + nu) * rest);
    bj_wide epsilon = margin * sqrtl(parts->multipliers);
    if (!(gamma < 1 && epsilon < 0.5L && floor > 0 && isfinite(floor + parts->among_small)))
        return INFINITY;

    bj_wide shrink = (1 - end_margin) / (bj_square(1 + epsilon) * (1 + p->alpha));
    bj_wide stretch = (1 + end_margin) / (bj_square(1 - epsilon) * (1 - p->alpha));
    for (size_t k = 0; k < p->n; k++) {
        bj_wide radius = gamma * bj_wide_larger(fabsl(p->sorted[k]), floor);
        bj_wide low = p->sorted[k] - radius, high = p->sorted[k] + radius;
        bj_interval *interval = &p->intervals[k];
        interval->low = bj_wide_larger(interval->low, low * (low > 0 ? shrink : stretch));
        interval->high = bj_wide_smaller(interval->high, high * (high > 0 ? stretch : shrink));
    }
    return gamma;
}

/* One floor suits the large eigenvalues, and the other the small. Returns the first one's gamma. */
static bj_wide try_split(const proof *p, size_t split)
{
    norms parts = measure(p, split);
    if (split)
        (void)narrow(p, &parts, 16 * (parts.across + sqrtl(parts.among_small)));
    return split < p->n ? narrow(p, &parts, fabsl(p->centres[split])) : 0;
}

/* Every split gives true intervals. Bisection looks for the best: the one just above the
 * eigenvalues that are zero or unresolved. With no large index at all, it is Weyl's bound. */
static void try_splits(const proof *p)
{
    if (try_split(p, 0) <= 0x1p-40L)
        return;
    (void)try_split(p, p->n);
    for (size_t poor = 0, good = p->n; good - poor > 1;) {
        size_t middle = (poor + good) / 2;
        *(try_split(p, middle) <= 0x1p-31L ? &good : &poor) = middle;
    }
}

static int ascending(const void *a, const void *b)
{
    bj_wide x = *(const bj_wide *)a, y = *(const bj_wide *)b;
    return (x > y) - (x < y);
}

bj_status bj_enclose(const bj_congruence *s, const bj_congruence *m, const bj_team *team,
                     bj_interval *intervals)
{
    size_t n = s->n;
    BJ_SCOPED bj_wide *vectors = bj_allocate(4 * n, sizeof *vectors);
    BJ_SCOPED norms *columns = bj_allocate(n, sizeof *columns);
    if (!vectors || !columns)
        return BJ_OUT_OF_MEMORY;
    proof p = {
        n, s, team, 0, vectors, vectors + n, vectors + 2 * n, vectors + 3 * n, columns, intervals,
    };
    normalize(&p, m);
    bool provable = p.alpha < 0.5L;
    for (size_t k = 0; k < n; k++) {
        intervals[k] = (bj_interval){-INFINITY, INFINITY};
        provable = provable && isfinite(p.centres[k]);
    }
    if (provable) {
        qsort(p.sorted, n, sizeof *p.sorted, ascending);
        try_splits(&p);
    }
    return BJ_OK;
}
