#include "certify/measure.h"

#include "certify/precise.h"
#include "certify/skew.h"
#include "matrix/dense.h"
#include "matrix/mixed.h"
#include "matrix/product.h"
#include "support/sort.h"

enum {
    SMALLEST_ROUGH_ORDER = 128
};

/* Re(x'y), to (n + 2) 2^-63 of |x|'|y|. */
static bj_wide wide_overlap(size_t n, const bj_scalar *x, const bj_scalar *y)
{
    const double *left = (const double *)x, *right = (const double *)y;
    size_t parts = n * BJ_PARTS, k = 0;
    bj_wide first = 0, second = 0, third = 0;
    for (; k + 3 <= parts; k += 3) {
        first += (bj_wide)left[k] * right[k];
        second += (bj_wide)left[k + 1] * right[k + 1];
        third += (bj_wide)left[k + 2] * right[k + 2];
    }
    for (; k < parts; k++)
        first += (bj_wide)left[k] * right[k];
    return first + second + third;
}

static bj_wide overlap(bj_purpose purpose, size_t n, const bj_scalar *x, const bj_scalar *y)
{
    return purpose == BJ_TO_PROVE ? wide_overlap(n, x, y) : bj_real(bj_dot(n, x, y));
}

/* The diagonals decide the values and the vectors' lengths, so they are summed more carefully. */
static bj_status find_diagonals(const bj_pencil *pencil, const bj_basis *basis, bj_purpose purpose,
                                const bj_residuals *columns, const bj_team *team,
                                bj_column_facts *facts)
{
    size_t n = pencil->n;
    BJ_SCOPED double *inverse_e = bj_allocate(2 * n, sizeof *inverse_e);
    BJ_NEED(inverse_e);
    for (size_t r = 0; r < n; r++) {
        inverse_e[r] = ldexp(1, pencil->exponents[r]);
        inverse_e[n + r] = ldexp(0x1p-450, -pencil->exponents[r]);
    }
#pragma omp parallel for num_threads((int)bj_min((size_t)team->threads, basis->x.columns))
    for (size_t k = 0; k < basis->x.columns; k++) {
        const bj_scalar *x = bj_column(basis->x, k), *r = bj_column(columns->residuals, k);
        const bj_scalar *mass = columns->masses.data ? bj_column(columns->masses, k) : x;
        bj_scalar *scratch = bj_column(columns->scratch, bj_thread_index());
        bj_column_facts *f = &facts[k];
        bool is_form = basis->needs_exact_forms;
        f->f_diagonal = f->residual.scale * (is_form ? bj_real(r[k]) : overlap(purpose, n, x, r));
        if (!bj_is_precise(basis, k))
            f->g_diagonal = f->mass.scale * overlap(purpose, n, x, mass);
        if (purpose != BJ_TO_PROVE)
            continue;
        f->peak =
            team->kernels->rescale(n, r, inverse_e + n, 1, scratch) * f->residual.scale * 0x1p450;
        f->peak_of_x = team->kernels->rescale(n, x, inverse_e, 1, scratch);
    }
    return BJ_OK;
}

/* A precise vector enters the inner products rounded, and its smallest entries may have
 * underflowed. */
static void bound_errors(const bj_basis *basis, double largest, bj_column_facts *facts)
{
    size_t n = basis->x.rows;
    bool has_digits = basis->precise.columns;
    double rounding = has_digits ? 2 * BJ_UNIT_ROUNDOFF : 0;
    double plain = bj_sum_error(n, BJ_UNIT_ROUNDOFF) + rounding;
    double careful = bj_sum_error(n, 0x1p-63) + rounding;
    bj_wide row_sum = (bj_wide)(n * BJ_PARTS) * (1 + largest);
    for (size_t k = 0; k < basis->x.columns; k++) {
        bj_column_facts *f = &facts[k];
        bj_wide from_rows =
            has_digits && !basis->needs_exact_forms ? 0x1p-1050L * BJ_TOP_RESIDUAL : 0;
        bj_wide in_norm = bj_is_precise(basis, k) ? 0 : f->residual.norm;
        f->f_error = f->residual.error + plain * in_norm;
        f->g_error = f->mass.error + (plain + 2 * rounding) * f->mass.norm;
        f->diagonal_error = f->residual.error + careful * in_norm;
        f->residual.floor =
            f->residual.floor * row_sum + from_rows * f->residual.scale + 0x1p-7000L;
    }
}

/* Off the diagonal, an error counts in a value only by its square over a gap. The values ascend in
 * magnitude, so no gap is smaller than that to a neighbour's magnitude. */
static void allow_rough_columns(const bj_pencil *pencil, const bj_basis *basis, double largest,
                                bj_column_facts *facts, bool *may_be_rough)
{
    size_t n = pencil->n, count = basis->x.columns;
    double sum_error = bj_sum_error(n + 2, 0x1p-24);
    for (size_t k = 0; k < count; k++) {
        bj_column_facts *f = &facts[k];
        bj_wide size = fabsl(basis->values[k]), gap = INFINITY;
        if (k)
            gap = size - fabsl(basis->values[k - 1]);
        if (k + 1 < count)
            gap = bj_wide_smaller(gap, fabsl(basis->values[k + 1]) - size);
        bj_wide peak = f->residual.norm * bj_largest_omega(pencil, &f->residual) +
                       0x1p-1000 * f->residual.scale;
        bj_wide left_out = 4 * BJ_ROUGH_CUTOFF * (bj_wide)(n * BJ_PARTS) * (1 + largest) * peak;
        bj_wide error = sum_error * f->residual.norm * bj_reach(&f->residual, f) + left_out;
        may_be_rough[k] = error <= 0x1p-52 * bj_magnitude(f) && error <= 0x1p-24 * gap;
        f->f_error += may_be_rough[k] ? sum_error * f->residual.norm : 0;
        f->residual.floor += may_be_rough[k] ? left_out : 0;
    }
}

/* Moving theta_k by s takes s G_ik from F_ik. That clears the diagonal, and the rest is counted as
 * an error. */
static void move_positions(const bj_pencil *pencil, bj_basis *basis, bj_measurement *m)
{
    for (size_t k = 0; k < basis->x.columns; k++) {
        bj_column_facts *f = &m->facts[k];
        mpfr_ptr position = basis->positions.at + k;
        bj_wide shift = f->f_diagonal / f->g_diagonal;
        f->shift = isfinite(shift) && f->g_diagonal > 0 ? shift : 0;
        bj_position_move(position, f->shift);
        f->mix = bj_mix_at(pencil, position);
        bj_wide size = fabsl(f->f_diagonal);
        bj_wide left = f->shift == 0              ? size
                       : basis->needs_exact_forms ? 0x1p-50 * size
                                                  : 0x1p-58 * size;
        f->residual.floor += BJ_MARGIN * fabsl(f->shift) * f->skew +
                             ldexpl(fabsl(bj_position_value(position)), 2 - BJ_POSITION_BITS);
        if (m->f_errors.data && bj_is_precise(basis, k))
            left += bj_real(*bj_at(m->f_errors, k, basis->slots[k])) * f->residual.scale;
        f->diagonal_error = BJ_MARGIN * (f->diagonal_error * bj_reach(&f->residual, f) + left);
    }
}

static void exchange(bj_matrix *a, bj_matrix *b)
{
    bj_matrix old = *a;
    *a = *b;
    *b = old;
}

/* The residuals and the masses are F and G already. */
static void take_exact_forms(bj_measurement *m)
{
    exchange(&m->f, &m->g);
    exchange(&m->g, &m->earlier);
    for (size_t k = 0; k < m->n; k++)
        bj_scale_vector(m->n - k, bj_at(m->g, k, k), m->facts[k].mass.scale);
}

static bj_status multiply(const bj_basis *basis, bj_demand demand, const bj_residuals *columns,
                          const bool *may_be_rough, bj_team *team, bj_measurement *m)
{
    bj_matrix x = basis->x;
    bool proves = demand.purpose == BJ_TO_PROVE, needs_g = proves || columns->masses.data;
    /* Without a proof to follow, F is too rough for that. */
    bool infers_g =
        needs_g && demand.is_settled && !basis->precise.columns && (proves || demand.keeps_images);
    bj_matrix f = bj_packed(m->f.data, x.columns, x.columns);
    BJ_TRY(bj_multiply_mixed(x, columns->residuals, may_be_rough, !proves && !infers_g, f, team));
    m->f = f, m->g = bj_packed(m->g.data, f.rows, f.rows);
    for (size_t k = 0; k < x.columns; k++)
        *bj_at(f, k, k) = (double)(m->facts[k].f_diagonal / m->facts[k].residual.scale);
    bj_matrix masses = columns->masses.data ? columns->masses : x;
    return needs_g ? bj_form_gram(x, masses, infers_g ? basis->values : NULL, team, m) : BJ_OK;
}

static bj_status provide(bj_matrix *a, bj_matrix like)
{
    *a = bj_packed(a->data, like.rows, like.columns);
    return a->data ? BJ_OK : bj_matrix_make(like.rows, like.columns, a);
}

static void drop_images(bj_measurement *m)
{
    bj_image_free(&m->a_image);
    bj_image_free(&m->b_image);
}

/* R lies where G will, and C X where the earlier vectors did. */
static bj_status form_columns(const bj_pencil *pencil, const bj_basis *basis, bj_demand demand,
                              size_t allowance, bj_team *team, bj_measurement *m,
                              bj_residuals *columns)
{
    BJ_OWNED(bj_matrix) masses = {0};
    m->n = basis->x.columns;
    if (!m->facts)
        BJ_NEED(m->facts = bj_allocate(m->n, sizeof *m->facts));
    for (size_t k = 0; k < m->n; k++)
        m->facts[k] = (bj_column_facts){.mix = bj_mix_at(pencil, basis->positions.at + k)};
    BJ_TRY(provide(&m->f, basis->x));
    BJ_TRY(provide(&m->g, basis->x));
    if (!bj_is_standard(pencil) && !m->earlier.data)
        BJ_TRY(provide(&masses, basis->x));
    *columns = (bj_residuals){m->g, masses, m->f};
    if (!bj_is_standard(pencil) && m->earlier.data)
        columns->masses = m->earlier;
    if (basis->precise.columns < basis->x.columns)
        BJ_TRY(bj_form_residuals(pencil, basis, demand, columns, team, m));
    if (masses.data)
        exchange(&masses, &m->earlier);
    if (!demand.keeps_images)
        drop_images(m);
    if (basis->precise.columns)
        BJ_TRY(bj_form_precise_residuals(pencil, basis, columns, allowance, team, m->facts));
    for (size_t k = 0; !columns->masses.data && k < m->n; k++)
        m->facts[k].mass = (bj_mixed_column){.root_v = 1, .scale = 1, .norm = m->facts[k].b};
    return BJ_OK;
}

bj_status bj_measure_residuals(const bj_pencil *pencil, const bj_basis *basis, bj_team *team,
                               bj_measurement *measurement, bj_residuals *columns)
{
    assert(!basis->precise.columns);
    return form_columns(pencil, basis, (bj_demand){.purpose = BJ_TO_FENCE}, 0, team, measurement,
                        columns);
}

bj_status bj_measure(const bj_pencil *pencil, bj_basis *basis, bj_demand demand, size_t allowance,
                     bj_team *team, bj_measurement *measurement)
{
    bj_measurement *m = measurement;
    size_t count = basis->x.columns;
    bj_residuals columns = {0};
    BJ_TRY(form_columns(pencil, basis, demand, allowance, team, m, &columns));
    BJ_TRY(find_diagonals(pencil, basis, demand.purpose, &columns, team, m->facts));
    double largest = bj_largest_entry(basis->x, team);
    bound_errors(basis, largest, m->facts);
    BJ_SCOPED bool *may_be_rough = bj_allocate_zeros(count, sizeof *may_be_rough);
    BJ_NEED(may_be_rough);
    if (demand.is_settled && count >= SMALLEST_ROUGH_ORDER && largest <= BJ_ROUGH_TOP)
        allow_rough_columns(pencil, basis, largest, m->facts, may_be_rough);
    bj_matrix_free(&m->f_errors);
    if (basis->precise.columns && !basis->needs_exact_forms)
        BJ_TRY(bj_bound_precise_products(basis, columns.residuals, team, &m->f_errors));
    if (basis->needs_exact_forms)
        take_exact_forms(m);
    else
        BJ_TRY(multiply(basis, demand, &columns, may_be_rough, team, m));
    if (demand.purpose == BJ_TO_PROVE || !bj_is_standard(pencil))
        bj_bound_skew(m, team);
    if (demand.purpose == BJ_TO_PROVE)
        move_positions(pencil, basis, m);
    if (!demand.keeps_images) {
        bj_matrix_free(&m->earlier);
        return BJ_OK;
    }
    BJ_TRY(provide(&m->earlier, basis->x));
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < count; k++)
        bj_copy(bj_columns(basis->x, k, 1), bj_columns(m->earlier, k, 1));
    return BJ_OK;
}

void bj_measurement_drop_forms(bj_measurement *measurement)
{
    bj_matrix_free(&measurement->f);
    bj_matrix_free(&measurement->g);
    bj_matrix_free(&measurement->f_errors);
}

void bj_measurement_drop_images(bj_measurement *measurement)
{
    drop_images(measurement);
    bj_matrix_free(&measurement->earlier);
}

void bj_measurement_free(bj_measurement *measurement)
{
    bj_measurement_drop_forms(measurement);
    bj_measurement_drop_images(measurement);
    bj_release(&measurement->facts);
}

size_t bj_kept_images_memory(size_t n, bool is_pair)
{
    return (is_pair ? 2 : 1) * bj_image_memory(n, n) + bj_matrix_memory(n, n);
}

size_t bj_measure_memory(size_t n, bool is_pair, const bj_team *team)
{
    return bj_kept_images_memory(n, is_pair) + 2 * bj_matrix_memory(n, n) +
           bj_max(bj_product_memory(n, n, n, team), bj_mixed_product_memory(n, n, team));
}

bj_status bj_measurement_permute(bj_measurement *measurement, const uint32_t *sources,
                                 const bj_team *team)
{
    size_t n = measurement->n;
    BJ_SCOPED uint32_t *places = bj_allocate(n, sizeof *places);
    BJ_NEED(places);
    for (uint32_t k = 0; k < n; k++)
        places[sources[k]] = k;
    BJ_TRY(bj_gather_columns(sources, measurement->f));
    BJ_TRY(bj_scatter_rows(places, measurement->f, team));
    if (measurement->f_errors.data)
        BJ_TRY(bj_scatter_rows(places, measurement->f_errors, team));
    BJ_TRY(bj_gather_columns(sources, measurement->g));
    BJ_TRY(bj_scatter_rows(places, measurement->g, team));
    return bj_permute(n, sizeof *measurement->facts, sources, measurement->facts);
}
