/* F_ik less the conjugate of F_ki is (theta_i - theta_k) G_ik. So an inner product is needed only
 * for positions that are close, next to the errors in F. */
#include "certify/skew.h"

#include "certify/residual.h"
#include "matrix/dense.h"

enum {
    STRIP = 48,
    DEEPEST = 1024, /* The most rows of one GEMM, which cannot be cancelled. */
};

/* An inferred entry may err by this share of an inner product's bound, and of its vectors' sizes.
 */
static const double share_of_bound = 0x1p-4, share_of_size = 0x1p-47;

/* Within these limits, underflows cost an inferred entry less than 2^-160. */
static const double least_distance = 0x1p-500, greatest_scale = 0x1p400;

/* A position as a sum of two doubles, and its column's scale, in units of the largest position. */
typedef struct {
    double high, low, scale;
} place;

typedef struct {
    bj_matrix x, masses;
    const bj_wide *positions;
    const place *places;
    bj_measurement *m;
} gram;

/* A function of vector i: per_a a_i + per_b b_i + floor. */
typedef struct {
    bj_wide per_a, per_b, floor;
} linear_bound;

/* What an entry in this column of F errs by, with the roundings of the inference. */
static linear_bound error_in_f(const bj_column_facts *f)
{
    bj_wide error = f->f_error + 0x1p-49 * f->residual.norm;
    return (linear_bound){f->residual.root_u * error, f->residual.root_v * error,
                          f->residual.floor};
}

static linear_bound allowed_in_g(const bj_column_facts *f)
{
    bj_wide error = bj_wide_smaller(share_of_bound * f->g_error, share_of_size * f->mass.norm);
    return (linear_bound){f->mass.root_u * error, f->mass.root_v * error, -0x1p-160};
}

static bj_wide bound_at(linear_bound bound, bj_wide a, bj_wide b)
{
    return bound.per_a * a + bound.per_b * b + bound.floor;
}

/* The worst of a strip's columns, in each respect. */
typedef struct {
    linear_bound error, allowed;
    bj_wide a, b, size;
    double scale;
} envelope;

static envelope envelope_of(const gram *g, size_t first, size_t end)
{
    envelope e = {.allowed = allowed_in_g(&g->m->facts[first])};
    for (size_t k = first; k < end; k++) {
        const bj_column_facts *f = &g->m->facts[k];
        linear_bound error = error_in_f(f), allowed = allowed_in_g(f);
        e.error.per_a = bj_wide_larger(e.error.per_a, error.per_a);
        e.error.per_b = bj_wide_larger(e.error.per_b, error.per_b);
        e.error.floor = bj_wide_larger(e.error.floor, error.floor);
        e.allowed.per_a = bj_wide_smaller(e.allowed.per_a, allowed.per_a);
        e.allowed.per_b = bj_wide_smaller(e.allowed.per_b, allowed.per_b);
        e.a = bj_wide_larger(e.a, f->a);
        e.b = bj_wide_larger(e.b, f->b);
        e.size = bj_wide_larger(e.size, fabsl(g->positions[k]));
        e.scale = bj_larger(e.scale, g->places[k].scale);
    }
    return e;
}

static bj_wide unit_of(const bj_wide *positions, size_t count)
{
    return bj_power_above(fabsl(positions[count - 1]));
}

/* From this row on, the strip can be inferred. */
static size_t first_far_row(const gram *g, size_t first, size_t end)
{
    size_t row = g->x.columns;
    envelope e = envelope_of(g, first, end);
    for (bj_wide least = least_distance * unit_of(g->positions, row); row > end; row--) {
        const bj_column_facts *f = &g->m->facts[row - 1];
        bj_wide distance = fabsl(g->positions[row - 1]) - e.size;
        bj_wide error = bound_at(e.error, f->a, f->b) + bound_at(error_in_f(f), e.a, e.b);
        if (!(distance >= least && error <= distance * bound_at(e.allowed, f->a, f->b) &&
              bj_larger(e.scale, g->places[row - 1].scale) <= greatest_scale))
            break;
    }
    return row;
}

static void infer_rows(const gram *g, size_t first, size_t end, size_t top)
{
    bj_matrix f = g->m->f;
    for (size_t k = first; k < end; k++) {
        place own = g->places[k];
        for (size_t i = top; i < f.rows; i++) {
            const place *other = &g->places[i];
            bj_scalar difference = *bj_at(f, i, k) / BJ_TOP_RESIDUAL * own.scale -
                                   bj_conj(*bj_at(f, k, i)) / BJ_TOP_RESIDUAL * other->scale;
            *bj_at(g->m->g, i, k) =
                difference / ((other->high - own.high) + (other->low - own.low));
        }
    }
}

static void form_strip(const gram *g, size_t first, size_t end, bj_team *team)
{
    size_t far = g->positions ? first_far_row(g, first, end) : g->x.columns;
    for (size_t row = first; row < far && !bj_team_cancelled(team); row += DEEPEST) {
        size_t rows = bj_min(DEEPEST, far - row);
        bj_gemm(1, bj_columns(g->x, row, rows), BJ_ADJOINT,
                bj_columns(g->masses, first, end - first), BJ_AS_IS, 0,
                bj_window(g->m->g, row, first, rows, end - first));
    }
    for (size_t k = first; k < end; k++)
        if (g->m->facts[k].mass.scale != 1)
            bj_scale_vector(far - k, bj_at(g->m->g, k, k), g->m->facts[k].mass.scale);
    if (g->positions)
        infer_rows(g, first, end, far);
}

static void list_places(const bj_wide *positions, const bj_measurement *m, place *places)
{
    bj_wide unit = unit_of(positions, m->n);
    for (size_t k = 0; k < m->n; k++) {
        bj_wide position = positions[k] / unit;
        places[k] = (place){(double)position, (double)(position - (double)position),
                            (double)(m->facts[k].residual.scale * BJ_TOP_RESIDUAL / unit)};
    }
}

bj_status bj_form_gram(bj_matrix x, bj_matrix masses, const bj_wide *positions, bj_team *team,
                       bj_measurement *measurement)
{
    BJ_SCOPED place *places = bj_allocate(x.columns, sizeof *places);
    BJ_NEED(places);
    if (positions)
        list_places(positions, measurement, places);
    gram g = {x, masses, positions, places, measurement};
    size_t width = positions ? STRIP : 2 * STRIP;
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t first = 0; first < x.columns; first += width)
        form_strip(&g, first, bj_min(first + width, x.columns), team);
    return bj_team_status(team);
}

/* An entry of G was computed in its column or in its row, so the bound has both errors. */
void bj_bound_skew(bj_measurement *measurement, const bj_team *team)
{
    bj_measurement *m = measurement;
    size_t count = m->g.columns;
    bj_wide reaches = 0, errors = 0, squares = 0;
    for (size_t k = 0; k < count; k++) {
        *bj_at(m->g, k, k) = (double)m->facts[k].g_diagonal;
        reaches += bj_square(bj_reach(&m->facts[k].mass, &m->facts[k]));
        errors += bj_square(m->facts[k].g_error);
    }
    bj_mirror_lower(m->g, team);
    reaches = sqrtl(reaches), errors = sqrtl(errors);
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < count; k++) {
        bj_column_facts *f = &m->facts[k];
        bj_scalar *column = bj_column(m->g, k), diagonal = column[k];
        column[k] -= 1;
        double computed = sqrt(bj_real(bj_dot(count, column, column)));
        column[k] = 0;
        f->largest_skew = bj_largest_entry(bj_columns(m->g, k, 1), NULL);
        column[k] = diagonal;
        f->skew = (double)(BJ_MARGIN * (computed + f->g_error * reaches +
                                        bj_reach(&f->mass, f) * errors + 4 * BJ_UNIT_ROUNDOFF));
    }
    for (size_t k = 0; k < count; k++)
        squares += bj_square(m->facts[k].skew);
    m->skew = (double)(BJ_MARGIN * sqrtl(squares));
    m->skew_error = (double)(2 * reaches * errors);
}
