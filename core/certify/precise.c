/* Strip by strip of the precise vectors, and within a strip by bands of rows. A band of the
 * operands is turned into digits when it is needed, so their range costs time but little memory. */
#include "certify/precise.h"

#include <limits.h>

#include "matrix/dense.h"
#include "matrix/product.h"
#include "pencil/gram.h"

enum {
    WIDEST_STRIP = 256,
    TALLEST_BAND = 64,
};

typedef struct {
    const bj_pencil *pencil;
    const bj_basis *basis;
    bj_digits gram;   /* A itself, if it is a table's Gram matrix, */
    bj_wide multiple; /* which it holds times this. */
    size_t planes;    /* Of the coefficients. */
    size_t width, height;
    int threads;

    /* The present strip. Each of its columns has a list of parts in the two arrays. */
    bj_digits x;
    uint32_t columns[WIDEST_STRIP];
    bj_numeral *mixes, metric[2];
    bj_wide *residuals, *masses;
    bj_digits *norms; /* x'Cx for each column, summed over the bands. */
} exact_pass;

static void exact_pass_free(exact_pass *pass)
{
    bj_digits_free(&pass->gram);
    for (size_t c = 0; pass->norms && c < pass->width; c++)
        bj_digits_free(&pass->norms[c]);
    bj_release(&pass->norms);
    bj_release(&pass->mixes);
    bj_release(&pass->residuals);
}

/* Some rows of the operand, in the pencil's coordinates, times the strip. */
static bj_status multiply_band(const exact_pass *pass, const bj_operand *operand, size_t first,
                               size_t count, bj_digits *image)
{
    const int *exponents = pass->pencil->exponents;
    BJ_OWNED(bj_digits) band = {0};
    if (!operand->matrix.data) {
        *image = bj_digits_window(&pass->x, first, 0, count, pass->x.columns);
        return BJ_OK;
    }
    if (operand->table)
        band = bj_digits_window(&pass->gram, first, 0, count, pass->gram.columns);
    else
        BJ_TRY(bj_digits_from(bj_rows(operand->matrix, first, count), exponents + first, exponents,
                              &band));
    return bj_digits_multiply(&band, BJ_AS_IS, &pass->x, INT_MIN, image);
}

/* It decides the vector's length, and cancels where C is ill-conditioned. */
static bj_status add_to_norm(const exact_pass *pass, size_t first, size_t c, const bj_digits *mass)
{
    bj_digits x = bj_digits_window(&pass->x, first, c, mass->rows, 1);
    BJ_OWNED(bj_digits) part = {0};
    BJ_TRY(bj_digits_multiply(&x, BJ_ADJOINT, mass, INT_MIN, &part));
    bj_status status = BJ_OK;
#pragma omp critical(bj_exact_norms)
    status = bj_digits_add(&part, &pass->norms[c]);
    return status;
}

static bj_status mix_column(const exact_pass *pass, const bj_numeral *mix, const bj_digits *a_image,
                            const bj_digits *b_image, size_t first, size_t c, bj_wide *lists)
{
    bj_digits a = bj_digits_window(a_image, 0, c, a_image->rows, 1);
    bj_digits b = bj_digits_window(b_image, 0, c, b_image->rows, 1);
    BJ_OWNED(bj_digits) sum = {0};
    BJ_OWNED(bj_digits) form = {0};
    BJ_TRY(bj_digits_combine(&mix[0], &a, &mix[1], &b, &sum));
    if (pass->basis->needs_exact_forms)
        BJ_TRY(bj_digits_multiply(&pass->basis->precise, BJ_ADJOINT, &sum, INT_MIN, &form));
    bj_digits_read(pass->basis->needs_exact_forms ? &form : &sum, 0,
                   lists + (c * pass->pencil->n + first) * BJ_PARTS);
    return mix == pass->metric ? add_to_norm(pass, first, c, &sum) : BJ_OK;
}

static bj_status form_band(const exact_pass *pass, size_t first, size_t count)
{
    BJ_OWNED(bj_digits) a_image = {0};
    BJ_OWNED(bj_digits) b_image = {0};
    BJ_TRY(multiply_band(pass, &pass->pencil->a, first, count, &a_image));
    BJ_TRY(multiply_band(pass, &pass->pencil->b, first, count, &b_image));
    for (size_t c = 0; c < pass->x.columns; c++) {

        BJ_TRY(
            mix_column(pass, &pass->mixes[2 * c], &a_image, &b_image, first, c, pass->residuals));
        if (!bj_is_standard(pass->pencil))
            BJ_TRY(mix_column(pass, pass->metric, &a_image, &b_image, first, c, pass->masses));
    }
    return BJ_OK;
}

/* At least the relative error of a coefficient. */
static bj_wide cut_off(const exact_pass *pass, const bj_numeral *numeral)
{
    size_t planes = numeral->planes < pass->planes ? BJ_MAX_PLANES : numeral->planes;
    return ldexpl(2, BJ_DIGIT_BITS * (2 - (int)planes));
}

/* Rounds a column to doubles, over `divisor`. A form is scaled like a residual, and G not at all.
 */
static bj_mixed_column round_column(const exact_pass *pass, const bj_column_facts *facts,
                                    bj_mix mix, const bj_numeral *numerals, const bj_wide *parts,
                                    bj_wide divisor, bj_scalar *out)
{
    const bj_pencil *pencil = pass->pencil;
    bool is_form = pass->basis->needs_exact_forms;
    bj_mixed_column column = bj_mixed_column_for(mix);
    bj_wide peak = 0x1p-8000L, squares = 0;
    for (size_t k = 0; k < pencil->n * BJ_PARTS; k++) {
        bj_wide omega = bj_wide_larger(column.root_u * bj_weight(&pencil->a, k / BJ_PARTS),
                                       column.root_v * bj_weight(&pencil->b, k / BJ_PARTS));
        peak = bj_wide_larger(fabsl(parts[k]), peak);
        squares += bj_square(parts[k] / omega);
    }
    column.scale = bj_power_above(peak / divisor) / BJ_TOP_RESIDUAL;
    bj_wide factor = 1 / (divisor * column.scale);
    for (size_t k = 0; k < pencil->n * BJ_PARTS; k++) {
        size_t from = is_form ? pass->basis->slots[k / BJ_PARTS] * BJ_PARTS + k % BJ_PARTS : k;
        ((double *)out)[k] = (double)(parts[from] * factor);
    }

    column.norm = is_form ? 0 : BJ_MARGIN * sqrtl(squares) / divisor;
    column.error = column.root_u * facts->a * pencil->a.balance.norm * cut_off(pass, &numerals[0]) +
                   column.root_v * facts->b * pencil->b.balance.norm * cut_off(pass, &numerals[1]);
    column.floor = 0x1p-1060L * column.scale;
    return column;
}

static void finish_column(const exact_pass *pass, size_t c, bj_mix metric, const bj_residuals *out,
                          bj_wide *x, bj_column_facts *all_facts)
{
    const bj_pencil *pencil = pass->pencil;
    size_t k = pass->columns[c], parts = pencil->n * BJ_PARTS;
    bj_column_facts *facts = &all_facts[k];
    bj_wide a = 0, b = 0;
    bj_digits_read(&pass->x, c, x);
    for (size_t r = 0; r < parts; r++) {
        a += bj_square(bj_weight(&pencil->a, r / BJ_PARTS) * x[r]);
        b += bj_square(bj_weight(&pencil->b, r / BJ_PARTS) * x[r]);
    }
    facts->a = BJ_MARGIN * sqrtl(a);
    facts->b = BJ_MARGIN * sqrtl(b);
    facts->residual =
        round_column(pass, facts, facts->mix, &pass->mixes[2 * c], pass->residuals + c * parts,
                     pass->multiple, bj_column(out->residuals, k));
    if (!out->masses.data) {
        for (size_t r = 0; r < parts; r++)
            facts->g_diagonal += x[r] * x[r];
        return;
    }
    facts->mass = round_column(pass, facts, metric, pass->metric, pass->masses + c * parts, 1,
                               bj_column(out->masses, k));
    bj_digits_read(&pass->norms[c], 0, x);
    facts->g_diagonal = x[0];
}

static bj_status form_strip(exact_pass *pass, const bj_residuals *out, bj_team *team,
                            bj_column_facts *facts)
{
    size_t n = pass->pencil->n;
    for (size_t c = 0; c < pass->x.columns; c++)
        bj_exact_mix_at(pass->pencil, pass->basis->positions.at + pass->columns[c], pass->multiple,
                        pass->planes, &pass->mixes[2 * c]);
    for (size_t c = 0; !bj_is_standard(pass->pencil) && c < pass->x.columns; c++) {
        bj_digits_free(&pass->norms[c]);
        BJ_TRY(bj_digits_make(1, 1, 0, 0, &pass->norms[c]));
    }
    bj_status worst = BJ_OK;
#pragma omp parallel for num_threads(pass->threads) schedule(dynamic) reduction(max : worst)
    for (size_t first = 0; first < n; first += pass->height)
        if (!worst && !bj_team_cancelled(team))
            worst = form_band(pass, first, bj_min(pass->height, n - first));
    BJ_TRY(worst);
    BJ_TRY(bj_team_status(team));

    bj_mix metric = bj_mix_at(pass->pencil, NULL);
    bj_wide *spare = pass->masses + pass->width * n * BJ_PARTS;
#pragma omp parallel for num_threads(team->threads)
    for (size_t c = 0; c < pass->x.columns; c++)
        finish_column(pass, c, metric, out, spare + bj_thread_index() * n * BJ_PARTS, facts);
    return BJ_OK;
}

static size_t planes_of(const exact_pass *pass, const bj_operand *operand)
{
    const int *exponents = pass->pencil->exponents;
    int top = 0;
    if (operand->table)
        return pass->gram.planes;
    return operand->matrix.data ? bj_planes_for(operand->matrix, exponents, exponents, &top) : 0;
}

static size_t band_memory(const exact_pass *pass, size_t operand_planes)
{
    size_t n = pass->pencil->n, x_planes = pass->basis->precise.planes;
    size_t image_planes = operand_planes + x_planes + 4;
    size_t sum_planes = image_planes + pass->planes + 2 * BJ_MAX_PLANES;
    size_t form = pass->basis->needs_exact_forms
                      ? bj_digits_product_memory(n, n, 1, x_planes, sum_planes)
                      : 0;
    return bj_plane_bytes(pass->height,
                          n * operand_planes + pass->width * image_planes + 3 * sum_planes) +
           bj_digits_product_memory(pass->height, n, pass->width, operand_planes, x_planes) + form;
}

static size_t list_count(const exact_pass *pass, const bj_team *team)
{
    return (2 * pass->width + (size_t)team->threads) * pass->pencil->n * BJ_PARTS;
}

/* Any shape gives the same bits, since all is exact. */
static bj_status choose_shape(exact_pass *pass, size_t allowance, const bj_team *team)
{
    size_t n = pass->pencil->n;
    size_t planes = bj_max(planes_of(pass, &pass->pencil->a), planes_of(pass, &pass->pencil->b));
    bool whole = pass->basis->needs_exact_forms;
    pass->width = bj_min(WIDEST_STRIP, pass->basis->precise.columns);
    pass->height = whole ? n : bj_min(TALLEST_BAND, n);
    for (;;) {
        size_t shared = bj_allocation(list_count(pass, team), sizeof(bj_wide)) +
                        bj_allocation(10 * pass->width, sizeof(bj_numeral));
        size_t room = allowance > shared ? (allowance - shared) / band_memory(pass, planes) : 0;
        pass->threads = (int)bj_min((size_t)team->threads, room);
        bool can_lower = !whole && pass->height > 1;
        if (room >= bj_min((size_t)team->threads, whole ? 1 : 4) ||
            (!can_lower && pass->width == 1))
            return room ? BJ_OK : BJ_TOO_LARGE;
        if (can_lower && 8 * pass->height >= pass->width)
            pass->height /= 2;
        else
            pass->width /= 2;
    }
}

bj_status bj_form_precise_residuals(const bj_pencil *pencil, const bj_basis *basis,
                                    const bj_residuals *out, size_t allowance, bj_team *team,
                                    bj_column_facts *facts)
{
    size_t n = pencil->n, count = basis->precise.columns;
    BJ_OWNED(exact_pass) pass = {pencil, basis, .multiple = 1};
    bj_free_spare_memory();
    pass.planes = bj_min(basis->precise.planes + 8, BJ_MAX_PLANES);
    if (pencil->a.table) {
        BJ_TRY(bj_gram_form_exactly(pencil->a.table, allowance, team, &pass.gram));
        allowance -= bj_digits_bytes(&pass.gram);
        pass.multiple = bj_square(bj_table_multiple(pencil->a.table));
    }
    BJ_TRY(choose_shape(&pass, allowance, team));
    pass.mixes = bj_allocate(2 * pass.width, sizeof *pass.mixes);
    pass.residuals = bj_allocate(list_count(&pass, team), sizeof *pass.residuals);
    pass.norms = bj_allocate_zeros(pass.width, sizeof *pass.norms);
    BJ_NEED(pass.mixes && pass.residuals && pass.norms);
    pass.masses = pass.residuals + pass.width * n * BJ_PARTS;
    bj_exact_mix_at(pencil, NULL, 1, BJ_MAX_PLANES, pass.metric);

    for (size_t first = 0; first < count; first += pass.width) {
        pass.x = bj_digits_window(&basis->precise, 0, first, n, bj_min(pass.width, count - first));
        for (uint32_t k = 0; k < n; k++)
            if (basis->slots[k] - first < pass.x.columns)
                pass.columns[basis->slots[k] - first] = k;
        BJ_TRY(form_strip(&pass, out, team, facts));
    }
    return BJ_OK;
}

static void write_magnitudes(size_t n, const bj_scalar *x, bj_scalar *out)
{
    for (size_t r = 0; r < n; r++)
        out[r] = fabs(bj_real(x[r])) + fabs(bj_imaginary(x[r]));
}

bj_status bj_bound_precise_products(const bj_basis *basis, bj_matrix residuals, bj_team *team,
                                    bj_matrix *errors)
{
    size_t n = basis->x.rows, count = basis->precise.columns;
    double factor = BJ_MARGIN * (bj_sum_error(n, BJ_UNIT_ROUNDOFF) + 4 * BJ_UNIT_ROUNDOFF);
    BJ_OWNED(bj_matrix) x = {0};
    BJ_OWNED(bj_matrix) r = {0};
    BJ_TRY(bj_matrix_make(n, basis->n, &x));
    BJ_TRY(bj_matrix_make(n, count, &r));
    BJ_TRY(bj_matrix_make(basis->n, count, errors));
    for (size_t k = 0; k < basis->n; k++) {
        write_magnitudes(n, bj_column(basis->x, k), bj_column(x, k));
        if (bj_is_precise(basis, k))
            write_magnitudes(n, bj_column(residuals, k), bj_column(r, basis->slots[k]));
    }
    BJ_TRY(bj_multiply_whole(x, BJ_ADJOINT, r, 0, *errors, team));
    bj_scale_vector(basis->n * count, errors->data, factor);
    return BJ_OK;
}
