/* Each set of vector kernels against the plain one. */
#include "checks.h"
#include "support/memory.h"

/* The source of the AVX-512 kernels once more, on vectors that the compiler emulates, so that it is
 * tested on processors that lack them too. */
#define LANES 8
#define lanes_fma(a, b, c) ((a) * (b) + (c))
#define lanes_sqrt emulated_sqrt
#define NARROWER bj_plain_kernels
#include "kernel/lanes.h"

LANES_INLINE lanes emulated_sqrt(lanes x)
{
    for (int lane = 0; lane < LANES; lane++)
        x[lane] = sqrt(x[lane]);
    return x;
}

#include "kernel/lanes_diagonalize.h"
#include "kernel/lanes_multiply.h"
#include "kernel/streams.h"

static const bj_kernels emulated = BJ_KERNEL_TABLE;

static const bj_kernels *under_test(void **state)
{
    if (!*state)
        skip();
    return *state ? *state : &bj_plain_kernels; /* skip() is not declared never to return. */
}

static void assert_close(size_t n, const double *got, const double *wanted, double limit)
{
    for (size_t k = 0; k < n; k++)
        assert_at_most(fabs(got[k] - wanted[k]), limit);
}

static void multiplies_any_shape(void **state)
{
    const bj_kernels *kernels = under_test(state);
    bj_random random = {1};
    double *source = noise_matrix(&random, 200), *got = zero_matrix(80), *wanted = zero_matrix(80);
    for (int draw = 0; draw < 300; draw++) {
        size_t rows = draw_size(&random, 1, 70), columns = draw_size(&random, 1, 20);
        bj_multiplication p = {rows, columns, source + 1, rows + 3, .out_stride = rows + 1};
        for (size_t part = 0; part < 2; part++) {
            size_t depth = draw_size(&random, 1 - part, 20), by_rows = draw_size(&random, 0, 1);
            p.right[part] = (bj_strided){source + 9001 * (part + 1), depth, by_rows ? columns : 1,
                                         by_rows ? 1 : depth, draw % 2};
        }
        p.addend = draw % 3 ? NULL : source + 30001;
        p.out = wanted;
        bj_plain_kernels.multiply(&p);
        p.out = got;
        bj_multiply(kernels, &p);
        assert_close((size_t)80 * 80, got, wanted, 1e-13);
    }
    free(source);
    free(got);
    free(wanted);
}

/* Checks that U'MU is `wanted`, where M is A, or J if `a` is NULL. */
static void assert_congruent(const bj_pivot_problem *pivot, const double *a, const double *wanted)
{
    size_t n = pivot->order;
    double *image = zero_matrix(n);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0, k = i * n; j < n; j++, k++) {
            image[k] = a ? 0 : i < pivot->positive ? pivot->u[k] : -pivot->u[k];
            for (size_t r = 0; a && r < n; r++)
                image[k] += a[i * n + r] * pivot->u[r * n + j];
        }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            double sum = 0, sign = i < pivot->positive ? 1 : -1;
            for (size_t r = 0; r < n; r++)
                sum += pivot->u[r * n + i] * image[r * n + j];
            double size = a ? sqrt(wanted[i * n + i]) * sqrt(wanted[j * n + j]) : 1;
            assert_at_most(fabs(sum - (a ? wanted[i * n + j] : sign * (i == j))), 2e-13 * size);
        }
    free(image);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void run_solver(const bj_kernels *kernels, bj_pivot_problem pivot, const double *a,
                       double *values)
{
    size_t n = pivot.order;
    pivot.a = memcpy(zero_matrix(n), a, n * n * sizeof *a);
    pivot.u = zero_matrix(n);
    pivot.scratch = bj_allocate(bj_pivot_scratch(n), sizeof(double));
    kernels->diagonalize(&pivot);
    assert_congruent(&pivot, a, pivot.a);
    assert_congruent(&pivot, NULL, NULL);
    for (size_t k = 0; k < n; k++)
        values[k] = pivot.a[k * n + k];
    for (size_t k = 0; pivot.max_sweeps > 1 && k < n * n; k++)
        assert_true(k / n == k % n || bj_negligible(pivot.a[k], sqrt(values[k / n]),
                                                    sqrt(values[k % n]), 2 * pivot.tolerance));
    qsort(values, n, sizeof *values, ascending);
    free(pivot.a);
    free(pivot.u);
    free(pivot.scratch);
}

static void diagonalizes_any_order(void **state)
{
    const bj_kernels *kernels = under_test(state);
    bj_random random = {2};
    bj_team team = {0};
    for (size_t n = 1; n <= 50; n++) {
        double got[50], wanted[50];
        double *a = grade(&random, n, n % 2 ? 0 : 200, conditioned_matrix(&random, n, 1, false));
        bj_pivot_problem pivot = {
            n, n % 3 ? n : n / 3, .tolerance = DBL_EPSILON, .max_sweeps = 60, .team = &team,
        };
        run_solver(kernels, pivot, a, got);
        run_solver(&bj_plain_kernels, pivot, a, wanted);
        for (size_t k = 0; k < n; k++)
            assert_at_most(fabs(got[k] / wanted[k] - 1), 1e-13);
        pivot.max_sweeps = 1;
        run_solver(kernels, pivot, a, got);
        free(a);
    }
}

static void streams_agree(void **state)
{
    const bj_kernels *sets[2] = {under_test(state), &bj_plain_kernels};
    bj_random random = {3};
    double *source = noise_matrix(&random, 64);
    for (size_t n = 0; n < 40; n++) {
        double out[2][5][64] = {0};
        for (size_t k = 0; k < 2; k++) {
            sets[k]->four_columns_times(n, source, 64, source + 1000, out[k][0]);
            out[k][4][0] = sets[k]->eliminate(n, 0.3, source + 7, out[k][0]);
            out[k][4][1] = sets[k]->rescale(n, source, source + 99, 0.7, out[k][1]);
            out[k][4][2] = sets[k]->split(n, source, 0x1p-10, out[k][2], out[k][3]);
        }
        for (size_t part = 0; part < 5; part++)
            assert_close(64, out[0][part], out[1][part], 1e-13);
        for (size_t k = 0; k < n; k++)
            assert_true(out[0][2][k] + out[0][3][k] == source[k] &&
                        fmod(out[0][2][k], 0x1p-10) == 0 && fabs(out[0][3][k]) <= 0x1p-11);
    }
    free(source);
}

int main(void)
{
    const bj_kernels *sets[] = {bj_kernels_for(BJ_AVX2), bj_kernels_for(BJ_AVX512), &emulated};
    const char *names[] = {"avx2", "avx512", "eight emulated lanes"};
    int failures = 0;
    for (size_t k = 0; k < COUNT(names); k++) {
        const struct CMUnitTest tests[] = {
            cmocka_unit_test_prestate(multiplies_any_shape, (void *)sets[k]),
            cmocka_unit_test_prestate(diagonalizes_any_order, (void *)sets[k]),
            cmocka_unit_test_prestate(streams_agree, (void *)sets[k]),
        };
        failures += cmocka_run_group_tests_name(names[k], tests, NULL, NULL);
    }
    return failures;
}
