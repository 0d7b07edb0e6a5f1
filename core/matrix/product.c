#include "matrix/product.h"

#include <string.h>

#include "kernel/kernels.h"
#include "matrix/dense.h"
#include "support/processor.h"

enum {
    TILE = 256, /* A tile's side, and the most terms that one GEMM adds in its own order. */
    NARROWEST = 32,
};

/* A power of two, at least half the root of a column's doubles: rounding them to a grid of
 * beta^p / this leaves a rest no longer than beta^p. */
static double spread(size_t depth)
{
    double power = 1;
    while (4 * power * power < (double)(depth * BJ_PARTS))
        power *= 2;
    return power;
}

/* Keeps each exact level within 53 bits. With two slices, the only one is a single product. */
static double beta(size_t depth, size_t slices)
{
    return spread(depth) * (slices == 2 ? 0x1p-26 : 0x1p-25);
}

static double beta_to_the(size_t power, size_t depth, size_t slices)
{
    double result = 1;
    for (size_t p = 0; p < power; p++)
        result *= beta(depth, slices);
    return result;
}

double bj_product_error(size_t depth, size_t slices)
{
    size_t inside = bj_min(depth, TILE), outside = slices * bj_ceil_div(depth, TILE);
    double tail = (double)slices * beta_to_the(slices - 1, depth, slices);
    double cancelled = slices > 2 ? BJ_TWOFOLD_ERROR * beta(depth, slices) : 0;
    return 1.01 * bj_sum_error(inside + outside, BJ_UNIT_ROUNDOFF) * tail + cancelled;
}

uint8_t bj_slices_for(size_t depth, bj_wide wanted)
{
    uint8_t slices = 1;
    while (slices < BJ_MAX_SLICES && !(bj_product_error(depth, slices) <= wanted))
        slices++;
    return slices;
}

/* A tail in twofold precision is as good as two more slices, for two to four GEMMs. */
typedef struct {
    size_t slices;
    bool has_twofold_tail;
} recipe;

static recipe recipe_for(size_t slices, const bj_kernels *kernels)
{
    if (!kernels->accumulate || slices < (bj_adds_beside_multiplying() ? 2 : 3))
        return (recipe){slices, false};
    return (recipe){bj_max(slices, 3) - 2, true};
}

uint8_t bj_slices_at_same_cost(uint8_t slices, const bj_team *team)
{
    return slices == 2 && recipe_for(slices, team->kernels).has_twofold_tail ? 3 : slices;
}

/* A part of a factor or of a sum. One that is known to be zero is neither read nor written. */
typedef struct {
    bj_scalar *data;
    bool nonzero;
} piece;

typedef struct {
    const bj_product *product;
    const bj_kernels *kernels;
    const double *ones;
    size_t row, rows, column, columns;
    recipe recipe;
    size_t first, depth; /* The current range of the inner index. */
    double *panels;
    piece left_slice, left_rest, spare;
    piece right_slices[BJ_MAX_SLICES], right_rests[BJ_MAX_SLICES];
    /* Level l sums the slices p + q = l. The last sums the tails, or the last two if twofold. */
    piece levels[BJ_MAX_SLICES];
} tile;

/* The scalars in the kernel's panels, in a piece of the left factor, and in one of the right factor
 * or of a sum. */
typedef struct {
    size_t panels, left, right;
} piece_sizes;

static piece_sizes sizes_for(size_t rows, size_t depth, size_t columns)
{
    size_t side = bj_min(bj_max(rows, depth), TILE);
    return (piece_sizes){bj_accumulation_scratch(depth) / BJ_PARTS,
                         bj_min(rows, TILE) * bj_min(depth, TILE), side * bj_min(columns, TILE)};
}

static size_t scratch_size(piece_sizes sizes, size_t slices)
{
    return bj_round_up(sizes.panels + 2 * sizes.left + 3 * slices * sizes.right, BJ_MAX_LANES);
}

static void lay_out(tile *t, bj_scalar *scratch, piece_sizes sizes)
{
    size_t last = t->recipe.slices - 1;
    t->panels = (double *)scratch;
    t->left_slice.data = scratch + sizes.panels;
    t->left_rest.data = t->left_slice.data + sizes.left;
    scratch = t->left_rest.data + sizes.left;
    for (size_t p = 0; p <= last; p++, scratch += 3 * sizes.right) {
        t->right_rests[p].data = scratch;
        t->levels[p].data = scratch + sizes.right;
        t->right_slices[p].data = scratch + 2 * sizes.right;
    }
    /* The last slice is never cut. */
    (t->recipe.has_twofold_tail ? &t->levels[last + 1] : &t->spare)->data =
        t->right_slices[last].data;
}

static bj_matrix left_shape(const tile *t, const bj_scalar *data)
{
    return t->product->op == BJ_AS_IS ? bj_packed(data, t->rows, t->depth)
                                      : bj_packed(data, t->depth, t->rows);
}

/* A window of a factor, with the scales of its rows and its columns. */
typedef struct {
    bj_matrix window;
    const double *row_scale, *column_scale;
} scaled_window;

static scaled_window left_window(const tile *t)
{
    const bj_product *p = t->product;
    size_t row = p->op == BJ_AS_IS ? t->row : t->first;
    size_t column = p->op == BJ_AS_IS ? t->first : t->row;
    bj_matrix shape = left_shape(t, NULL);
    return (scaled_window){bj_window(p->left, row, column, shape.rows, shape.columns),
                           p->row_scale ? p->row_scale + row : t->ones,
                           p->column_scale ? p->column_scale + column : t->ones};
}

static void gather(const tile *t, scaled_window from, piece *out)
{
    double largest = 0;
    for (size_t c = 0; c < from.window.columns; c++)
        largest += t->kernels->rescale(from.window.rows, bj_column(from.window, c), from.row_scale,
                                       from.column_scale[c], out->data + c * from.window.rows);
    out->nonzero = largest != 0;
}

static void cut(const tile *t, size_t count, double grid, piece whole, piece *slice, piece *rest)
{
    unsigned found = whole.nonzero
                         ? t->kernels->split(count * t->depth * BJ_PARTS, (double *)whole.data,
                                             grid, (double *)slice->data, (double *)rest->data)
                         : 0;
    slice->nonzero = found & BJ_NONZERO_SLICE;
    rest->nonzero = found & BJ_NONZERO_REST;
}

static void add_product(const tile *t, piece left, piece right, piece *sum)
{
    if (!left.nonzero || !right.nonzero)
        return;
    bj_gemm(1, left_shape(t, left.data), t->product->op,
            bj_packed(right.data, t->depth, t->columns), BJ_AS_IS, sum->nonzero,
            bj_packed(sum->data, t->rows, t->columns));
    sum->nonzero = true;
}

/* No product in the tail exceeds beta^(slices - 1) by much. */
static void accumulate_tail(tile *t, scaled_window left, bj_matrix right)
{
    size_t slices = t->recipe.slices;
    piece *high = &t->levels[slices - 1], *low = t->recipe.has_twofold_tail ? high + 1 : NULL;
    for (piece *sum = high; sum <= (low ? low : high) && !sum->nonzero; sum++) {
        bj_set_zero(bj_packed(sum->data, t->rows, t->columns));
        sum->nonzero = true;
    }
    double size = beta_to_the(slices - 1, t->product->right.rows, slices);
    t->kernels->accumulate(&(bj_accumulation){
        t->rows, left.window, right, t->product->op == BJ_ADJOINT, left.row_scale,
        left.column_scale, high->data, low ? low->data : NULL, 2.5 * size, t->panels});
}

/* The sum is formed outside GEMM, so that its depth is known. */
static void add_to_tail(tile *t, piece left, piece right)
{
    piece *sum = &t->levels[t->recipe.slices - 1];
    if (!left.nonzero || !right.nonzero)
        return;
    if (t->recipe.has_twofold_tail) {
        accumulate_tail(t, (scaled_window){left_shape(t, left.data), t->ones, t->ones},
                        bj_packed(right.data, t->depth, t->columns));
        return;
    }
    t->spare.nonzero = false;
    add_product(t, left, right, sum->nonzero ? &t->spare : sum);
    if (t->spare.nonzero)
        bj_add(t->rows * t->columns, t->spare.data, sum->data);
}

static void add_range(tile *t)
{
    size_t depth = t->product->right.rows, last = t->recipe.slices - 1;
    bj_matrix right = bj_window(t->product->right, t->first, t->column, t->depth, t->columns);
    if (!last && t->kernels->accumulate) {
        accumulate_tail(t, left_window(t), right);
        return;
    }
    gather(t, left_window(t), &t->left_rest);
    if (!t->left_rest.nonzero)
        return;
    gather(t, (scaled_window){right, t->ones, t->ones}, &t->right_rests[0]);

    double step = beta(depth, t->recipe.slices), grid = 1 / spread(depth);
    for (size_t q = 0; q < last; q++)
        cut(t, t->columns, grid *= step, t->right_rests[q], &t->right_slices[q],
            &t->right_rests[q + 1]);
    grid = 1 / spread(depth);
    for (size_t p = 0; p < last; p++) {
        cut(t, t->rows, grid *= step, t->left_rest, &t->left_slice, &t->left_rest);
        for (size_t q = 0; p + q < last; q++)
            add_product(t, t->left_slice, t->right_slices[q], &t->levels[p + q]);
        add_to_tail(t, t->left_slice, t->right_rests[last - p]);
    }
    add_to_tail(t, t->left_rest, t->right_rests[0]);
}

/* From the largest level down, so that whatever cancels does so before any rounding. */
static void write_column(const tile *t, size_t c)
{
    const bj_product *product = t->product;
    size_t parts = t->rows * BJ_PARTS;
    double factor = product->factors ? product->factors[t->column + c] : 1;
    double *restrict high = (double *)bj_at(product->high, t->row, t->column + c);
    double *restrict low = (double *)bj_at(product->low, t->row, t->column + c);
    for (const piece *level = t->levels; level < t->levels + BJ_MAX_SLICES; level++) {
        const double *restrict terms = (const double *)(level->data + c * t->rows);
        for (size_t r = 0; level->nonzero && r < parts; r++)
            low[r] += bj_add_exactly(&high[r], factor * terms[r]);
    }
    for (size_t r = 0; r < parts; r++)
        low[r] = bj_add_exactly(&high[r], low[r]);
}

/* A tile's columns are too short for the processor to foresee them. */
static void announce_column(const tile *t, size_t c)
{
    for (size_t r = 0; r < t->rows; r += BJ_MAX_LANES / BJ_PARTS) {
        __builtin_prefetch(bj_at(t->product->high, t->row + r, t->column + c));
        __builtin_prefetch(bj_at(t->product->low, t->row + r, t->column + c));
    }
}

static void form_tile(tile *t, bj_team *team)
{
    size_t depth = t->product->right.rows;
    for (t->first = 0; t->first < depth && !bj_team_cancelled(team); t->first += TILE) {
        t->depth = bj_min(TILE, depth - t->first);
        add_range(t);
    }
    for (size_t c = 0; c < t->columns; c++)
        if (t->product->slices[t->column + c]) {
            announce_column(t, bj_min(c + 2, t->columns - 1));
            write_column(t, c);
        }
}

/* Neighbouring columns that are formed together. Some may get more slices than they ask for. */
typedef struct {
    size_t first, count, slices;
} strip;

/* Each strip gathers the whole left factor, so none is very narrow. Returns how many there are. */
static size_t find_strips(const bj_product *product, strip *strips)
{
    size_t count = 0, widest = product->lower_only ? TILE / 2 : TILE;
    for (size_t first = 0; first < product->right.columns; first += NARROWEST) {
        strip next = {first, .count = bj_min(NARROWEST, product->right.columns - first)};
        for (size_t c = first; c < first + next.count; c++)
            next.slices = bj_max(next.slices, product->slices[c]);
        if (count && strips[count - 1].slices == next.slices && strips[count - 1].count < widest)
            strips[count - 1].count += next.count;
        else
            strips[count++] = next;
    }
    return count;
}

static int threads_for(size_t rows, size_t columns, size_t scratch, const bj_team *team)
{
    return bj_team_share(team, SIZE_MAX, scratch, bj_min(rows, columns));
}

bj_status bj_product_add(const bj_product *product, bj_team *team)
{
    size_t rows = product->high.rows, columns = product->high.columns, most_slices = 0;
    assert(product->right.columns == columns);
    BJ_SCOPED strip *strips = bj_allocate(bj_ceil_div(columns, NARROWEST), sizeof *strips);
    BJ_NEED(strips);
    size_t strip_count = find_strips(product, strips);
    for (const strip *s = strips; s < strips + strip_count; s++)
        most_slices = bj_max(most_slices, recipe_for(s->slices, team->kernels).slices);
    /* Where nothing is cut, lower tiles cost no more, and share out better. */
    bool is_uncut = team->kernels->accumulate && most_slices <= 1;
    size_t height = is_uncut ? TILE / 2 : TILE, per_strip = bj_ceil_div(rows, height);
    size_t tiles = strip_count * per_strip;
    piece_sizes size = sizes_for(rows, product->right.rows, columns);
    size_t each = scratch_size(size, most_slices);
    int threads = threads_for(rows, columns, each, team);
    BJ_SCOPED bj_scalar *scratch = bj_allocate((size_t)threads * each, sizeof *scratch);
    BJ_NEED(scratch);
    double ones[TILE];
    for (size_t k = 0; k < TILE; k++)
        ones[k] = 1;

#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (size_t k = 0; k < tiles; k++) {
        strip s = strips[k / per_strip];
        size_t row = (product->lower_only ? s.first : 0) + k % per_strip * height;
        if (row >= rows || !s.slices)
            continue;
        tile t = {product,
                  team->kernels,
                  ones,
                  row,
                  bj_min(height, rows - row),
                  s.first,
                  s.count,
                  .recipe = recipe_for(s.slices, team->kernels)};
        lay_out(&t, scratch + bj_thread_index() * each, size);
        form_tile(&t, team);
    }
    return bj_team_status(team);
}

size_t bj_product_memory(size_t rows, size_t depth, size_t columns, const bj_team *team)
{
    size_t most = 0;
    for (size_t slices = 1; slices <= BJ_MAX_SLICES; slices++) {
        size_t each = scratch_size(sizes_for(rows, depth, columns), slices);
        most = bj_max(most, (size_t)threads_for(rows, columns, each, team) * each);
    }
    return bj_matrix_memory(most, 1);
}
