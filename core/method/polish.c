#include "method/polish.h"

#include "certify/measure.h"

enum {
    MOST_STEPS = 3
};

/* The error after a step is about its square. A larger step than the second would only do harm. */
static const double last_step = 0x1p-28, wild_step = 0x1p-4;

/* A row of the triangular factor, from its diagonal on. */
typedef struct {
    double at[3];
} band_row;

/* A position may be so nearly an eigenvalue of T that the solution would be all rounding errors.
 * T's entries are about 1 at most. */
static double beside(bj_wide position)
{
    return (double)(position + 0x1p-48 * fabsl(position) + 0x1p-56);
}

/* x = (T - shift)^-1 x, by elimination with row exchanges. */
static void solve_shifted(const bj_tridiagonal *t, double shift, band_row *rows, bj_scalar *x)
{
    size_t n = t->n;
    band_row row = {{t->diagonal[0] - shift, t->below[0], 0}};
    for (size_t k = 0; k < n; k++) {
        band_row next = {0};
        if (k + 1 < n)
            next = (band_row){
                {t->below[k], t->diagonal[k + 1] - shift, k + 2 < n ? t->below[k + 1] : 0}};
        if (fabs(next.at[0]) > fabs(row.at[0])) {
            band_row other_row = row;
            bj_scalar other = x[k];
            row = next, next = other_row;
            x[k] = x[k + 1], x[k + 1] = other;
        }
        row.at[0] = row.at[0] != 0 ? row.at[0] : BJ_UNIT_ROUNDOFF;
        rows[k] = row;
        double factor = next.at[0] / row.at[0];
        row = (band_row){{next.at[1] - factor * row.at[1], next.at[2] - factor * row.at[2], 0}};
        if (k + 1 < n)
            x[k + 1] -= factor * x[k];
    }
    for (size_t k = n; k-- > 0;) {
        for (size_t j = 1; j < 3 && k + j < n; j++)
            x[k] -= rows[k].at[j] * x[k + j];
        x[k] /= rows[k].at[0];
    }
}

static bj_status project_out(bj_matrix span, bj_matrix x, bj_team *team)
{
    BJ_OWNED(bj_matrix) shares = {0};
    BJ_TRY(bj_matrix_make(span.columns, x.columns, &shares));
    BJ_TRY(bj_multiply_whole(span, BJ_ADJOINT, x, 0, shares, team));
    bj_scale_vector(shares.rows * shares.columns, shares.data, -1);
    return bj_multiply_whole(span, BJ_AS_IS, shares, 1, x, team);
}

/* Each column r becomes (N - theta C)^-1 r outside the window, over `scale`. */
static bj_status solve_outside(const bj_polishing *way, const bj_wide *positions, bj_wide scale,
                               bj_matrix r, bj_team *team)
{
    BJ_SCOPED band_row *rows = bj_allocate((size_t)team->threads * r.rows, sizeof *rows);
    BJ_NEED(rows);
    BJ_TRY(bj_reduce_images(way->reduction, r, team));
    BJ_TRY(bj_similarity_apply(way->similarity, BJ_ADJOINT, r, team));
    BJ_TRY(project_out(way->span, r, team));
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < r.columns; k++)
        solve_shifted(&way->similarity->t, beside(scale * positions[k]),
                      rows + bj_thread_index() * r.rows, bj_column(r, k));
    BJ_TRY(project_out(way->span, r, team));
    BJ_TRY(bj_similarity_apply(way->similarity, BJ_AS_IS, r, team));
    return bj_restore_vectors(way->reduction, r, team);
}

static bj_wide length_of(bj_matrix x, size_t k)
{
    return sqrtl(bj_sum_of_squares(x.rows, bj_column(x, k)));
}

/* `*longest` is the longest step that was taken, relative to its vector. */
static bj_status take_step(const bj_polishing *way, bj_basis *basis, bj_team *team,
                           bj_wide *longest)
{
    BJ_OWNED(bj_measurement) m = {0};
    BJ_SCOPED bj_wide *lengths = bj_allocate(basis->n, sizeof *lengths);
    BJ_NEED(lengths);
    bj_residuals columns = {0};
    BJ_TRY(bj_measure_residuals(way->pencil, basis, team, &m, &columns));
    bj_matrix r = columns.residuals;
    bj_normalize_columns(r, lengths, team);
    bj_wide scale = way->reduction->scale * way->similarity->scale;
    BJ_TRY(solve_outside(way, basis->values, scale, r, team));
    *longest = 0;
    for (size_t k = 0; k < basis->n; k++) {
        bj_scale_vector(r.rows, bj_column(r, k), -scale * lengths[k] * m.facts[k].residual.scale);
        bj_wide step = length_of(r, k) / length_of(basis->x, k);
        if (!(step <= wild_step))
            continue;
        bj_add(r.rows, bj_column(r, k), bj_column(basis->x, k));
        *longest = bj_wide_larger(step, *longest);
    }
    return BJ_OK;
}

bj_status bj_polish(const bj_polishing *way, bj_basis *basis, bj_team *team)
{
    bj_wide longest = 1;
    for (int step = 0; step < MOST_STEPS && longest > last_step; step++)
        BJ_TRY(take_step(way, basis, team, &longest));
    return BJ_OK;
}
