/* They are held by falling singular value, which is the order in which they are orthogonalized. */
#include "problem/left_vectors.h"

#include <limits.h>

#include "basis/complete.h"
#include "basis/reflectors.h"
#include "matrix/dense.h"
#include "matrix/product.h"
#include "method/ladder.h"
#include "pencil/gram.h"

enum {
    BAND = 2048,
    EXACT_BAND = 32,
};

static const double orthogonal_enough = 0x1p-48;

/* Up to this norm of U'U - I, its square is lost in rounding. */
static const double first_order_skew = 0x1p-26;

/* Up to this ratio of |y| to sigma, a plain product loses nothing that shows. */
static const double plain_condition = 8;

typedef struct {
    const bj_table *table;
    const bj_basis *basis;
    bj_team *team;
    bj_spectrum *spectrum;
    bj_matrix u;
    bj_wide *errors;  /* Of each column, next to its exact T x. */
    bj_wide *lengths; /* Of each column, before it was normalized. */
    bj_wide *scales;  /* T x is the column times this. */
} left_side;

static bj_eigenvalue *value_of(const left_side *l, size_t k)
{
    return &l->spectrum->values[l->u.columns - 1 - k];
}

bj_wide bj_weigh_for_table(const bj_table *table, const bj_scalar *x, bj_scalar *y)
{
    bj_wide squares = 0;
    for (size_t r = 0; r < table->columns; r++)
        squares += bj_square(table->scales[r]) * bj_wide_abs2(x[r]);
    bj_wide scale = bj_power_above(sqrtl(squares)), inverse = 1 / scale;
    for (size_t r = 0; r < table->columns; r++)
        y[r] = bj_scaled(x[r], table->scales[r] * inverse);
    return scale;
}

/* Each row is brought to about unit length, so that it errs in proportion to its own. */
static bj_status multiply_band(const left_side *l, bj_product product, size_t first, size_t count,
                               const uint8_t *plain)
{
    double scales[BAND] = {0}, inverses[BAND];
    bj_team alone = bj_team_under(l->team, 1);
    bj_team *team = l->u.rows > BAND ? &alone : l->team;
    BJ_OWNED(bj_matrix) low = {0};
    BJ_TRY(bj_matrix_make(count, l->u.columns, &low));
    product.left = bj_rows(l->table->high, first, count);
    for (size_t c = 0; c < product.left.columns; c++)
        for (size_t r = 0; r < count; r++)
            scales[r] += bj_abs2(*bj_at(product.left, r, c));
    for (size_t r = 0; r < count; r++)
        scales[r] = 1 / (inverses[r] = (double)bj_power_above(sqrt(scales[r]) + 0x1p-400));
    product.row_scale = scales;
    product.high = bj_rows(l->u, first, count);
    product.low = low;
    bj_set_zero(product.high);
    bj_set_zero(low);
    BJ_TRY(bj_product_add(&product, team));
    if (l->table->low.data) {
        product.left = bj_rows(l->table->low, first, count);
        product.slices = plain;
        BJ_TRY(bj_product_add(&product, team));
    }
    for (size_t c = 0; c < l->u.columns; c++)
        team->kernels->rescale(count, bj_column(product.high, c), inverses, 1,
                               bj_column(product.high, c));
    return BJ_OK;
}

static bj_status multiply_doubles(const left_side *l)
{
    size_t n = l->u.columns, depth = l->table->columns;
    BJ_OWNED(bj_matrix) y = {0};
    BJ_SCOPED uint8_t *slices = bj_allocate(2 * n, sizeof *slices);
    BJ_NEED(slices);
    BJ_TRY(bj_matrix_make(depth, n, &y));
    double rows_together = 2.01 * sqrt((double)depth);
#pragma omp parallel for num_threads(l->team->threads)
    for (size_t k = 0; k < n; k++) {
        const bj_eigenvalue *v = value_of(l, k);
        l->scales[k] =
            bj_weigh_for_table(l->table, bj_column(l->basis->x, v->column), bj_column(y, k));
        bj_wide size = v->value / l->scales[k];
        slices[k] =
            size * plain_condition >= 1 ? 1 : bj_slices_for(depth, 0x1p-48 * size / rows_together);
        slices[n + k] = v->value > 0 && !bj_is_precise(l->basis, v->column);
        l->errors[k] =
            rows_together * (bj_product_error(depth, slices[k]) + l->table->error + 0x1p-300 +
                             (l->table->low.data ? 0x1p-52 * bj_product_error(depth, 1) : 0));
        slices[k] = slices[n + k] ? slices[k] : 0;
    }
    bj_product product = {.op = BJ_AS_IS, .right = y, .slices = slices};
    if (l->u.rows <= BAND)
        return multiply_band(l, product, 0, l->u.rows, slices + n);
    size_t bands = bj_ceil_div(l->u.rows, BAND / 2);
    bj_status worst = BJ_OK;
#pragma omp parallel for num_threads(l->team->threads) schedule(dynamic) reduction(max : worst)
    for (size_t band = 0; band < bands; band++) {
        size_t first = l->u.rows * band / bands, count = l->u.rows * (band + 1) / bands - first;
        worst = worst ? worst : multiply_band(l, product, first, count, slices + n);
    }
    return worst;
}

static bj_status multiply_exact_band(const left_side *l, const bj_table_reader *reader,
                                     size_t first, size_t count)
{
    bj_wide parts[EXACT_BAND * BJ_PARTS];
    BJ_OWNED(bj_digits) rows = {0};
    BJ_OWNED(bj_digits) product = {0};
    BJ_TRY(bj_table_read(reader, first, count, &rows));
    BJ_TRY(bj_digits_multiply(&rows, BJ_AS_IS, &l->basis->precise, INT_MIN, &product));
    for (size_t k = 0; k < l->u.columns; k++) {
        const bj_eigenvalue *v = value_of(l, k);
        if (!bj_is_precise(l->basis, v->column) || v->value == 0)
            continue;
        bj_wide factor = 1 / (l->scales[k] * bj_table_multiple(l->table));
        bj_digits_read(&product, l->basis->slots[v->column], parts);
        for (size_t r = 0; r < count * BJ_PARTS; r++)
            ((double *)bj_at(l->u, first, k))[r] = (double)(parts[r] * factor);
    }
    return BJ_OK;
}

static bj_status multiply_precise(const left_side *l)
{
    const bj_digits *x = &l->basis->precise;
    BJ_OWNED(bj_table_reader) reader = {0};
    BJ_TRY(bj_table_reader_make(l->table, &reader));
    for (size_t k = 0; k < l->u.columns; k++)
        if (bj_is_precise(l->basis, value_of(l, k)->column)) {
            l->scales[k] = value_of(l, k)->value;
            l->errors[k] = 0x1p-1000;
        }
    size_t room = bj_digit_allowance(x->rows) / 2, height = EXACT_BAND, each = 0;
    for (;; height /= 2) {
        each = height * bj_table_row_bytes(&reader) +
               bj_digits_product_memory(height, x->rows, x->columns, reader.planes, x->planes);
        if (each <= room / 2 || height == 1)
            break;
    }
    bj_status worst = BJ_OK;
#pragma omp parallel for num_threads((int)bj_max(                                                  \
    1, bj_min((size_t)l->team->threads, room / each))) schedule(dynamic) reduction(max             \
                                                                                   : worst)
    for (size_t first = 0; first < l->u.rows; first += height)
        if (!worst && !bj_team_cancelled(l->team))
            worst = multiply_exact_band(l, &reader, first, bj_min(height, l->u.rows - first));
    BJ_TRY(worst);
    return bj_team_status(l->team);
}

/* From here on, errors are relative to the columns, which have unit length or are zero. */
static void normalize(const left_side *l)
{
#pragma omp parallel for num_threads(l->team->threads)
    for (size_t k = 0; k < l->u.columns; k++) {
        bj_scalar *u = bj_column(l->u, k), phase = value_of(l, k)->phase;
        bj_wide length = sqrtl(bj_sum_of_squares(l->u.rows, u));
        l->lengths[k] = length = isfinite(length) ? length : 0;
        l->errors[k] = length > 0 ? l->errors[k] / length + 6 * BJ_UNIT_ROUNDOFF : INFINITY;
        for (size_t r = 0; r < l->u.rows; r++)
            u[r] = length > 0 ? bj_times(phase, bj_scaled(u[r], 1 / length)) : 0;
    }
}

/* The lower triangle of U'U - I, where I leaves out the columns that are zero. */
typedef struct {
    bj_matrix overlaps;
    double *largest; /* In each row. */
} skews;

/* Measures the rows from `first` on, and finds the largest entry of all. */
static bj_status measure_skew(const left_side *l, size_t first, const skews *s, double *skew)
{
    size_t n = l->u.columns, count = n - first;
    bj_matrix last = bj_columns(l->u, first, count);
    BJ_TRY(bj_multiply_whole(last, BJ_ADJOINT, bj_columns(l->u, 0, first), 0,
                             bj_window(s->overlaps, first, 0, count, first), l->team));
    BJ_TRY(
        bj_multiply_lower(last, last, bj_window(s->overlaps, first, first, count, count), l->team));
    for (size_t k = first; k < n; k++) {
        *bj_at(s->overlaps, k, k) -= *bj_at(s->overlaps, k, k) != 0;
        s->largest[k] = 0;
    }
    for (size_t c = 0; c < n; c++)
        for (size_t r = bj_max(c, first); r < n; r++)
            s->largest[r] = bj_larger(bj_size(*bj_at(s->overlaps, r, c)), s->largest[r]);
    *skew = 0;
    for (size_t k = 0; k < n; k++)
        *skew = bj_larger(s->largest[k], *skew);
    return BJ_OK;
}

static void note_move(const left_side *l, size_t k, const bj_scalar *change, double *moved)
{
    moved[k] = sqrt(bj_real(bj_dot(l->u.rows, change, change)));
    l->errors[k] += BJ_MARGIN * moved[k] + 2 * BJ_UNIT_ROUNDOFF;
}

/* As orthogonalize() does, but to first order, and only for the columns from `first` on. */
static bj_status subtract_shares(const left_side *l, size_t first, bj_matrix overlaps,
                                 double *moved)
{
    size_t n = l->u.columns, count = n - first;
    BJ_OWNED(bj_matrix) change = {0};
    BJ_TRY(bj_matrix_make(l->u.rows, count, &change));
    bj_mirror_lower(overlaps, l->team);
    for (size_t k = first; k < n; k++)
        bj_set_zero(bj_window(overlaps, k, k, n - k, 1));
    BJ_TRY(
        bj_multiply_whole(l->u, BJ_AS_IS, bj_columns(overlaps, first, count), 0, change, l->team));
    for (size_t c = 0; c < count; c++) {
        bj_axpby(l->u.rows, -1, bj_column(change, c), 1, bj_column(l->u, first + c));
        note_move(l, first + c, bj_column(change, c), moved);
    }
    return BJ_OK;
}

/* Each column loses its shares of those before it, which the rounding of its v has left in it. */
static bj_status orthogonalize(const left_side *l, double *moved)
{
    BJ_OWNED(bj_matrix) factored = {0};
    BJ_OWNED(bj_matrix) q = {0};
    BJ_SCOPED bj_scalar *tau = bj_allocate(l->u.columns, sizeof *tau);
    BJ_NEED(tau);
    BJ_TRY(bj_matrix_make(l->u.rows, l->u.columns, &factored));
    BJ_TRY(bj_matrix_make(l->u.rows, l->u.columns, &q));
    bj_copy(l->u, factored);
    bj_set_identity(q);
    bj_reflectors reflectors = {factored, tau};
    BJ_TRY(bj_factor_qr(&reflectors, l->team));
    BJ_TRY(bj_reflect(&reflectors, BJ_AS_IS, q, l->team));
    for (size_t k = 0; k < l->u.columns; k++) {
        bj_scalar *u = bj_column(l->u, k), *change = bj_column(factored, k);
        double sign = bj_real(change[k]) < 0 ? -1 : 1;
        for (size_t r = 0; r < l->u.rows; r++) {
            change[r] = sign * *bj_at(q, r, k) - u[r];
            u[r] = sign * *bj_at(q, r, k) + 0;
        }
        note_move(l, k, change, moved);
    }
    return BJ_OK;
}

/* `*skew` is measured anew only for a proof. */
static bj_status make_orthonormal(const left_side *l, bool proves, double *moved, double *skew)
{
    size_t n = l->u.columns, first = 0;
    BJ_OWNED(bj_matrix) overlaps = {0};
    BJ_SCOPED double *largest = bj_allocate(n, sizeof *largest);
    BJ_NEED(largest);
    BJ_TRY(bj_matrix_make(n, n, &overlaps));
    BJ_TRY(measure_skew(l, 0, &(skews){overlaps, largest}, skew));
    bool has_zeros = false;
    for (size_t k = 0; k < n; k++)
        has_zeros = has_zeros || !(l->lengths[k] > 0);
    if (*skew <= orthogonal_enough && !has_zeros)
        return BJ_OK;
    if (*skew * (double)n <= first_order_skew && !has_zeros) {
        while (largest[first] <= orthogonal_enough)
            first++;
        BJ_TRY(subtract_shares(l, first, overlaps, moved));
    } else {
        bj_matrix_free(&overlaps);
        BJ_TRY(*skew <= orthogonal_enough ? bj_complete_basis(l->lengths, l->u, l->team)
                                          : orthogonalize(l, moved));
        BJ_TRY(bj_matrix_make(n, n, &overlaps));
    }
    return proves ? measure_skew(l, first, &(skews){overlaps, largest}, skew) : BJ_OK;
}

/* A zero's left vector is as far from the null space as it is near to the other left vectors. */
static void bound_sines(const left_side *l, double skew)
{
    size_t n = l->u.columns;
    bj_wide squares = 0,
            omega = (bj_wide)n * 1.5 * (skew + bj_sum_error(l->u.rows, BJ_UNIT_ROUNDOFF));
    for (size_t k = 0; k < n; k++) {
        bj_eigenvalue *v = value_of(l, k);
        bj_wide sine = v->numerator_sine + l->errors[k];
        if (v->is_zero)
            sine = omega < 0.5 ? (sqrtl(squares) + omega) / (1 - omega) : 1;
        squares += v->is_zero ? 0 : sine * sine;
        v->sine = sine < 0.99 ? bj_larger(v->sine, (double)(BJ_MARGIN * sine)) : 1;
    }
}

static void measure_residual(const left_side *l, const bj_column_facts *facts, const double *moved)
{
    bj_wide largest = value_of(l, 0)->value;
    for (size_t k = 0; k < l->u.columns && largest > 0; k++) {
        bj_wide length =
            l->lengths[k] * l->scales[k] / sqrtl(facts[value_of(l, k)->column].g_diagonal);
        bj_wide sigma = value_of(l, k)->value;
        double residual = (double)((fabsl(length - sigma) + length * moved[k]) / largest);
        l->spectrum->residual = bj_larger(residual, l->spectrum->residual);
    }
}

bj_status bj_find_left_vectors(const bj_table *table, const bj_climb *climb, bj_spectrum *spectrum)
{
    size_t n = spectrum->count;
    bj_team *team = climb->work->team;
    BJ_SCOPED bj_wide *lists = bj_allocate(3 * n, sizeof *lists);
    BJ_SCOPED double *moved = bj_allocate_zeros(n, sizeof *moved);
    BJ_NEED(lists && moved);
    BJ_TRY(bj_matrix_make(table->rows, n, &spectrum->left_vectors));
    left_side l = {table, &climb->basis, team,         spectrum, spectrum->left_vectors,
                   lists, lists + n,     lists + 2 * n};
    BJ_TRY(multiply_doubles(&l));
    if (climb->basis.precise.columns)
        BJ_TRY(multiply_precise(&l));
    normalize(&l);

    double skew = 0;
    BJ_TRY(make_orthonormal(&l, climb->work->task->options.certify, moved, &skew));
    if (!climb->work->task->options.certify)
        return BJ_OK;
    bound_sines(&l, skew);
    measure_residual(&l, climb->measurement.facts, moved);
    spectrum->orthogonality = skew;
    for (size_t k = 0; k < n; k++)
        spectrum->orthogonality =
            bj_larger(climb->measurement.facts[k].largest_skew, spectrum->orthogonality);
    return BJ_OK;
}

size_t bj_left_vectors_memory(size_t rows, size_t columns, const bj_team *team)
{
    size_t table = bj_matrix_memory(rows, columns), band = bj_min(rows, BAND);
    bj_team alone = {.threads = 1};
    size_t multiplying =
        rows <= BAND ? table + bj_product_memory(rows, columns, columns, team)
                     : (size_t)team->threads * (bj_matrix_memory(band / 2, columns) +
                                                bj_product_memory(band, columns, columns, &alone));
    size_t orthogonalizing = table + bj_completion_memory(rows, columns);
    size_t allowance = bj_digit_allowance(columns);
    return table + bj_matrix_memory(columns, columns) + allowance * 2 / 5 +
           bj_max(bj_max(multiplying, orthogonalizing), allowance / 2);
}
