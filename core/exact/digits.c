#include "exact/digits.h"

#include <limits.h>
#include <string.h>

#include "exact/binary.h"

enum {
    HALF_RADIX = 1 << (BJ_DIGIT_BITS - 1),
    DEPTH = 512,  /* So many products of complex digits add up exactly in a double. */
    HEADROOM = 3, /* The planes that the carries of the longest sum can reach. */
};

static int32_t *plane_of(const bj_digits *digits, size_t column, size_t plane)
{
    return digits->data + column * digits->column_step + plane * digits->plane_step;
}

/* Takes the lowest digit off `sum`, and leaves the carry. */
static inline int32_t take_digit(int64_t *sum)
{
    int64_t carry = (*sum + HALF_RADIX) >> BJ_DIGIT_BITS, digit = *sum - carry * 2 * HALF_RADIX;
    *sum = carry;
    return (int32_t)digit;
}

bj_numeral bj_numeral_of_integer(int64_t integer)
{
    bj_numeral numeral = {.top = llabs(integer) >= HALF_RADIX};
    numeral.planes = (size_t)numeral.top + 1;
    for (size_t p = numeral.planes; p-- > 0;)
        numeral.digits[p] = take_digit(&integer);
    assert(!integer);
    return numeral;
}

void bj_numeral_from(mpfr_srcptr number, size_t planes, bj_numeral *numeral)
{
    assert(planes <= BJ_MAX_PLANES);
    MPFR_DECL_INIT(rest, BJ_MAX_PLANES * BJ_DIGIT_BITS);
    numeral->top = mpfr_zero_p(number) ? 0 : bj_place_of((int)mpfr_get_exp(number));
    mpfr_mul_2si(rest, number, -BJ_DIGIT_BITS * numeral->top, MPFR_RNDN);
    for (numeral->planes = 0; numeral->planes < planes && !mpfr_zero_p(rest); numeral->planes++) {
        double digit = rint(mpfr_get_d(rest, MPFR_RNDN));
        numeral->digits[numeral->planes] = (int32_t)digit;
        mpfr_sub_d(rest, rest, digit, MPFR_RNDN);
        mpfr_mul_2si(rest, rest, BJ_DIGIT_BITS, MPFR_RNDN);
    }
}

bj_status bj_digits_make(size_t rows, size_t columns, int top, size_t planes, bj_digits *digits)
{
    size_t parts = rows * BJ_PARTS;
    int32_t *data = bj_allocate_zeros(parts * planes * columns, sizeof *data);
    *digits = (bj_digits){rows, columns, planes, top, data, parts, parts * planes, data};
    return data ? BJ_OK : BJ_OUT_OF_MEMORY;
}

void bj_digits_free(bj_digits *digits)
{
    bj_release(&digits->storage);
    *digits = (bj_digits){0};
}

bj_digits bj_digits_window(const bj_digits *digits, size_t row, size_t column, size_t rows,
                           size_t columns)
{
    assert(row + rows <= digits->rows && column + columns <= digits->columns);
    bj_digits window = *digits;
    window.rows = rows;
    window.columns = columns;
    window.data = plane_of(digits, column, 0) + row * BJ_PARTS;
    window.storage = NULL;
    return window;
}

static bool is_zero_plane(const bj_digits *digits, size_t plane)
{
    int32_t any = 0;
    for (size_t c = 0; c < digits->columns && !any; c++)
        for (size_t k = 0; k < digits->rows * BJ_PARTS; k++)
            any |= plane_of(digits, c, plane)[k];
    return !any;
}

void bj_digits_trim(bj_digits *digits)
{
    while (digits->planes && is_zero_plane(digits, digits->planes - 1))
        digits->planes--;
    for (; digits->planes && is_zero_plane(digits, 0); digits->planes--, digits->top--)
        digits->data += digits->plane_step;
}

typedef struct {
    bj_matrix a;
    const int *row_exponents, *column_exponents;
} source;

static inline bj_binary part_of(const source *s, size_t part, size_t c)
{
    bj_binary x = bj_binary_of(((const double *)bj_column(s->a, c))[part]);
    x.exponent += s->row_exponents ? s->row_exponents[part / BJ_PARTS] : 0;
    x.exponent += s->column_exponents ? s->column_exponents[c] : 0;
    return x;
}

static size_t count_planes(const source *s, int *top)
{
    int lowest = INT_MAX, highest = INT_MIN;
    for (size_t c = 0; c < s->a.columns; c++)
        for (size_t k = 0; k < s->a.rows * BJ_PARTS; k++) {
            bj_binary x = part_of(s, k, c);
            int above = x.exponent + bj_binary_length(x) + 1;
            lowest = x.odd && x.exponent < lowest ? x.exponent : lowest;
            highest = x.odd && above > highest ? above : highest;
        }
    *top = lowest > highest ? 0 : bj_place_of(highest);
    return lowest > highest ? 0 : (size_t)(*top - bj_place_of(lowest)) + 1;
}

size_t bj_planes_for(bj_matrix a, const int *row_exponents, const int *column_exponents, int *top)
{
    return count_planes(&(source){a, row_exponents, column_exponents}, top);
}

static inline void write_entry(bj_binary x, const bj_digits *digits, int32_t *highest)
{
    int place = bj_place_of(x.exponent), shift = x.exponent - place * BJ_DIGIT_BITS;
    int64_t unit = (int64_t)1 << (BJ_DIGIT_BITS - shift), rest = x.odd / unit;
    int64_t sum = x.odd % unit * ((int64_t)1 << shift);
    for (; sum || rest; sum += rest, rest = 0, place++) {
        assert(place <= digits->top);
        highest[(size_t)(digits->top - place) * digits->plane_step] = take_digit(&sum);
    }
}

bj_status bj_digits_from(bj_matrix a, const int *row_exponents, const int *column_exponents,
                         bj_digits *digits)
{
    source s = {a, row_exponents, column_exponents};
    int top = 0;
    size_t planes = count_planes(&s, &top);
    BJ_TRY(bj_digits_make(a.rows, a.columns, top, planes, digits));
    for (size_t c = 0; c < a.columns; c++)
        for (size_t k = 0; k < a.rows * BJ_PARTS; k++)
            write_entry(part_of(&s, k, c), digits, plane_of(digits, c, 0) + k);
    bj_digits_trim(digits);
    return BJ_OK;
}

/* Sums that have yet to be carried, laid out as the digits of `result` are. */
typedef struct {
    bj_digits *result;
    int64_t *sums;
} tally;

static void tally_free(tally *t)
{
    bj_release(&t->sums);
}

static bj_status tally_make(size_t rows, size_t columns, int top, int lowest, bj_digits *result,
                            tally *t)
{
    size_t planes = lowest > top ? 0 : (size_t)(top - lowest) + 1 + HEADROOM;
    BJ_TRY(bj_digits_make(rows, columns, top + HEADROOM, planes, result));
    *t = (tally){result, bj_allocate_zeros(columns * result->column_step, sizeof *t->sums)};
    return t->sums ? BJ_OK : BJ_OUT_OF_MEMORY;
}

static int64_t *sums_at(const tally *t, size_t column, int place)
{
    const bj_digits *result = t->result;
    return t->sums + column * result->column_step +
           (size_t)(result->top - place) * result->plane_step;
}

/* Leaves the digits both in the result and in the sums. */
static void carry(const tally *t)
{
    const bj_digits *result = t->result;
    for (size_t c = 0; c < result->columns; c++)
        for (size_t plane = result->planes; plane-- > 0;) {
            int64_t *sums = sums_at(t, c, result->top - (int)plane);
            int64_t *above = plane ? sums - result->plane_step : sums;
            int32_t *digits = plane_of(result, c, plane);
            for (size_t k = 0; k < result->plane_step; k++) {
                int64_t sum = sums[k];
                sums[k] = digits[k] = take_digit(&sum);
                above[k] += sum; /* Nothing is carried out of the headroom. */
            }
        }
}

/* Writes `count` planes from `first` on as scalars, each below the one before. */
static void stack_planes(const bj_digits *digits, bj_op op, size_t first, size_t count,
                         bj_matrix stack)
{
    size_t height = stack.rows / count;
    for (size_t c = 0; c < digits->columns; c++)
        for (size_t p = 0; p < count; p++) {
            const int32_t *from = plane_of(digits, c, first + p);
            double *to = (double *)bj_at(stack, p * height, op == BJ_AS_IS ? c : 0);
            for (size_t k = 0; op == BJ_AS_IS && k < digits->rows * BJ_PARTS; k++)
                to[k] = from[k];
            for (size_t r = 0; op != BJ_AS_IS && r < digits->rows; r++, from += BJ_PARTS)
                *bj_at(stack, p * height + c, r) = bj_scalar_of(from[0], -from[BJ_PARTS - 1]);
        }
}

/* One GEMM multiplies all planes of the left factor by one of the right. */
static void add_range(const tally *t, const bj_digits *left, bj_op op, const bj_digits *right,
                      bj_scalar *scratch)
{
    size_t rows = t->result->rows, columns = right->columns, depth = right->rows;
    bj_matrix stack = bj_packed(scratch, rows * left->planes, depth);
    bj_matrix plane = bj_packed(bj_column(stack, depth), depth, columns);
    stack_planes(left, op, 0, left->planes, stack);
    for (size_t q = 0; q < right->planes; q++) {
        int top = left->top + right->top - (int)q, levels = top + 1 - bj_lowest_place(t->result);
        if (levels <= 0 || is_zero_plane(right, q))
            continue;
        bj_matrix out = bj_packed(bj_column(plane, columns),
                                  rows * bj_min(left->planes, (size_t)levels), columns);
        stack_planes(right, BJ_AS_IS, q, 1, plane);
        bj_gemm(1, bj_rows(stack, 0, out.rows), BJ_AS_IS, plane, BJ_AS_IS, 0, out);
        for (size_t c = 0; c < columns; c++) {
            int64_t *sums = sums_at(t, c, top);
            const double *terms = (const double *)bj_column(out, c);
            for (size_t k = 0; k < out.rows * BJ_PARTS; k++)
                sums[k] += (int64_t)terms[k];
        }
    }
}

static size_t product_scratch(size_t rows, size_t depth, size_t columns, size_t left_planes)
{
    size_t range = bj_min(depth, DEPTH);
    return rows * left_planes * (range + columns) + range * columns;
}

bj_status bj_digits_multiply(const bj_digits *left, bj_op op, const bj_digits *right, int lowest,
                             bj_digits *product)
{
    size_t rows = op == BJ_AS_IS ? left->rows : left->columns, depth = right->rows;
    int last = bj_lowest_place(left) + bj_lowest_place(right);
    assert(bj_min(left->planes, right->planes) < 2 * BJ_MAX_PLANES); /* The sums fit 63 bits. */
    BJ_OWNED(tally) t = {0};
    BJ_SCOPED bj_scalar *scratch =
        bj_allocate(product_scratch(rows, depth, right->columns, left->planes), sizeof *scratch);
    BJ_NEED(scratch);
    BJ_TRY(tally_make(rows, right->columns, left->top + right->top, lowest > last ? lowest : last,
                      product, &t));
    for (size_t first = 0; first < depth && left->planes && product->planes; first += DEPTH) {
        size_t range = bj_min(DEPTH, depth - first);
        bj_digits some_left = op == BJ_AS_IS ? bj_digits_window(left, 0, first, rows, range)
                                             : bj_digits_window(left, first, 0, range, rows);
        bj_digits some_right = bj_digits_window(right, first, 0, range, right->columns);
        add_range(&t, &some_left, op, &some_right, scratch);
        carry(&t);
    }
    bj_digits_trim(product);
    return BJ_OK;
}

size_t bj_digits_product_memory(size_t rows, size_t depth, size_t columns, size_t left_planes,
                                size_t right_planes)
{
    size_t sums = bj_plane_bytes(rows, columns) * (left_planes + right_planes + HEADROOM);
    return bj_allocation(sums, 1) + bj_allocation(sums, 2) +
           bj_matrix_memory(product_scratch(rows, depth, columns, left_planes), 1);
}

static void add_multiple(const tally *t, const bj_numeral *f, const bj_digits *x)
{
    for (size_t c = 0; c < x->columns; c++)
        for (size_t q = 0; q < f->planes; q++)
            for (size_t p = 0; p < x->planes; p++) {
                int64_t *sums = sums_at(t, c, f->top + x->top - (int)(p + q)), digit = f->digits[q];
                const int32_t *terms = plane_of(x, c, p);
                for (size_t k = 0; k < x->rows * BJ_PARTS; k++)
                    sums[k] += digit * terms[k];
            }
}

static void widen_places(const bj_numeral *f, const bj_digits *x, int *top, int *lowest)
{
    if (!f->planes || !x->planes)
        return;
    int high = f->top + x->top, low = f->top + 1 - (int)f->planes + bj_lowest_place(x);
    *top = high > *top ? high : *top;
    *lowest = low < *lowest ? low : *lowest;
}

bj_status bj_digits_combine(const bj_numeral *f, const bj_digits *x, const bj_numeral *g,
                            const bj_digits *y, bj_digits *sum)
{
    assert(x->rows == y->rows && x->columns == y->columns);
    int top = INT_MIN, lowest = INT_MAX;
    widen_places(f, x, &top, &lowest);
    widen_places(g, y, &top, &lowest);
    BJ_OWNED(tally) t = {0};
    BJ_TRY(tally_make(x->rows, x->columns, lowest > top ? 0 : top, lowest, sum, &t));
    add_multiple(&t, f, x);
    add_multiple(&t, g, y);
    carry(&t);
    bj_digits_trim(sum);
    return BJ_OK;
}

bj_status bj_digits_add(const bj_digits *x, bj_digits *sum)
{
    bj_numeral one = bj_numeral_of_integer(1);
    BJ_OWNED(bj_digits) result = {0};
    BJ_TRY(bj_digits_combine(&one, x, &one, sum, &result));
    bj_digits old = *sum;
    *sum = result;
    result = old;
    return BJ_OK;
}

bool bj_digits_copy(const bj_digits *from, const bj_digits *to)
{
    assert(from->rows == to->rows && from->columns == to->columns);
    for (size_t p = 0; p < from->planes && from->top - (int)p > to->top; p++)
        if (!is_zero_plane(from, p))
            return false;
    for (size_t c = 0; c < to->columns; c++)
        for (size_t p = 0; p < to->planes; p++) {
            int source_plane = from->top - to->top + (int)p;
            if (source_plane >= 0 && source_plane < (int)from->planes)
                memcpy(plane_of(to, c, p), plane_of(from, c, (size_t)source_plane),
                       bj_plane_bytes(to->rows, 1));
            else
                memset(plane_of(to, c, p), 0, bj_plane_bytes(to->rows, 1));
        }
    return true;
}

/* A leading digit outweighs all after it, so Horner's rule meets no cancellation. */
void bj_digits_read(const bj_digits *digits, size_t column, bj_wide *parts)
{
    const int32_t *highest = plane_of(digits, column, 0);
    bj_wide unit = ldexpl(1, BJ_DIGIT_BITS * digits->top), step = 0.5L / HALF_RADIX;
    for (size_t k = 0; k < digits->rows * BJ_PARTS; k++) {
        bj_wide sum = 0;
        for (size_t p = digits->planes; p-- > 0;)
            sum = sum * step + highest[p * digits->plane_step + k];
        parts[k] = sum * unit;
    }
}
