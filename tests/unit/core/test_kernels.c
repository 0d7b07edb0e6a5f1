/* Each set of vector kernels against the plain one, for either scalar. */
#include "kernel/invert.h"
#include "scalars.h"

#include "emulated.h"
#define NARROWER bj_plain_kernels

#include "kernel/lanes_accumulate.h"
#include "kernel/lanes_columns.h"
#include "kernel/lanes_diagonalize.h"
#include "kernel/lanes_multiply.h"
#include "kernel/lanes_shear.h"
#include "kernel/streams.h"

static const bj_kernels emulated = BJ_KERNEL_TABLE;

static const bj_kernels *under_test(void **state)
{
    if (!*state)
        skip();
    return *state ? *state : &bj_plain_kernels; /* skip() is not declared never to return. */
}

static void multiplies_any_shape(void **state)
{
    const bj_kernels *kernels = under_test(state);
    bj_random random = {1};
    BJ_OWNED(bj_matrix) source = noise(&random, 200, 200);
    BJ_OWNED(bj_matrix) got = zeros(100, 20);
    BJ_OWNED(bj_matrix) wanted = zeros(100, 20);
    for (int draw = 0; draw < 300; draw++) {
        size_t rows = draw_size(&random, 1, 90), columns = draw_size(&random, 1, 20);
        bj_multiplication p = {rows, columns, source.data + 1, rows + 3, .out_stride = rows + 1};
        for (size_t part = 0; part < 2; part++) {
            size_t depth = draw_size(&random, 1 - part, 20), by_rows = draw_size(&random, 0, 1);
            p.right[part] =
                (bj_strided){source.data + 9001 * (part + 1), depth, by_rows ? columns : 1,
                             by_rows ? 1 : depth, draw_size(&random, 0, 1)};
        }
        p.adds = draw % 3 == 0;
        p.out = wanted.data;
        bj_plain_kernels.multiply(&p);
        p.out = got.data;
        bj_multiply(kernels, &p);
        assert_close(got, wanted, 1e-13);
    }
}

static void shears_any_shape(void **state)
{
    const bj_kernels *kernels = under_test(state);
    bj_random random = {5};
    for (size_t draw = 0; draw < 200; draw++) {
        size_t rows = draw % 4 ? 8 * draw_size(&random, 1, 4) : draw_size(&random, 1, 90);
        size_t depth = draw % 5 ? rows : draw_size(&random, 1, 40);
        size_t columns = draw_size(&random, 1, 12) * (draw % 3 ? 4 : 1);
        BJ_OWNED(bj_matrix) left = noise(&random, rows, depth);
        bool is_adjoint = draw % 7 < 3;
        columns = is_adjoint && draw % 2 ? rows : columns;
        BJ_OWNED(bj_matrix)
        right = noise(&random, is_adjoint ? columns : depth, is_adjoint ? depth : columns);
        BJ_OWNED(bj_matrix) got = noise(&random, rows, columns);
        BJ_OWNED(bj_matrix) wanted = copy_of(got);
        bj_gemm(1, left, BJ_AS_IS, right, is_adjoint ? BJ_ADJOINT : BJ_AS_IS, 1, wanted);
        bj_span ahead = {right.data, depth * columns};
        bj_apply_shear(kernels, &(bj_shear){rows, depth, columns, left.data, right.data, got.data,
                                            ahead, is_adjoint});
        assert_close(got, wanted, 1e-13);
    }
}

/* The diagonal is zero, so rows must be exchanged. */
static void inverts_any_order(void **state)
{
    const bj_kernels *kernels = under_test(state);
    bj_random random = {6};
    bj_scalar scratch[3 * 40];
    for (size_t n = 2; n <= 40; n++) {
        BJ_OWNED(bj_matrix) a = noise(&random, n, n);
        for (size_t k = 0; k < n; k++)
            *bj_at(a, k, k) = 0;
        BJ_OWNED(bj_matrix) inverse = copy_of(a);
        bj_invert_small(kernels, n, inverse.data, scratch);
        BJ_OWNED(bj_matrix) got = product_of(a, BJ_AS_IS, inverse, BJ_AS_IS);
        BJ_OWNED(bj_matrix) identity = signature(n, n);
        assert_close(got, identity, 1e-12);
    }
}

/* Entries of 26 bits, whose scaled inner products need more than a double and fit in a long double.
 */
static bj_matrix short_noise(bj_random *random, size_t rows, size_t columns)
{
    bj_matrix a = noise(random, rows, columns);
    for (size_t k = 0; k < rows * columns * BJ_PARTS; k++)
        ((double *)a.data)[k] = ldexp(round(ldexp(fmod(((double *)a.data)[k], 1), 26)), -31);
    return a;
}

static void accumulates_any_shape(void **state)
{
    const bj_kernels *kernels = under_test(state);
    bj_random random = {7};
    BJ_SCOPED double *scratch = bj_allocate(bj_accumulation_scratch(BJ_RUN), sizeof *scratch);
    double scales[300];
    for (size_t k = 0; k < COUNT(scales); k++)
        scales[k] = ldexp(1, -(int)draw_size(&random, 0, 2));
    for (size_t turn = 0; turn < 40; turn++) {
        size_t rows = draw_size(&random, 1, 80), depth = draw_size(&random, 1, 300);
        size_t columns = draw_size(&random, 1, 8);
        bool is_adjoint = turn % 2, is_twofold = turn % 4 < 2;
        BJ_OWNED(bj_matrix)
        left = short_noise(&random, is_adjoint ? depth : rows, is_adjoint ? rows : depth);
        BJ_OWNED(bj_matrix) right = short_noise(&random, depth, columns);
        BJ_OWNED(bj_matrix) high = zeros(rows, columns);
        BJ_OWNED(bj_matrix) low = zeros(rows, columns);
        kernels->accumulate(&(bj_accumulation){rows, left, right, is_adjoint, scales, scales,
                                               high.data, is_twofold ? low.data : NULL, 2.5,
                                               scratch});
        for (size_t e = 0; e < rows * columns; e++) {
            bj_wide real = 0, imaginary = 0;
            for (size_t k = 0, r = e % rows; k < depth; k++) {
                bj_scalar x = is_adjoint ? bj_conj(*bj_at(left, k, r)) : *bj_at(left, r, k);
                bj_scalar y = *bj_at(right, k, e / rows) * scales[r] * scales[k];
                real +=
                    (bj_wide)bj_real(x) * bj_real(y) - (bj_wide)bj_imaginary(x) * bj_imaginary(y);
                imaginary +=
                    (bj_wide)bj_real(x) * bj_imaginary(y) + (bj_wide)bj_imaginary(x) * bj_real(y);
            }
            real = real - bj_real(high.data[e]) - bj_real(low.data[e]);
            imaginary = imaginary - bj_imaginary(high.data[e]) - bj_imaginary(low.data[e]);
            assert_at_most(fabsl(real) + fabsl(imaginary), is_twofold ? 0 : 1e-15);
        }
    }
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static bj_matrix transposed(bj_matrix a)
{
    bj_matrix other = zeros(a.columns, a.rows);
    for (size_t c = 0; c < a.columns; c++)
        for (size_t r = 0; r < a.rows; r++)
            *bj_at(other, c, r) = *bj_at(a, r, c);
    return other;
}

static void run_solver(const bj_kernels *kernels, bj_pivot_problem pivot, bj_matrix a,
                       double *values)
{
    size_t n = pivot.order;
    BJ_OWNED(bj_matrix) a_by_rows = transposed(a);
    BJ_OWNED(bj_matrix) u_by_rows = zeros(n, n);
    BJ_SCOPED bj_scalar *scratch = bj_allocate(bj_pivot_scratch(n), sizeof *scratch);
    pivot.a = a_by_rows.data, pivot.u = u_by_rows.data, pivot.scratch = scratch;
    kernels->diagonalize(&pivot);

    BJ_OWNED(bj_matrix) u = transposed(u_by_rows);
    BJ_OWNED(bj_matrix) left = transposed(a_by_rows);
    BJ_OWNED(bj_matrix) j = signature(n, pivot.positive);
    BJ_OWNED(bj_matrix) a_again = congruent(a, u);
    BJ_OWNED(bj_matrix) j_again = congruent(j, u);
    assert_relatively_close(a_again, left, left, 2e-13);
    assert_close(j_again, j, 2e-13);
    for (size_t k = 0; k < n; k++)
        values[k] = bj_real(*bj_at(left, k, k));
    for (size_t k = 0; pivot.max_sweeps > 1 && k < n * n; k++)
        assert_true(k / n == k % n || bj_negligible(left.data[k], sqrt(values[k / n]),
                                                    sqrt(values[k % n]), 2 * pivot.tolerance));
    qsort(values, n, sizeof *values, ascending);
}

static void diagonalizes_any_order(void **state)
{
    const bj_kernels *kernels = under_test(state);
    bj_random random = {2};
    bj_team team = team_of(1);
    for (size_t n = 1; n <= 50; n++) {
        double got[50], wanted[50];
        BJ_OWNED(bj_matrix) a = hermitian(&random, n, 2.5, n % 2 ? 0 : 200);
        bj_pivot_problem pivot = {
            n, n % 3 ? n : n / 3, .tolerance = DBL_EPSILON, .max_sweeps = 60, .team = &team,
        };
        run_solver(kernels, pivot, a, got);
        run_solver(&bj_plain_kernels, pivot, a, wanted);
        for (size_t k = 0; k < n; k++)
            assert_at_most(fabs(got[k] / wanted[k] - 1), 1e-13);
        pivot.max_sweeps = 1;
        run_solver(kernels, pivot, a, got);
    }
}

static void columns_agree(void **state)
{
    const bj_kernels *sets[2] = {under_test(state), &bj_plain_kernels};
    bj_random random = {3};
    BJ_OWNED(bj_matrix) source = noise(&random, 64, 6);
    for (size_t n = 0; n < 40; n++) {
        bj_scalar out[2][64] = {0};
        for (size_t k = 0; k < 2; k++) {
            sets[k]->four_columns_times(n, source.data, 64, bj_column(source, 4), out[k]);
            out[k][63] = sets[k]->eliminate(n, source.data[n], bj_column(source, 5), out[k]);
        }
        assert_close(bj_packed(out[0], 64, 1), bj_packed(out[1], 64, 1), 1e-13);
    }
}

static void streams_agree(void **state)
{
    const bj_kernels *kernels = under_test(state);
    bj_random random = {3};
    BJ_OWNED(bj_matrix) source = noise(&random, 64, 4);
    const double *x = (const double *)source.data;
    for (size_t n = 0; n < 40; n++) {
        bj_scalar out[2][64] = {0};
        out[0][63] = kernels->rescale(n, source.data, x + 99, 0.7, out[0]);
        out[1][63] = bj_plain_kernels.rescale(n, source.data, x + 99, 0.7, out[1]);
        assert_close(bj_packed(out[0], 64, 1), bj_packed(out[1], 64, 1), 0);
        double slice[64], rest[64];
        assert_int_equal(kernels->split(n, x, 0x1p-10, slice, rest),
                         n ? BJ_NONZERO_SLICE | BJ_NONZERO_REST : 0);
        for (size_t k = 0; k < n; k++)
            assert_true(slice[k] + rest[k] == x[k] && fmod(slice[k], 0x1p-10) == 0 &&
                        fabs(rest[k]) <= 0x1p-11);
    }
}

int main(void)
{
    const bj_kernels *sets[] = {bj_kernels_for(BJ_AVX2), bj_kernels_for(BJ_AVX512), &emulated};
    const char *names[] = {"avx2", "avx512", "eight emulated lanes"};
    int failures = 0;
    for (size_t k = 0; k < COUNT(names); k++) {
        const struct CMUnitTest tests[] = {
            cmocka_unit_test_prestate(multiplies_any_shape, (void *)sets[k]),
            cmocka_unit_test_prestate(shears_any_shape, (void *)sets[k]),
            cmocka_unit_test_prestate(inverts_any_order, (void *)sets[k]),
            cmocka_unit_test_prestate(accumulates_any_shape, (void *)sets[k]),
            cmocka_unit_test_prestate(diagonalizes_any_order, (void *)sets[k]),
            cmocka_unit_test_prestate(columns_agree, (void *)sets[k]),
            cmocka_unit_test_prestate(streams_agree, (void *)sets[k]),
        };
        failures += cmocka_run_group_tests_name(names[k], tests, NULL, NULL);
    }
    return failures;
}
