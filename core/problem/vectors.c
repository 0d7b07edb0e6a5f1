#include "problem/vectors.h"

#include "certify/sensitivity.h"

/* |x'Bx|, for a column of the basis. */
static bj_wide mass_of(const bj_climb *climb, const bj_eigenvalue *v)
{
    const bj_pencil *pencil = climb->pencil;
    bj_wide mass = climb->has_proof ? climb->measurement.facts[v->column].g_diagonal : 1;
    if (!climb->has_proof && bj_is_standard(pencil))
        mass = bj_sum_of_squares(pencil->n, bj_column(climb->basis.x, v->column));
    if (bj_is_reciprocal(pencil)) {
        bj_wide mu = climb->has_proof ? bj_position_value(climb->basis.positions.at + v->column)
                                      : climb->basis.values[v->column];
        mass *= fabsl(mu != 0 ? mu : 1 / (pencil->p * v->value + pencil->q));
    }
    return mass > 0 && isfinite(mass) ? mass : 1;
}

static size_t largest_entry(size_t n, const bj_scalar *x)
{
    double peak = bj_largest_entry(bj_packed(x, n, 1), NULL), most = -1;
    size_t best = 0;
    for (size_t r = 0; r < n && peak > 0; r++)
        if (1.5 * bj_size(x[r]) >= peak && bj_abs(x[r]) > most)
            most = bj_abs(x[best = r]);
    return best;
}

bj_scalar bj_fix_phase(size_t n, bj_scalar *x)
{
    size_t peak = largest_entry(n, x);
    bj_wide real = bj_real(x[peak]), imaginary = -bj_imaginary(x[peak]);
    if (real >= 0 && imaginary == 0)
        return 1;
    bj_wide modulus = sqrtl(bj_wide_abs2(x[peak]));
    real /= modulus, imaginary /= modulus;
    for (size_t r = 0; imaginary == 0 && r < n; r++)
        x[r] = 0 - x[r];
    for (size_t r = 0; imaginary != 0 && r < n; r++)
        x[r] = bj_scalar_of((double)(bj_real(x[r]) * real - bj_imaginary(x[r]) * imaginary),
                            (double)(bj_real(x[r]) * imaginary + bj_imaginary(x[r]) * real));
    x[peak] = bj_real(x[peak]);
    return bj_scalar_of((double)real, (double)imaginary);
}

/* `parts` holds a column. */
static void write_vector(const bj_climb *climb, const bj_eigenvalue *v, const double *inverse_e,
                         bj_wide *parts, double *out)
{
    const bj_basis *basis = &climb->basis;
    const double *x = (const double *)bj_column(basis->x, v->column);
    bj_wide factor = 1 / sqrtl(mass_of(climb, v));
    bool is_precise = bj_is_precise(basis, v->column);
    if (is_precise)
        bj_digits_read(&basis->precise, basis->slots[v->column], parts);
    for (size_t k = 0; k < basis->x.rows * BJ_PARTS; k++)
        out[k] = (double)((is_precise ? parts[k] : x[k]) * factor * inverse_e[k / BJ_PARTS]);
}

/* Each rounding moves every entry by u of itself, or by a subnormal. If B is an inner product, the
 * sine is wanted in that. */
static double rounded_sine(const bj_climb *climb, const bj_eigenvalue *v, bool in_numerator,
                           bj_wide least_step)
{
    const bj_pencil *pencil = climb->pencil;
    const bj_column_facts *facts = &climb->measurement.facts[v->column];
    bj_wide of_a = in_numerator ? 0 : sqrtl(fabsl(pencil->p) * pencil->a.balance.norm);
    bj_wide of_b = sqrtl((in_numerator ? 1 : fabsl(pencil->q)) * pencil->b.balance.norm);
    bj_wide mass = mass_of(climb, v);
    bj_wide underflow =
        (of_a * pencil->a.unit + of_b * pencil->b.unit) * BJ_TOP_WEIGHT * least_step;
    bj_wide roundings = BJ_PARTS == 1 ? 1.01 : 3.03;
    bj_wide moved = roundings * BJ_UNIT_ROUNDOFF * (of_a * facts->a + of_b * facts->b) +
                    underflow * sqrtl(mass);
    bj_wide length = sqrtl((in_numerator ? mass / 2 : 1) * (1 - (bj_wide)climb->measurement.skew));
    bj_wide sine = BJ_MARGIN * ((in_numerator ? v->numerator_sine : v->sine) + moved / length);
    return sine < 1 ? (double)sine : 1;
}

bj_status bj_finish_vectors(const bj_climb *climb, bj_spectrum *spectrum)
{
    const bj_pencil *pencil = climb->pencil;
    const bj_team *team = climb->work->team;
    size_t n = pencil->n;
    BJ_SCOPED double *inverse_e = bj_allocate(n, sizeof *inverse_e);
    BJ_SCOPED bj_wide *parts = bj_allocate((size_t)team->threads * n * BJ_PARTS, sizeof *parts);
    BJ_NEED(inverse_e && parts);
    BJ_TRY(bj_matrix_make(n, spectrum->count, &spectrum->vectors));
    bj_wide least_step = 0; /* Of the returned entries, in the pencil's coordinates. */
    for (size_t r = 0; r < n; r++) {
        inverse_e[r] = ldexp(1, pencil->exponents[r]);
        least_step = bj_wide_larger(least_step, 0x1p-1060L / inverse_e[r]);
    }
    bool in_numerator = spectrum->b_is_definite_numerator,
         is_exact = bj_is_plainly_diagonal(pencil);
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < spectrum->count; k++) {
        bj_eigenvalue *v = &spectrum->values[k];
        bj_scalar *x = bj_column(spectrum->vectors, k);
        write_vector(climb, v, inverse_e, parts + bj_thread_index() * n * BJ_PARTS, (double *)x);
        v->phase = bj_fix_phase(n, x);
        if (climb->has_proof && !is_exact)
            v->sine = rounded_sine(climb, v, in_numerator, least_step);
    }
    return BJ_OK;
}

static bj_wide infinity_norm(bj_matrix a, const bj_team *team)
{
    bj_wide largest = a.data ? 0 : 1;
#pragma omp parallel for num_threads(team->threads) reduction(max : largest)
    for (size_t c = 0; c < a.columns; c++) {
        bj_wide sum = BJ_PARTS == 1 ? bj_sum_of_parts(a.rows, bj_column(a, c)) : INFINITY;
        if (isinf(sum)) {
            sum = 0;
            for (size_t r = 0; r < a.rows; r++)
                sum += sqrtl(bj_wide_abs2(*bj_at(a, r, c)));
        }
        largest = bj_wide_larger(largest, sum);
    }
    return largest;
}

/* X'BX is X'NX here, which is F + G Theta. Each entry is taken from its smaller column. */
static double reciprocal_orthogonality(const bj_climb *climb, const bj_spectrum *s,
                                       const bj_wide *mu)
{
    const bj_measurement *m = &climb->measurement;
    bj_wide worst = 0;
#pragma omp parallel for num_threads(climb->work->team->threads) reduction(max : worst)
    for (size_t c = 0; c < s->count; c++)
        for (size_t r = 0, k = s->values[c].column; r < s->count; r++) {
            size_t i = s->values[r].column;
            if (i == k || fabsl(mu[k]) > fabsl(mu[i]) || mu[k] == 0)
                continue;
            bj_wide unit = 1 / sqrtl(fabsl(mu[i] * mu[k]));
            bj_scalar entry = bj_scaled(*bj_at(m->f, i, k), m->facts[k].residual.scale * unit) +
                              bj_scaled(*bj_at(m->g, i, k), (mu[k] - m->facts[k].shift) * unit);
            worst = bj_wide_larger(worst, bj_size(entry));
        }
    return (double)worst;
}

bj_status bj_measure_defects(bj_climb *climb, bj_spectrum *spectrum)
{
    const bj_pencil *pencil = climb->pencil;
    bj_team *team = climb->work->team;
    if (climb->basis.precise.columns) {
        bj_basis_forget_digits(&climb->basis);
        BJ_TRY(bj_measure(pencil, &climb->basis, (bj_demand){BJ_TO_PROVE, .accuracy = 0x1p-34}, 0,
                          team, &climb->measurement));
    }
    BJ_SCOPED bj_wide *mu = bj_allocate(climb->basis.n, sizeof *mu);
    BJ_NEED(mu);
    bj_wide a_norm = infinity_norm(pencil->a.matrix, team),
            b_norm = infinity_norm(pencil->b.matrix, team);
    for (const bj_eigenvalue *v = spectrum->values; v < spectrum->values + spectrum->count; v++) {
        const bj_column_facts *f = &climb->measurement.facts[v->column];
        bj_wide size =
            bj_square(f->residual.root_u) * a_norm + bj_square(f->residual.root_v) * b_norm;
        if (f->peak > 0)
            spectrum->residual =
                fmax(spectrum->residual, (double)(f->peak / (size * f->peak_of_x)));
        spectrum->orthogonality = fmax(spectrum->orthogonality, f->largest_skew);
        mu[v->column] = bj_position_value(climb->basis.positions.at + v->column);
    }
    if (bj_is_reciprocal(pencil))
        spectrum->orthogonality = reciprocal_orthogonality(climb, spectrum, mu);
    return BJ_OK;
}

bj_status bj_find_sensitivities(const bj_work *work, const bj_pencil *pencil, bj_matrix x,
                                const bj_climb *climb, bj_spectrum *spectrum)
{
    size_t count = spectrum->count;
    BJ_SCOPED bj_wide *of_a = bj_allocate_zeros(2 * count, sizeof *of_a);
    BJ_SCOPED uint32_t *columns = bj_allocate(count, sizeof *columns);
    BJ_NEED(of_a && columns);
    bj_wide *of_b = of_a + count;
    for (size_t k = 0; k < count; k++)
        columns[k] = spectrum->values[k].column;
    if (work->task->precision > 0 && count)
        BJ_TRY(bj_operand_forms(&pencil->a, x, count, columns, work->team, of_a));
    if (work->task->precision > 0 && count && work->task->b.given)
        BJ_TRY(bj_operand_forms(&pencil->b, x, count, columns, work->team, of_b));
    for (size_t k = 0; k < count; k++) {
        bj_eigenvalue *v = &spectrum->values[k];
        bj_wide mass = climb ? mass_of(climb, v) : 1;
        v->b_sensitivity = fabsl(v->value) * of_b[k] / mass;
        v->sensitivity = of_a[k] / mass + v->b_sensitivity;
    }
    return BJ_OK;
}
