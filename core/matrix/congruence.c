#include "matrix/congruence.h"

#include <stdlib.h>

#include "matrix/product.h"
#include "support/memory.h"

/* Rounding X to doubles hides what lies much below the square of the unit roundoff. */
static const double smallest_target = 0x1p-112;

/* Covers the rounding in a computed norm or bound. */
static const double margin = 1 + 0x1p-30;

/* Up to this order extra slices cost next to nothing, and tighten the bounds. */
enum {
    SMALL_ORDER = 128
};

typedef struct {
    size_t n;
    const bj_balanced *a;
    const bj_wide *expected;
    bj_purpose purpose;
    bj_team *team;
    bj_congruence *result;

    bj_operand y;
    double *ones, *inverse_c;
    double *targets;                  /* The smallest |y_i'Hy_i| expected for i >= j. */
    double *lengths, *inverse_scales; /* Of the images. */
    bj_wide *plain_lengths;           /* |A x_j| */
    uint8_t *slices;
} work;

static bj_wide expected_size(const work *w, size_t j)
{
    return w->expected ? fabsl(w->expected[j]) : 1;
}

static void scale_basis(work *w, const double *x)
{
    size_t n = w->n;
    const double *d = w->a ? w->a->d : w->ones;
    bj_wide *c = w->result->c;
#pragma omp parallel for num_threads(w->team->threads)
    for (size_t j = 0; j < n; j++) {
        bj_wide x_length = w->result->x_lengths[j] = sqrtl(bj_sum_of_squares(n, x + j * n));
        bj_wide length = margin * (w->a ? bj_weighted_norm(n, d, x + j * n) : x_length);
        /* The floor limits what an underflow in D X can grow to. */
        c[j] = bj_power_above(bj_wide_larger(length, 0x1p-580));
        w->inverse_c[j] = (double)(1 / c[j]);
        w->result->errors[j].length = (double)(margin * x_length / c[j]) + DBL_MIN;
    }
    w->y = (bj_operand){x, d, w->inverse_c};

    bj_wide target = 1;
    for (size_t j = n; j-- > 0;) {
        target = bj_wide_smaller(target, expected_size(w, j) / bj_square(c[j]));
        w->targets[j] = (double)bj_wide_larger(target, smallest_target);
    }
}

static bj_status form_image(work *w, double *low)
{
    size_t n = w->n;
    const bj_balanced *a = w->a;
    double typical_row = a->frobenius / sqrt((double)n);
    double slack = w->purpose == BJ_TO_PROVE ? 0x1p-9 : n <= SMALL_ORDER ? 0.25 : 8;
    for (size_t j = 0; j < n; j++) {
        w->slices[j] = bj_slices_for(n, typical_row / (slack * w->targets[j]));
        double error = bj_product_error(n, w->slices[j]);
        w->result->errors[j].image =
            margin * error * (w->slices[j] == 1 ? a->frobenius : sqrt((double)n)) +
            BJ_UNDERFLOW_ALLOWANCE;
    }
    bj_product image = {
        n,
        {a->matrix.data, a->inverse_d, a->inverse_d},
        w->y,
        w->slices,
        .high = w->result->image,
        .low = low,
    };
    return bj_product_form(&image, w->team);
}

static void measure_images(work *w)
{
    size_t n = w->n;
#pragma omp parallel for num_threads(w->team->threads)
    for (size_t j = 0; j < n; j++) {
        const double *image = w->result->image + j * n;
        w->lengths[j] = (double)(margin * sqrtl(bj_sum_of_squares(n, image))) + 0x1p-500;
        w->inverse_scales[j] = (double)(1 / bj_power_above(w->lengths[j]));
        w->plain_lengths[j] = margin * bj_weighted_norm(n, w->a->d, image) * w->result->c[j];
    }
}

/* A plain inner product is good enough if it cancels little, in either scaling. */
static void plan_inner_products(work *w)
{
    size_t n = w->n;
    double slack = w->purpose == BJ_TO_PROVE && n <= SMALL_ORDER ? 0x1p-9 : 16;
    double plain_error = bj_product_error(n, 1) + 2 * BJ_UNIT_ROUNDOFF;
    bj_wide longest = 0;
    uint8_t slices = 1;
    for (size_t j = n; j-- > 0;) {
        longest = bj_wide_larger(longest, w->result->x_lengths[j]);
        double cancellation = w->lengths[j] / w->targets[j];
        if (longest * w->plain_lengths[j] < slack * expected_size(w, j))
            cancellation = 0;
        slices = w->slices[j] = (uint8_t)bj_max(slices, bj_slices_for(n, cancellation / slack));

        bj_column_error *error = &w->result->errors[j];
        if (slices == 1) {
            error->balanced = plain_error * w->lengths[j];
            error->plain = (double)(plain_error * w->plain_lengths[j] / w->result->c[j]) + DBL_MIN;
        } else {
            double low_part = plain_error * BJ_UNIT_ROUNDOFF + 0x1p-96;
            error->balanced = (bj_product_error(n, slices) + low_part) / w->inverse_scales[j];
            error->plain = INFINITY;
        }
    }
}

static bj_status form_inner_products(work *w, const double *low)
{
    size_t n = w->n;
    double *form = w->result->form;
    bj_product product = {
        n, w->y, {w->result->image, w->ones, w->inverse_scales}, w->slices, true, .high = form,
    };
    bj_status status = bj_product_form(&product, w->team);
    if (!status && w->slices[0] > 1) {
        for (size_t j = 0; j < n; j++)
            w->slices[j] = w->slices[j] > 1;
        product.right.data = low;
        product.accumulate = true;
        status = bj_product_form(&product, w->team);
    }
    if (status)
        return status;
#pragma omp parallel for num_threads(w->team->threads) schedule(static, 16)
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++)
            form[i + j * n] *= 1 / w->inverse_scales[j];
    return BJ_OK;
}

static bj_status form_with_matrix(work *w)
{
    w->result->image = bj_allocate(w->n * w->n, sizeof(double));
    BJ_SCOPED double *low = bj_allocate(w->n * w->n, sizeof *low);
    bj_status status = w->result->image && low ? form_image(w, low) : BJ_OUT_OF_MEMORY;
    if (status)
        return status;
    measure_images(w);
    plan_inner_products(w);
    return form_inner_products(w, low);
}

static bj_status form_with_identity(work *w)
{
    size_t n = w->n;
    uint8_t slices = n <= SMALL_ORDER ? 2 : 1;
    for (size_t j = 0; j < n; j++) {
        bj_column_error *error = &w->result->errors[j];
        w->slices[j] = slices;
        error->image = BJ_UNDERFLOW_ALLOWANCE;
        error->balanced = bj_product_error(n, slices);
        error->plain = slices == 1 ? error->balanced * error->length : INFINITY;
    }
    return bj_product_form(&(bj_product){n, w->y, w->y, w->slices, true, .high = w->result->form},
                           w->team);
}

bj_status bj_congruence_form(size_t n, const bj_balanced *a, const double *x,
                             const bj_wide *expected, bj_purpose purpose, bj_team *team,
                             bj_congruence *result)
{
    *result = (bj_congruence){.n = n};
    result->c = bj_allocate(2 * n, sizeof *result->c);
    result->form = bj_allocate(n * n, sizeof *result->form);
    result->errors = bj_allocate(n, sizeof *result->errors);
    BJ_SCOPED double *vectors = bj_allocate(5 * n, sizeof *vectors);
    BJ_SCOPED bj_wide *lengths = bj_allocate(n, sizeof *lengths);
    BJ_SCOPED uint8_t *slices = bj_allocate(n, sizeof *slices);
    if (!result->c || !result->form || !result->errors || !vectors || !lengths || !slices)
        return BJ_OUT_OF_MEMORY;
    result->x_lengths = result->c + n;
    work w = {
        n,
        a,
        expected,
        purpose,
        team,
        result,
        .ones = vectors,
        .inverse_c = vectors + n,
        .targets = vectors + 2 * n,
        .lengths = vectors + 3 * n,
        .inverse_scales = vectors + 4 * n,
        .plain_lengths = lengths,
        .slices = slices,
    };
    for (size_t k = 0; k < n; k++)
        w.ones[k] = 1;
    scale_basis(&w, x);
    return a ? form_with_matrix(&w) : form_with_identity(&w);
}

void bj_congruence_free(bj_congruence *congruence)
{
    free(congruence->c);
    free(congruence->image);
    free(congruence->form);
    free(congruence->errors);
    *congruence = (bj_congruence){0};
}
