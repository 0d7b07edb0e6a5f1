#include "method/preconditioned.h"

#include "method/jacobi.h"
#include "method/projection.h"

enum {
    LARGEST_SWEPT_NOISE = 64
};

/* Up to this, X'CX is taken for I. */
static const double negligible_skew = 0x1p-45;

static bool needs_orthogonalizing(const bj_pencil *pencil, const bj_measurement *m)
{
    for (size_t k = 0; !bj_is_standard(pencil) && k < m->n; k++)
        if (!(m->facts[k].largest_skew <= negligible_skew &&
              fabsl(m->facts[k].g_diagonal - 1) <= negligible_skew))
            return true;
    return false;
}

/* Makes F the lower triangle of S, and returns its scale. */
static bj_wide form_in_place(const bj_basis *basis, bj_measurement *m, const bj_team *team)
{
    bj_wide largest = 0;
    for (size_t k = 0; k < m->n; k++)
        largest = bj_wide_larger(largest, fabsl(basis->values[k]) + fabsl(m->facts[k].f_diagonal));
    for (size_t k = 0; k < m->n; k++)
        largest = bj_wide_larger(largest, m->facts[k].residual.norm *
                                              bj_reach(&m->facts[k].residual, &m->facts[k]));
    bj_wide scale = bj_scale_to(largest, 0x1p900);
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t k = 0; k < m->n; k++) {
        const bj_column_facts *facts = &m->facts[k];
        bj_scale_vector(m->n - k, bj_at(m->f, k, k), scale * facts->residual.scale);
        *bj_at(m->f, k, k) = (double)(scale * (basis->values[k] + facts->f_diagonal));
    }
    return scale;
}

static bj_status form_by_projection(bj_basis *basis, bj_measurement *m, bj_team *team,
                                    bj_wide *scale)
{
    BJ_SCOPED uint32_t *columns = bj_allocate(m->n, sizeof *columns);
    BJ_OWNED(bj_projection) projection = {0};
    BJ_NEED(columns);
    for (uint32_t k = 0; k < m->n; k++)
        columns[k] = k;
    bj_measurement_drop_images(m);
    BJ_TRY(bj_project(m, m->n, columns, basis->values, team, &projection));
    bj_measurement_drop_forms(m);
    m->f = projection.matrix;
    projection.matrix = (bj_matrix){0};
    *scale = projection.scale;
    for (size_t k = 0; k < m->n; k++)
        bj_scale_vector(basis->x.rows, bj_column(basis->x, k), projection.d[k]);
    return bj_divide(BJ_RIGHT, projection.factor.g, BJ_ADJOINT, basis->x, team);
}

static bool is_noise(const bj_measurement *m, size_t k, bj_wide scale)
{
    bj_wide reach = bj_reach(&m->facts[k].residual, &m->facts[k]);
    return !(bj_size(*bj_at(m->f, k, k)) / scale > BJ_NOISE_LEVEL * reach * reach);
}

/* A large null space would take many sweeps to diagonalize, and to no purpose. So its vectors are
 * left as they are, to the proof and the corrections. */
static void set_noise_aside(const bj_measurement *m, bj_wide scale)
{
    size_t count = 0;
    for (size_t k = 0; k < m->n; k++)
        count += is_noise(m, k, scale);
    for (size_t k = 0; count > LARGEST_SWEPT_NOISE && k < m->n; k++)
        if (is_noise(m, k, scale)) {
            bj_set_zero(bj_window(m->f, k, 0, 1, k));
            bj_set_zero(bj_window(m->f, k + 1, k, m->n - k - 1, 1));
        }
}

/* A value is in doubt if its diagonal entry does not dominate its column, or is noise, or is much
 * smaller than the precision was chosen for. */
static bj_status find_doubt(const bj_pencil *pencil, const bj_basis *basis, const bj_measurement *m,
                            bj_wide scale, const bj_team *team, bool *doubtful)
{
    bj_matrix s = m->f;
    BJ_SCOPED double *inverse_roots = bj_allocate(m->n, sizeof *inverse_roots);
    BJ_NEED(inverse_roots);
    for (size_t k = 0; k < m->n; k++)
        inverse_roots[k] = 1 / sqrt(bj_size(*bj_at(s, k, k)) + DBL_MIN);
    /* With a shift, lambda is a difference. */
    bool doubt = bj_is_reciprocal(pencil) && pencil->q != 0;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16) reduction(|| : doubt)
    for (size_t k = 0; k < m->n; k++) {
        double coupling = 0;
#pragma omp simd reduction(+ : coupling)
        for (size_t i = k + 1; i < m->n; i++)
            coupling += bj_abs2(*bj_at(s, i, k) * inverse_roots[i] * inverse_roots[k]);
        bj_wide size = bj_size(*bj_at(s, k, k)) / scale;
        doubt = doubt || !(coupling <= 0x1p-4 && 16 * size >= fabsl(basis->values[k]) &&
                           !is_noise(m, k, scale));
    }
    *doubtful = doubt;
    return BJ_OK;
}

static bj_status form(const bj_pencil *pencil, bj_demand demand, bj_basis *basis, bj_measurement *m,
                      bj_team *team, bj_wide *scale, bool *doubtful)
{
    BJ_TRY(bj_measure(pencil, basis, demand, 0, team, m));
    /* If G only seems indefinite, the proof's exact inner products will tell. */
    bj_status status = needs_orthogonalizing(pencil, m) ? form_by_projection(basis, m, team, scale)
                                                        : BJ_NOT_POSITIVE_DEFINITE;
    if (status == BJ_NOT_POSITIVE_DEFINITE)
        *scale = form_in_place(basis, m, team);
    else
        BJ_TRY(status);
    bj_matrix_free(&m->g);
    BJ_TRY(find_doubt(pencil, basis, m, *scale, team, doubtful));
    *doubtful = *doubtful || !(m->skew < 0x1p-4);
    set_noise_aside(m, *scale);
    return BJ_OK;
}

bj_status bj_precondition(bj_work *work, const bj_pencil *pencil, bj_demand demand, bool vectors,
                          bj_basis *basis, bj_measurement *measurement, bj_course *course,
                          bool *doubtful)
{
    bj_measurement *m = measurement;
    bj_wide scale = 1;
    if (!bj_awaits_next_loop(work->checkpoints))
        BJ_TRY(form(pencil, demand, basis, m, work->team, &scale, doubtful));
    BJ_TRY(bj_course_start(work, BJ_PRECONDITIONED, m->n, m->n, course));
    return bj_jacobi(course, m->f, scale, &m->f, vectors || *doubtful, &basis->x, basis->values,
                     work->team);
}

size_t bj_preconditioning_memory(const bj_options *options, size_t n, bool is_pair,
                                 const bj_team *team)
{
    size_t matrix = bj_matrix_memory(n, n);
    size_t measuring =
        bj_max(bj_measure_memory(n, is_pair, team), 2 * matrix + bj_projection_memory(n));
    size_t sweeping = bj_kept_images_memory(n, is_pair) + bj_jacobi_memory(options, n, team);
    return matrix + bj_max(measuring, sweeping);
}
