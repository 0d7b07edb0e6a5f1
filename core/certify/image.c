#include "certify/image.h"

#include <string.h>

#include "kernel/kernels.h"
#include "matrix/dense.h"
#include "matrix/product.h"

/* A larger change is not worth keeping the old image for. */
static const double small_change = 0x1p-24;

bj_wide bj_weighted_length(const bj_operand *operand, size_t n, const bj_scalar *x,
                           bj_scalar *scratch, const bj_team *team)
{
    double peak = team->kernels->rescale(n, x, operand->weights, 1, scratch), unit = 1;
    if (peak > 0x1p503 || (peak > 0 && peak < 0x1p-400)) {
        unit = (double)bj_power_above(bj_larger(peak, DBL_MIN));
        team->kernels->rescale(n, x, operand->weights, 1 / unit, scratch);
    }
    bj_wide length = sqrt(bj_real(bj_dot(n, scratch, scratch))) * (bj_wide)unit;
    return operand->unit * (length * (1 + 0x1p-30) + 0x1p-1060L);
}

/* The least power of two that leaves a vector of this length no longer than BJ_UNIT_LENGTH. */
static bj_wide scale_for(bj_wide length)
{
    return bj_power_above(length * (1 - 0x1p-22));
}

static double length_of(const bj_image *image, size_t k)
{
    const bj_scalar *column = bj_column(image->high, k);
    return sqrt(bj_real(bj_dot(image->high.rows, column, column)));
}

typedef struct {
    bj_image *image;
    const bj_operand *operand;
    bj_matrix x, earlier, y;
    const bj_image_order *orders;
    uint8_t *slices, *low_slices;
    double *factors;
    const bj_team *team;
} update;

/* Writes W x / scale, and returns what underflows may have cost it. */
static double write_operand(const update *u, size_t k, const bj_scalar *x, bj_wide scale)
{
    bj_wide factor = u->operand->unit / scale;
    u->team->kernels->rescale(u->y.rows, x, u->operand->weights, (double)factor,
                              bj_column(u->y, k));
    return (double)(0x1p-1060L * factor);
}

static double product_error(const update *u, size_t slices)
{
    size_t n = u->y.rows;
    return sqrt((double)n) * (bj_product_error(n, slices) + BJ_UNDERFLOW_ALLOWANCE);
}

static uint8_t slices_for(const update *u, bj_wide error)
{
    uint8_t fewest = bj_slices_for(u->y.rows, error / sqrt((double)u->y.rows));
    return bj_slices_at_same_cost(fewest, u->team);
}

static void plan_afresh(const update *u, size_t k)
{
    const bj_operand *operand = u->operand;
    bj_wide scale = scale_for(u->orders[k].length);
    double error = operand->balance.norm * write_operand(u, k, bj_column(u->x, k), scale);
    u->slices[k] = slices_for(u, u->orders[k].error / scale);
    u->low_slices[k] = 1;
    u->factors[k] = 1;
    error += product_error(u, u->slices[k]) + BJ_UNIT_LENGTH * operand->error;
    if (operand->low.data)
        error += 2 * BJ_UNIT_ROUNDOFF * product_error(u, 1);
    u->image->columns[k] = (bj_image_column){scale, error};
    bj_set_zero(bj_columns(u->image->high, k, 1));
    bj_set_zero(bj_columns(u->image->low, k, 1));
}

/* Returns false if the column must be formed afresh. */
static bool plan_change(const update *u, size_t k, bj_scalar *change)
{
    size_t n = u->x.rows;
    const bj_operand *operand = u->operand;
    bj_image_column *column = &u->image->columns[k];
    for (size_t r = 0; r < n; r++)
        change[r] = *bj_at(u->x, r, k) - *bj_at(u->earlier, r, k);
    bj_wide length = bj_weighted_length(operand, n, change, bj_column(u->y, k), u->team);
    if (!(length <= small_change * column->scale))
        return false;
    bj_wide scale = bj_wide_larger(scale_for(length), column->scale * 0x1p-200);
    double factor = (double)(scale / column->scale);
    /* The subtraction was rounded, and the operand's low part is left out. */
    double left_out = 3 * BJ_UNIT_ROUNDOFF + write_operand(u, k, change, scale);
    double error =
        column->error + BJ_TWOFOLD_ERROR * length_of(u->image, k) +
        factor * (product_error(u, 1) + left_out * operand->balance.norm + 2 * operand->error);
    if (!(error * column->scale <= u->orders[k].error))
        return false;
    column->error = error;
    u->factors[k] = factor;
    u->slices[k] = 1;
    u->low_slices[k] = 0;
    return true;
}

static void plan(const update *u, bj_scalar *changes)
{
#pragma omp parallel for num_threads(u->team->threads)
    for (size_t k = 0; k < u->x.columns; k++) {
        if (u->orders[k].is_skipped) {
            u->slices[k] = u->low_slices[k] = 0;
            u->image->columns[k] = (bj_image_column){0, INFINITY};
        } else if (!u->earlier.data ||
                   !plan_change(u, k, changes + bj_thread_index() * u->x.rows)) {
            plan_afresh(u, k);
        }
    }
}

static bj_status allocate(bj_image *image, size_t rows, size_t columns)
{
    image->columns = bj_allocate(columns, sizeof *image->columns);
    BJ_NEED(image->columns);
    BJ_TRY(bj_matrix_make(rows, columns, &image->high));
    return bj_matrix_make(rows, columns, &image->low);
}

bj_status bj_image_update(bj_image *image, const bj_operand *operand, bj_matrix x,
                          bj_matrix earlier, const bj_image_order *orders, bj_matrix scratch,
                          bj_team *team)
{
    size_t count = x.columns;
    assert(image->columns || !earlier.data);
    if (!image->columns)
        BJ_TRY(allocate(image, x.rows, count));
    BJ_SCOPED uint8_t *slices = bj_allocate(2 * count, sizeof *slices);
    BJ_SCOPED double *factors = bj_allocate(count, sizeof *factors);
    BJ_SCOPED bj_scalar *changes = bj_allocate((size_t)team->threads * x.rows, sizeof *changes);
    BJ_NEED(slices && factors && changes);
    plan(&(update){image, operand, x, earlier, scratch, orders, slices, slices + count, factors,
                   team},
         changes);

    bj_product product = {operand->matrix, BJ_AS_IS, operand->scale,      operand->scale, scratch,
                          factors,         slices,   .high = image->high, image->low};
    BJ_TRY(bj_product_add(&product, team));
    product.left = operand->low;
    product.slices = slices + count;
    if (operand->low.data)
        BJ_TRY(bj_product_add(&product, team));

        /* This also covers the twofold arithmetic that the image will go into. */
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < count; k++)
        if (slices[k])
            image->columns[k].error += 4 * BJ_TWOFOLD_ERROR * length_of(image, k);
    return BJ_OK;
}

size_t bj_image_memory(size_t rows, size_t columns)
{
    return 2 * bj_matrix_memory(rows, columns);
}

void bj_image_free(bj_image *image)
{
    bj_matrix_free(&image->high);
    bj_matrix_free(&image->low);
    bj_release(&image->columns);
}
