/* In the halves' eigenvectors the matrix is diag(values) + u u'. What is negligible in that is
 * judged next to its own diagonal, not next to the norm as in LAPACK, so that the small eigenvalues
 * of a graded matrix survive. */
#include "basis/merge.h"

#include <stdlib.h>
#include <string.h>

#include "basis/secular.h"
#include "matrix/blas.h"

enum {
    STRIP = 256,
};

static const double negligible = 0x1p-51;

/* Where a column of Q has entries. */
typedef enum {
    ABOVE,
    BOTH,
    BELOW,
} extent;

typedef struct {
    double value, u;
    uint32_t column;
    extent extent;
} term;

typedef struct {
    bj_halves halves;
    double scale; /* Of the terms. */
    term *terms;  /* Those that are kept come first, ascending. */
    bj_secular secular;
    size_t starts[BELOW + 2]; /* The kept columns are grouped by extent. */
    size_t *places;           /* Of each kept term in that order, */
    double *poles, *u;        /* and these in it. */
    bj_matrix above, below;   /* Their nonzero halves. */
} merger;

static int ascending(const void *first, const void *second)
{
    const term *a = first, *b = second;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return a->column < b->column ? -1 : 1;
}

static void list_terms(merger *m)
{
    const bj_halves *h = &m->halves;
    size_t n = h->q.columns;
    double norm = bj_larger(fabs(h->link), DBL_MIN);
    for (size_t c = 0; c < n; c++)
        norm = bj_larger(fabs(h->values[c]), norm);
    m->scale = (double)bj_scale_to(norm, 1);
    double root = sqrt(fabs(h->link) * m->scale);
    for (uint32_t c = 0; c < n; c++) {
        bool above = c < h->upper;
        double u = above ? root * *bj_at(h->q, h->upper - 1, c)
                         : copysign(root, h->link) * *bj_at(h->q, h->upper, c);
        m->terms[c] = (term){h->values[c] * m->scale, u, c, above ? ABOVE : BELOW};
    }
    qsort(m->terms, n, sizeof *m->terms, ascending);
}

static double diagonal_size(const term *t)
{
    return fabs(t->value) + t->u * t->u + BJ_SECULAR_FLOOR;
}

/* If their values are close enough, a rotation moves all of u from one term to the next. */
static bool absorb(merger *m, term *earlier, term *later)
{
    double length = sqrt(earlier->u * earlier->u + later->u * later->u);
    double c = later->u / length, s = -earlier->u / length, gap = later->value - earlier->value;
    double freed = earlier->value + s * s * gap, kept = later->value - s * s * gap;
    if (fabs(gap * c * s) > negligible * sqrt(fabs(freed * kept)) + BJ_SECULAR_FLOOR)
        return false;
    bj_matrix q = m->halves.q;
    bj_rotate(q.rows, bj_column(q, earlier->column), bj_column(q, later->column), c, s);
    m->halves.values[earlier->column] = freed / m->scale;
    *later = (term){kept, length, later->column,
                    later->extent == earlier->extent ? later->extent : BOTH};
    return true;
}

/* Returns how many terms are kept. The others are eigenpairs as they stand. */
static size_t deflate(merger *m)
{
    size_t n = m->halves.q.columns, kept = 0;
    double reach = 0; /* The square of u's length, in the units of the diagonal. */
    for (const term *t = m->terms; t < m->terms + n; t++)
        reach += t->u * t->u / diagonal_size(t);
    for (term *t = m->terms; t < m->terms + n; t++) {
        if (fabs(t->u) < BJ_SECULAR_FLOOR ||
            t->u * t->u * reach <= negligible * negligible * diagonal_size(t))
            continue;
        if (kept > 0 && absorb(m, &m->terms[kept - 1], t))
            kept--;
        m->terms[kept++] = *t;
    }
    return kept;
}

static void group_terms(merger *m, double *room)
{
    size_t k = m->secular.order, next[BELOW + 1] = {0};
    for (size_t j = 0; j < k; j++)
        for (size_t later = m->terms[j].extent + 1; later < BELOW + 2; later++)
            m->starts[later]++;
    for (size_t j = 0; j < k; j++) {
        const term *t = &m->terms[j];
        size_t place = m->starts[t->extent] + next[t->extent]++;
        m->places[j] = place;
        m->poles[place] = m->secular.poles[j] = t->value;
        m->secular.weights[j] = t->u * t->u;
    }
    size_t upper = m->halves.upper, lower = m->halves.q.rows - upper;
    m->above = bj_packed(room, upper, m->starts[BELOW]);
    m->below = bj_packed(room + upper * m->above.columns, lower, k - m->starts[BOTH]);
    assert(m->above.columns <= upper && m->below.columns <= lower);
}

static void set_aside(const merger *m, size_t j)
{
    const term *t = &m->terms[j];
    size_t place = m->places[j];
    const double *column = bj_column(m->halves.q, t->column);
    if (t->extent != BELOW)
        memcpy(bj_column(m->above, place), column, m->above.rows * sizeof *column);
    if (t->extent != ABOVE)
        memcpy(bj_column(m->below, place - m->starts[BOTH]), column + m->above.rows,
               m->below.rows * sizeof *column);
    m->halves.values[t->column] = NAN;
}

/* The new vectors take the first columns, so finished ones move from there to the free ones. */
static void make_room(const merger *m)
{
    bj_matrix q = m->halves.q;
    double *values = m->halves.values;
    size_t k = m->secular.order;
    for (size_t c = 0, free = k; c < k; c++) {
        while (!isnan(values[c]) && free < q.columns && !isnan(values[free]))
            free++;
        if (!isnan(values[c]) && free < q.columns) {
            memcpy(bj_column(q, free), bj_column(q, c), q.rows * sizeof *q.data);
            values[free] = values[c];
        }
        values[c] = (m->secular.origins[c] + m->secular.offsets[c]) / m->scale;
    }
}

static void form_vectors(const merger *m, size_t first, size_t count, double *scratch)
{
    bj_matrix small = bj_packed(scratch, m->secular.order, count);
    bj_matrix strip = bj_columns(m->halves.q, first, count);
    for (size_t c = 0; c < count; c++)
        bj_secular_vector(&m->secular, first + c, m->poles, m->u, bj_column(small, c));
    bj_gemm(1, m->above, BJ_AS_IS, bj_rows(small, 0, m->above.columns), BJ_AS_IS, 0,
            bj_rows(strip, 0, m->above.rows));
    bj_gemm(1, m->below, BJ_AS_IS, bj_rows(small, m->starts[BOTH], m->below.columns), BJ_AS_IS, 0,
            bj_rows(strip, m->above.rows, m->below.rows));
}

/* The doubles for the terms, seven more arrays, and the halves. */
static size_t shared_scratch(size_t n)
{
    return n * (sizeof(term) / sizeof(double) + 7) + n * n / 2 + 1;
}

static size_t strip_scratch(size_t n)
{
    return n * bj_min(STRIP, n);
}

void bj_merge_halves(const bj_halves *halves, double *work, int threads, bj_team *team)
{
    size_t n = halves->q.rows;
    merger m = {
        *halves,
        .secular = {0, work, work + n, work + 2 * n, work + 3 * n},
        .places = (size_t *)(work + 4 * n),
        .poles = work + 5 * n,
        .u = work + 6 * n,
        .terms = (term *)(work + 7 * n),
    };
    list_terms(&m);
    size_t k = m.secular.order = deflate(&m);
    size_t strips = k > STRIP / 2 ? 2 * bj_ceil_div(k, 2 * STRIP) : k > 0;
    group_terms(&m, (double *)(m.terms + n));
#pragma omp parallel num_threads(threads)
    {
#pragma omp for schedule(dynamic, 32)
        for (size_t j = 0; j < k; j++) {
            set_aside(&m, j);
            bj_find_secular_root(&m.secular, j, team->kernels);
        }
#pragma omp single nowait
        make_room(&m);
#pragma omp for schedule(dynamic, 32)
        for (size_t j = 0; j < k; j++)
            m.u[m.places[j]] = copysign(bj_fitted_weight(&m.secular, j), m.terms[j].u);
#pragma omp for schedule(dynamic) nowait
        for (size_t strip = 0; strip < strips; strip++) {
            size_t first = k * strip / strips, end = k * (strip + 1) / strips;
            if (!bj_team_cancelled(team))
                form_vectors(&m, first, end - first,
                             work + shared_scratch(n) + bj_thread_index() * strip_scratch(n));
        }
    }
}

size_t bj_merge_scratch(size_t n, int threads)
{
    return shared_scratch(n) + (size_t)threads * strip_scratch(n);
}

int bj_merge_threads(size_t n, const bj_team *team)
{
    return bj_team_share(team, 2 * bj_ceil_div(n, 2 * STRIP), strip_scratch(n), n);
}
