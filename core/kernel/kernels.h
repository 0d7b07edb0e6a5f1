/* The inner loops, as one table for each instruction set. The plain one is the reference. */
#ifndef BJ_KERNEL_KERNELS_H
#define BJ_KERNEL_KERNELS_H

#include "matrix/view.h"
#include "support/team.h"

/* `depth` rows of a matrix whose entry (r, c) is data[r * down + c * across], or its conjugate. */
typedef struct bj_strided {
    const bj_scalar *data;
    size_t depth, down, across;
    bool conjugate;
} bj_strided;

static inline bj_scalar bj_strided_entry(const bj_strided *a, size_t r, size_t c)
{
    bj_scalar entry = a->data[r * a->down + c * a->across];
    return a->conjugate ? bj_conj(entry) : entry;
}

typedef struct bj_span {
    const bj_scalar *data;
    size_t size;
} bj_span;

/* out = left [right[0]; right[1]], with `left` and `out` by columns. The right factor
 * comes in two parts because a pivot's two blocks lie apart. `out` overlaps neither factor. */
typedef struct bj_multiplication {
    size_t rows, columns;
    const bj_scalar *left;
    size_t left_stride;
    bj_strided right[2];
    bj_scalar *out;
    size_t out_stride;
    bool adds;     /* The product is added to what `out` holds. */
    bj_span ahead; /* What the caller will read next, to be fetched meanwhile. */
} bj_multiplication;

/* out += left right, where all three are packed by columns: a shear, or a piece of a Gram matrix.
 */
typedef struct bj_shear {
    size_t rows, depth, columns;
    const bj_scalar *left, *right;
    bj_scalar *out;
    bj_span ahead;
    bool is_adjoint; /* `right` holds the adjoint of the right factor. */
} bj_shear;

/* high, or high + low, gains op(S left T) right for diagonal matrices S and T of powers of two.
 * The sums have `rows` rows, and are packed. */
typedef struct bj_accumulation {
    size_t rows;
    bj_matrix left, right;
    bool is_adjoint;
    const double *row_scale, *column_scale;
    bj_scalar *high, *low; /* Without `low`, the sums are plain. */
    /* 2.5 times a power of two, which no partial sum of a twofold product may exceed by half. */
    double bias;
    double *scratch; /* bj_accumulation_scratch() doubles. */
} bj_accumulation;

/* It packs a band of so many real rows at once, and sums so many real terms by themselves. */
#define BJ_BAND 64
#define BJ_RUN 256

static inline size_t bj_accumulation_scratch(size_t depth)
{
    return BJ_BAND * bj_min(depth * BJ_PARTS, BJ_RUN);
}

/* A pivot submatrix, to be replaced by U'AU. Matrices are `order` by `order`, stored by rows. */
typedef struct bj_pivot_problem {
    size_t order;
    size_t positive; /* U keeps J = diag(I_positive, -I), so it is orthogonal if that is `order`. */
    bj_scalar *a;
    bj_scalar *u;
    double tolerance;
    size_t max_sweeps;
    bj_scalar *scratch; /* bj_pivot_scratch() scalars, aligned to a cache line. */
    bj_team *team;
} bj_pivot_problem;

enum {
    BJ_NONZERO_SLICE = 1,
    BJ_NONZERO_REST = 2,
};

/* A number as the sum of two doubles. */
typedef struct bj_twofold {
    double high, low;
} bj_twofold;

/* One term of a residual. Its entry r is factor (high[r] + low[r]) weights[r] scale, and is
 * measured in units of weights[r] unit. The weights, the scale and the unit are powers of two. */
typedef struct bj_term {
    const double *high, *low, *weights;
    bj_twofold factor;
    double scale, unit;
} bj_term;

/* Of weights[j] / (poles[j] - x), where x = origin + offset. */
typedef struct bj_pole_sums {
    double value;
    double slope; /* The derivative times the offset. */
} bj_pole_sums;

typedef struct bj_kernels {
    void (*multiply)(const bj_multiplication *product);

    /* Returns false, with nothing done, for a shape that it has no code for. May be NULL. */
    bool (*shear)(const bj_shear *product);

    /* NULL without fused multiply-adds. */
    void (*accumulate)(const bj_accumulation *product);

    /* Element-wise Jacobi. Column k of U is the one that started as e_k. */
    void (*diagonalize)(const bj_pivot_problem *pivot);

    /* y += A x for the part of a Hermitian A that is held in its first four columns. Those have
     * n + 4 rows, of which the lower triangle is read. */
    void (*four_columns_times)(size_t n, const bj_scalar *a, size_t stride, const bj_scalar *x,
                               bj_scalar *y);

    /* y -= a x. Returns the largest bj_size() in y. */
    double (*eliminate)(size_t n, bj_scalar a, const bj_scalar *x, bj_scalar *y);

    /* A -= x y^T, for a matrix of order n that is packed by columns. */
    void (*subtract_outer)(size_t n, const bj_scalar *x, const bj_scalar *y, bj_scalar *a);

    bj_pole_sums (*sum_poles)(size_t n, const double *poles, const double *weights, double origin,
                              double offset);

    /* y = x scale factor, entry by entry. Returns the largest bj_size() in y. */
    double (*rescale)(size_t n, const bj_scalar *x, const double *scale, double factor,
                      bj_scalar *y);

    /* Rounds x to multiples of the power of two `grid`, where |x| < 2^51 grid, and writes what is
     * left to `rest`, which may be x. Returns which of the two are not all zero. */
    unsigned (*split)(size_t n, const double *x, double grid, double *slice, double *rest);

    /* Adds two terms in twofold precision, and rounds once. Returns the sum of the squares of the
     * result, each entry in the larger of its two units. */
    double (*combine)(size_t n, const bj_term *first, const bj_term *second, double *sum);
} bj_kernels;

/* Each instruction set has static functions by these names. */
#define BJ_KERNEL_TABLE                                                                            \
    {                                                                                              \
        multiply, shear, accumulate, diagonalize, four_columns_times, eliminate, subtract_outer,   \
            sum_poles, rescale, split, combine                                                     \
    }

extern const bj_kernels bj_plain_kernels, bj_avx2_kernels, bj_avx512_kernels;

/* NULL if this processor does not run them. */
const bj_kernels *bj_kernels_for(bj_instruction_set set);
#ifndef BJ_COMPLEX_SCALARS
const bj_kernels *bj_kernels_for_complex(bj_instruction_set set);
#endif

/* By the kernel for small blocks, and by OpenBLAS for large ones. */
void bj_multiply(const bj_kernels *kernels, const bj_multiplication *product);
void bj_apply_shear(const bj_kernels *kernels, const bj_shear *shear);

#define BJ_MAX_LANES 8

/* From this order on, a step takes long enough to poll for cancellation inside it. */
#define BJ_LONG_STEP 128

/* The rounds of rotations that a vector pivot solver saves up. */
#define BJ_BATCH 16

static inline size_t bj_pivot_scratch(size_t order)
{
    size_t width = bj_round_up(order, 2 * BJ_MAX_LANES) + BJ_MAX_LANES;
    return (2 * order + BJ_BATCH + 6) * width;
}

static inline double bj_threshold(double root_i, double root_j, double tolerance)
{
    return bj_larger(tolerance * root_i * root_j, DBL_MIN);
}

/* The relative test, given the roots of |a_ii| and |a_jj|. Subnormal entries pass it, since they
 * have too few digits to be annihilated. NaN does not. */
static inline bool bj_negligible(bj_scalar entry, double root_i, double root_j, double tolerance)
{
    return bj_size(entry) <= bj_threshold(root_i, root_j, tolerance);
}

/* Keeps a hyperbolic rotation finite when rounding has made two columns look parallel. */
#define BJ_SMALLEST_RADICAND 0x1p-40

#endif
