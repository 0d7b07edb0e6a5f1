#include "certify/residual.h"

#include "matrix/product.h"

/* Relative to its reach squared, a smaller value's vector starts far from where it ends. */
static const double restless_level = 0x1p-24;

/* Enough to tell a value in the noise from the others. A small matrix can afford to bound its zeros
 * tightly. */
static double error_in_noise(size_t n)
{
    return n < 64 ? 0x1p-104 : 0x1p-74;
}

/* The kernel sees a complex column as twice as many doubles, so each weight is given twice. */
typedef struct {
    const bj_pencil *pencil;
    const bj_basis *basis;
    const bj_measurement *measurement;
    const bj_kernels *kernels;
    const double *a_weights, *b_weights, *zeros;
} mixer;

static void find_lengths(const bj_pencil *pencil, const bj_basis *basis, bj_matrix scratch,
                         const bj_team *team, bj_column_facts *facts)
{
#pragma omp parallel for num_threads((int)bj_min((size_t)team->threads, scratch.columns))
    for (size_t k = 0; k < basis->x.columns; k++) {
        const bj_scalar *x = bj_column(basis->x, k);
        bj_scalar *spare = bj_column(scratch, bj_thread_index());
        facts[k].a = bj_weighted_length(&pencil->a, pencil->n, x, spare, team);
        facts[k].b = pencil->a.is_graded || pencil->b.is_graded
                         ? bj_weighted_length(&pencil->b, pencil->n, x, spare, team)
                         : facts[k].a * (pencil->b.unit / pencil->a.unit);
    }
}

/* An error e in an operand's image makes one of root * e * reach in the Rayleigh quotient. */
static bj_image_order order_for(size_t n, const bj_column_facts *facts, bool of_a, bj_wide accuracy,
                                bool precedes_proof)
{
    bj_mixed_column column = bj_mixed_column_for(facts->mix);
    bj_wide reach = bj_reach(&column, facts), size = bj_magnitude(facts);
    bj_wide aim = size > BJ_NOISE_LEVEL * reach * reach
                      ? accuracy * size
                      : accuracy * 0x1p54 * error_in_noise(n) * reach * reach;
    /* The sweeps will move this vector too far for its image to serve the proof. They need the true
     * error to be small, and its bound is some n^2 times more. */
    if (precedes_proof && size > BJ_NOISE_LEVEL * reach * reach &&
        size < restless_level * reach * reach)
        aim *= bj_min(n * n, 1 << 20);
    bj_wide length = of_a ? facts->a : facts->b;
    bj_wide error = aim / (reach * (of_a ? column.root_u : column.root_v));
    /* G needs some digits too, and the rounding of x leaves no use for very many. */
    error = error < 0x1p-30 * length ? error : 0x1p-30 * length;
    return (bj_image_order){length, .error = bj_wide_larger(error, 0x1p-104 * length)};
}

static bj_status update_image(const bj_pencil *pencil, const bj_basis *basis, bool of_a,
                              bj_demand demand, bj_matrix scratch, bj_team *team, bj_measurement *m)
{
    BJ_SCOPED bj_image_order *orders = bj_allocate(basis->x.columns, sizeof *orders);
    BJ_NEED(orders);
    for (size_t k = 0; k < basis->x.columns; k++) {
        orders[k] = order_for(pencil->n, &m->facts[k], of_a,
                              demand.accuracy / (bj_is_standard(pencil) ? 1 : 2),
                              demand.purpose == BJ_TO_SWEEP && demand.keeps_images);
        if (demand.purpose == BJ_TO_FENCE)
            orders[k].error = 0x1p-75 * orders[k].length;
        orders[k].is_skipped = bj_is_precise(basis, k);
    }
    return bj_image_update(of_a ? &m->a_image : &m->b_image, of_a ? &pencil->a : &pencil->b,
                           basis->x, m->earlier, orders, scratch, team);
}

static bj_term term_of(const bj_image *image, size_t k, const double *weights,
                       bj_coefficient factor, bj_wide scale, bj_wide unit)
{
    return (bj_term){(const double *)bj_column(image->high, k),
                     (const double *)bj_column(image->low, k),
                     weights,
                     factor.mantissa,
                     (double)(scale * factor.power),
                     (double)unit};
}

/* The largest power of two up to x. */
static bj_wide power_below(bj_wide x)
{
    return x > 0 ? bj_power_above(x) / 2 : 0;
}

/* The scales put the column's largest possible entry at BJ_TOP_RESIDUAL, and the largest omega at
 * BJ_TOP_WEIGHT. Then no square overflows, and the allowance covers those that underflow. */
static bj_mixed_column mix_column(const mixer *m, size_t k, bj_mix mix, bj_scalar *out)
{
    const bj_operand *a = &m->pencil->a, *b = &m->pencil->b;
    const bj_image *a_image = &m->measurement->a_image, *b_image = &m->measurement->b_image;
    size_t n = m->pencil->n;
    /* For B = I the vector is its own image. */
    bj_image itself = {m->basis->x, {(bj_scalar *)m->zeros, n, m->basis->x.columns, 0}, NULL};
    bj_image_column of_a = a_image->columns[k];
    bj_image_column of_b =
        b->matrix.data
            ? b_image->columns[k]
            : (bj_image_column){1, BJ_TWOFOLD_ERROR * (double)m->measurement->facts[k].b};

    bj_mixed_column column = bj_mixed_column_for(mix);
    bj_wide a_unit = power_below(column.root_u) * a->unit,
            b_unit = power_below(column.root_v) * b->unit;
    bj_wide unit = bj_wide_larger(a_unit, b_unit);
    bj_wide reach = column.root_u * of_a.scale + column.root_v * of_b.scale;
    column.scale = unit * bj_power_above(reach) * (BJ_TOP_WEIGHT / BJ_TOP_RESIDUAL);
    bj_term first = term_of(a_image, k, m->a_weights, mix.u, of_a.scale * a->unit / column.scale,
                            a_unit / unit);
    bj_term second = term_of(b->matrix.data ? b_image : &itself, k, m->b_weights, mix.v,
                             of_b.scale * b->unit / column.scale, b_unit / unit);
    double squares = m->kernels->combine(n * BJ_PARTS, &first, &second, (double *)out);

    column.norm = BJ_MARGIN * sqrt(squares) * column.scale / unit;
    column.error = column.root_u * of_a.scale * of_a.error +
                   column.root_v * of_b.scale * of_b.error + 2 * BJ_UNIT_ROUNDOFF * column.norm +
                   BJ_UNDERFLOW_ALLOWANCE * reach;
    column.floor = 0x1p-560 * column.scale;
    return column;
}

bj_status bj_form_residuals(const bj_pencil *pencil, const bj_basis *basis, bj_demand demand,
                            const bj_residuals *out, bj_team *team, bj_measurement *measurement)
{
    size_t parts = pencil->n * BJ_PARTS;
    bj_column_facts *facts = measurement->facts;
    find_lengths(pencil, basis, out->scratch, team, facts);
    BJ_TRY(update_image(pencil, basis, true, demand, out->scratch, team, measurement));
    if (!bj_is_standard(pencil))
        BJ_TRY(update_image(pencil, basis, false, demand, out->scratch, team, measurement));

    BJ_SCOPED double *lists = bj_allocate_zeros(3 * parts, sizeof *lists);
    BJ_NEED(lists);
    for (size_t k = 0; k < parts; k++) {
        lists[k] = pencil->a.weights[k / BJ_PARTS];
        lists[parts + k] = pencil->b.weights[k / BJ_PARTS];
    }
    mixer m = {pencil, basis, measurement, team->kernels, lists, lists + parts, lists + 2 * parts};
    bj_mix metric = bj_mix_at(pencil, NULL);
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < basis->x.columns; k++) {
        if (bj_is_precise(basis, k))
            continue;
        facts[k].residual = mix_column(&m, k, facts[k].mix, bj_column(out->residuals, k));
        if (out->masses.data)
            facts[k].mass = mix_column(&m, k, metric, bj_column(out->masses, k));
    }
    return BJ_OK;
}
