#include "matrix/product.h"

#include <string.h>

#include "matrix/blas.h"

/* The side of a tile, and the most terms of a rounded sum that one GEMM may add in its own order.
 */
enum {
    TILE = 256
};

/* A power of two, at least sqrt(n) / 2: rounding to a grid of beta^p / this leaves a column no
 * longer than beta^p. */
static double spread(size_t n)
{
    double power = 1;
    while (4 * power * power < (double)n)
        power *= 2;
    return power;
}

/* Keeps a sum of up to seven products of slices within 53 bits. */
static double beta(size_t n)
{
    return spread(n) * 0x1p-25;
}

uint8_t bj_slices_for(size_t n, double gain)
{
    uint8_t slices = 1;
    double step = beta(n);
    for (; !(gain <= 1) && slices < BJ_MAX_SLICES; slices++)
        gain *= step;
    return slices;
}

double bj_product_error(size_t n, size_t slices)
{
    double depth = (double)(slices * bj_min(n, TILE) + bj_ceil_div(n, TILE));
    double tail = (double)slices;
    for (size_t p = 1; p < slices; p++)
        tail *= beta(n);
    return 1.001 * depth * BJ_UNIT_ROUNDOFF * tail;
}

size_t bj_product_scratch(size_t n, size_t slices)
{
    return (3 * slices + 3) * bj_min(n, TILE) * bj_min(n, TILE);
}

/* A part of an operand or of a sum. One that is known to be zero is neither read nor written. */
typedef struct {
    double *data;
    bool nonzero;
} piece;

typedef struct {
    const bj_product *product;
    const bj_kernels *kernels;
    size_t row, rows, column, columns, slices;
    size_t first, depth; /* The current range of the inner index. */
    piece left_slice, left_rest, tail;
    piece right_slices[BJ_MAX_SLICES], right_rests[BJ_MAX_SLICES];
    piece levels[BJ_MAX_SLICES]; /* Level l sums the slices p + q = l; the last sums the tails. */
} tile;

static void lay_out(tile *t, double *scratch)
{
    size_t size = bj_min(t->product->n, TILE) * bj_min(t->product->n, TILE);
    t->left_slice.data = scratch;
    t->left_rest.data = scratch += size;
    t->tail.data = scratch += size;
    for (size_t p = 0; p < t->slices; p++) {
        t->right_rests[p].data = scratch += size;
        t->levels[p].data = scratch += size;
        t->right_slices[p].data = scratch += size;
    }
}

static void gather(const tile *t, const bj_operand *operand, size_t start, size_t count, piece *out)
{
    double largest = 0;
    for (size_t c = start; c < start + count; c++)
        largest += t->kernels->rescale(t->depth, operand->data + t->first + c * t->product->n,
                                       operand->row_scale + t->first, operand->column_scale[c],
                                       out->data + (c - start) * t->depth);
    out->nonzero = largest != 0;
}

static void cut(const tile *t, size_t count, double grid, piece whole, piece *slice, piece *rest)
{
    unsigned found = whole.nonzero ? t->kernels->split(count * t->depth, whole.data, grid,
                                                       slice->data, rest->data)
                                   : 0;
    slice->nonzero = found & BJ_NONZERO_SLICE;
    rest->nonzero = found & BJ_NONZERO_REST;
}

static void add_product(const tile *t, piece left, piece right, piece *sum)
{
    if (!left.nonzero || !right.nonzero)
        return;
    bj_gemm(1, bj_packed(left.data, t->depth, t->rows), BJ_ADJOINT,
            bj_packed(right.data, t->depth, t->columns), BJ_AS_IS, sum->nonzero,
            bj_packed(sum->data, t->rows, t->columns));
    sum->nonzero = true;
}

/* Outside GEMM, so that the depth of this sum is known. */
static void add_tail(tile *t)
{
    piece *sum = &t->levels[t->slices - 1], first = t->tail;
    if (!sum->nonzero) {
        t->tail = *sum;
        *sum = first;
    } else if (t->tail.nonzero) {
        bj_add(t->rows * t->columns, t->tail.data, sum->data);
    }
    t->tail.nonzero = false;
}

static void add_range(tile *t)
{
    size_t n = t->product->n, last = t->slices - 1;
    gather(t, &t->product->left, t->row, t->rows, &t->left_rest);
    if (!t->left_rest.nonzero)
        return;
    gather(t, &t->product->right, t->column, t->columns, &t->right_rests[0]);

    double step = beta(n), grid = 1 / spread(n);
    for (size_t q = 0; q < last; q++)
        cut(t, t->columns, grid *= step, t->right_rests[q], &t->right_slices[q],
            &t->right_rests[q + 1]);
    grid = 1 / spread(n);
    for (size_t p = 0; p < last; p++) {
        cut(t, t->rows, grid *= step, t->left_rest, &t->left_slice, &t->left_rest);
        for (size_t q = 0; p + q < last; q++)
            add_product(t, t->left_slice, t->right_slices[q], &t->levels[p + q]);
        add_product(t, t->left_slice, t->right_rests[last - p], &t->tail);
    }
    add_product(t, t->left_rest, t->right_rests[0], &t->tail);
    add_tail(t);
}

/* Knuth's two-sum: returns what the rounding of *sum + term dropped. */
static inline double add_exactly(double *sum, double term)
{
    double old = *sum, rounded = *sum = old + term, part = rounded - old;
    return (old - (rounded - part)) + (term - part);
}

/* From the largest level down, so that whatever cancels does so before any rounding. */
static void write_column(const tile *t, size_t c)
{
    const bj_product *product = t->product;
    size_t rows = t->rows, start = t->row + (t->column + c) * product->n;
    double high[TILE] = {0}, low[TILE] = {0};
    for (const piece *level = t->levels; level < t->levels + t->slices; level++)
        for (size_t r = 0; level->nonzero && r < rows; r++)
            low[r] += add_exactly(&high[r], level->data[r + c * rows]);
    for (size_t r = 0; r < rows; r++)
        low[r] = add_exactly(&high[r], low[r]);

    for (size_t r = 0; product->accumulate && r < rows; r++)
        high[r] += product->high[start + r];
    memcpy(product->high + start, high, rows * sizeof *high);
    if (product->low)
        memcpy(product->low + start, low, rows * sizeof *low);
}

static void form_tile(tile *t, double *scratch, bj_team *team)
{
    size_t n = t->product->n;
    lay_out(t, scratch);
    for (t->first = 0; t->first < n && !bj_team_cancelled(team); t->first += TILE) {
        t->depth = bj_min(TILE, n - t->first);
        add_range(t);
    }
    for (size_t c = 0; c < t->columns; c++)
        write_column(t, c);
}

/* Cuts the columns into strips with one number of slices, and returns how many there are. */
static size_t find_strips(const bj_product *product, size_t *starts, size_t *most_slices)
{
    size_t count = 0;
    for (size_t c = 0; c < product->n; c++) {
        if (!c || product->slices[c] != product->slices[c - 1] || c - starts[count - 1] == TILE)
            starts[count++] = c;
        *most_slices = bj_max(*most_slices, product->slices[c]);
    }
    starts[count] = product->n;
    return count;
}

bj_status bj_product_form(const bj_product *product, bj_team *team)
{
    size_t n = product->n, most_slices = 0, per_strip = bj_ceil_div(n, TILE);
    BJ_SCOPED size_t *starts = bj_allocate(n + 1, sizeof *starts);
    if (!starts)
        return BJ_OUT_OF_MEMORY;
    size_t tiles = find_strips(product, starts, &most_slices) * per_strip;
    size_t scratch_size = bj_product_scratch(n, most_slices);
    int threads = bj_team_share(team, tiles, scratch_size, n);
    BJ_SCOPED double *scratch = bj_allocate((size_t)threads * scratch_size, sizeof *scratch);
    if (!scratch)
        return BJ_OUT_OF_MEMORY;

#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (size_t k = 0; k < tiles; k++) {
        size_t column = starts[k / per_strip], columns = starts[k / per_strip + 1] - column;
        size_t row = (product->lower_only ? column : 0) + k % per_strip * TILE;
        if (row >= n || !product->slices[column])
            continue;
        tile t = {product,
                  team->kernels,
                  row,
                  bj_min(TILE, n - row),
                  column,
                  columns,
                  .slices = product->slices[column]};
        form_tile(&t, scratch + bj_thread_index() * scratch_size, team);
    }
    return bj_team_status(team);
}
