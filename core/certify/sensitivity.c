/* In single precision, by bands of rows, and over one triangle where that is enough. */
#include "certify/sensitivity.h"

#include "certify/image.h"
#include "kernel/kernels.h"
#include "matrix/real_lapack.h"

enum {
    BAND = 128,
    SLABS = 8, /* Bands are dealt out to so many sums, whatever the threads. */
};

/* Smaller entries are left out, so that no product is subnormal. */
static const float negligible = 0x1p-60F;

/* A sum below this may have lost too much by that. */
static const double trusted = 0x1p-36;

static inline float magnitude_of(bj_scalar x)
{
    float size = BJ_PARTS == 1 ? fabsf((float)bj_real(x)) : sqrtf((float)bj_abs2(x));
    return size < negligible ? 0 : size;
}

typedef struct {
    bj_matrix s, left, right;
    const double *scale;
    float *magnitudes; /* Of the right vectors. */
} forms;

static inline bj_scalar entry_of(const forms *f, size_t r, size_t c)
{
    return f->scale ? *bj_at(f->s, r, c) * f->scale[r] * f->scale[c] : *bj_at(f->s, r, c);
}

static void add_band(const forms *f, size_t first, float *band, double *sums)
{
    size_t rows = bj_min(BAND, f->s.rows - first), count = f->right.columns;
    size_t depth = f->left.data ? f->s.columns : first + rows;
    float *product = band + BAND * f->s.columns;
    for (size_t c = 0; c < depth; c++) {
        float copies = !f->left.data && c < first ? 2 : 1;
        for (size_t r = 0; r < rows; r++)
            band[r + c * rows] = copies * magnitude_of(entry_of(f, first + r, c));
    }
    bj_single_gemm(rows, count, depth, band, f->magnitudes, f->s.columns, product);
    for (size_t k = 0; k < count; k++) {
        const bj_scalar *left = bj_at(f->left.data ? f->left : f->right, first, k);
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t r = 0; r < rows; r++)
            sum += magnitude_of(left[r]) * product[r + k * rows];
        sums[k] += sum;
    }
}

static inline double modulus(bj_scalar x)
{
    return BJ_PARTS == 1 ? fabs(bj_real(x)) : sqrt(bj_abs2(x));
}

static bj_wide sum_slowly(const forms *f, size_t k)
{
    const bj_scalar *left = bj_column(f->left.data ? f->left : f->right, k);
    bj_wide sum = 0;
    for (size_t c = 0; c < f->s.columns; c++) {
        double size = bj_abs(*bj_at(f->right, c, k)), partial = 0;
        size_t rows = size > 0 ? f->s.rows : 0;
#pragma omp simd reduction(+ : partial)
        for (size_t r = 0; r < rows; r++)
            partial += modulus(left[r]) * modulus(entry_of(f, r, c));
        sum += (bj_wide)size * partial;
    }
    return sum;
}

static size_t band_size(size_t columns)
{
    return 2 * BAND * columns;
}

static size_t thread_count(size_t rows, const bj_team *team)
{
    return bj_min(bj_min((size_t)team->threads, SLABS), bj_ceil_div(rows, BAND));
}

bj_status bj_magnitude_forms(bj_matrix s, const double *scale, bj_matrix left, bj_matrix right,
                             bj_team *team, bj_wide *sums)
{
    size_t n = s.columns, count = right.columns, threads = thread_count(s.rows, team);
    size_t bands = bj_ceil_div(s.rows, BAND);
    BJ_SCOPED float *magnitudes = bj_allocate(n * count, sizeof *magnitudes);
    BJ_SCOPED float *scratch = bj_allocate(threads * band_size(n), sizeof *scratch);
    BJ_SCOPED double *slabs = bj_allocate_zeros(SLABS * count, sizeof *slabs);
    BJ_NEED(magnitudes && scratch && slabs);
    forms f = {s, left, right, scale, magnitudes};
#pragma omp parallel num_threads((int)threads)
    {
#pragma omp for
        for (size_t k = 0; k < count; k++)
            for (size_t r = 0; r < n; r++)
                magnitudes[r + k * n] = magnitude_of(*bj_at(right, r, k));
#pragma omp for schedule(dynamic)
        for (size_t slab = 0; slab < SLABS; slab++)
            for (size_t band = slab; band < bands && !bj_team_cancelled(team); band += SLABS)
                add_band(&f, (bands - 1 - band) * BAND, scratch + bj_thread_index() * band_size(n),
                         slabs + slab * count);
#pragma omp for schedule(dynamic, 8)
        for (size_t k = 0; k < count; k++) {
            sums[k] = 0;
            for (size_t slab = 0; slab < SLABS; slab++)
                sums[k] += slabs[slab * count + k];
            if (sums[k] < trusted && !bj_team_cancelled(team))
                sums[k] = sum_slowly(&f, k);
        }
    }
    return bj_team_status(team);
}

size_t bj_magnitude_forms_memory(size_t rows, size_t columns, const bj_team *team)
{
    return bj_allocation(columns * columns, sizeof(float)) +
           bj_allocation(thread_count(rows, team) * band_size(columns), sizeof(float));
}

bj_status bj_operand_forms(const bj_operand *operand, bj_matrix x, size_t count,
                           const uint32_t *columns, bj_team *team, bj_wide *sums)
{
    BJ_OWNED(bj_matrix) y = {0};
    BJ_SCOPED bj_wide *scales = bj_allocate(count, sizeof *scales);
    BJ_NEED(scales);
    BJ_TRY(bj_matrix_make(x.rows, count, &y));
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < count; k++) {
        const bj_scalar *column = bj_column(x, columns[k]);
        scales[k] = bj_weighted_length(operand, x.rows, column, bj_column(y, k), team);
        team->kernels->rescale(x.rows, column, operand->weights,
                               (double)(operand->unit / scales[k]), bj_column(y, k));
    }
    BJ_TRY(bj_magnitude_forms(operand->matrix, operand->scale, (bj_matrix){0}, y, team, sums));
    for (size_t k = 0; k < count; k++)
        sums[k] *= bj_square(scales[k]);
    return BJ_OK;
}
