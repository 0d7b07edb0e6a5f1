/* Ranks modulo a prime against ranks that are known. */
#include "drafts.h"
#include "exact/modular.h"
#include "scalars.h"

/* By columns. Its factors are trapezoids with ones on their diagonals, in scrambled order. */
static double complex *with_rank(draft *d, size_t rows, size_t columns, size_t rank)
{
    double complex *a = zero_entries(rows * columns), *x = zero_entries(rows);
    size_t first_row = draw_size(&d->random, 0, rows), first = draw_size(&d->random, 0, columns);
    for (size_t k = 0; k < rank; k++) {
        for (size_t r = k; r < rows; r++)
            x[r] = r == k ? 1 : draw_entry(d, true);
        for (size_t c = k; c < columns; c++) {
            double complex weight = c == k ? 1 : draw_entry(d, true);
            for (size_t r = k; r < rows; r++)
                a[(first + c) % columns * rows + (first_row + r) % rows] += weight * x[r];
        }
    }
    free(x);
    return a;
}

static bj_summand summand_of(const double complex *a, size_t rows, size_t columns)
{
    return (bj_summand){(const double *)a, 2, rows, columns, rows, .factor = 1};
}

static size_t rank_of(bj_exact_sum sum)
{
    bj_team team = team_of(2);
    size_t rank = SIZE_MAX;
    assert_int_equal(bj_modular_rank(&sum, &team, &rank), BJ_OK);
    return rank;
}

TEST(any_shape_and_any_grading)
{
    draft d = {.random = {1}};
    for (size_t trial = 0; trial < 200; trial++) {
        size_t most = trial % 8 ? 8 : 220;
        size_t rows = draw_size(&d.random, 1, most), columns = draw_size(&d.random, 1, most);
        size_t rank = draw_size(&d.random, 0, bj_min(rows, columns));
        d.s.is_complex = coin(&d);
        double complex *a = with_rank(&d, rows, columns, rank);
        double *real = calloc(rows * columns, sizeof *real);
        for (size_t k = 0; k < rows * columns; k++) {
            a[k] = entry_times_power(a[k],
                                     (int)(k % rows * 331 % 1000 + k / rows * 677 % 1070) - 1074);
            real[k] = creal(a[k]);
        }
        bj_summand s = summand_of(a, rows, columns);
        if (!d.s.is_complex)
            s.entries = real, s.parts = 1;
        assert_int_equal(rank_of((bj_exact_sum){rows, columns, 1, .summands = {s}}), rank);
        free(a);
        free(real);
    }
}

TEST(the_last_bit_counts)
{
    double complex a[] = {3, 6, 0.1, 0.2};
    bj_exact_sum sum = {2, 2, 1, .summands = {summand_of(a, 2, 2)}};
    assert_int_equal(rank_of(sum), 1);
    a[3] = nextafter(0.2, 1);
    assert_int_equal(rank_of(sum), 2);
    a[3] = 0.2 + I * 0x1p-1074;
    assert_int_equal(rank_of(sum), 2);
}

TEST(sums_and_stacks)
{
    draft d = {{2}, .s.is_complex = true};
    double complex *a = with_rank(&d, 9, 9, 4), *b = with_rank(&d, 9, 9, 9), *c = zero_entries(81);
    for (size_t k = 0; k < 81; k++)
        c[k] = a[k] + 3 * b[k];
    bj_exact_sum sum = {9, 9, 2, .summands = {summand_of(c, 9, 9), summand_of(b, 9, 9)}};
    sum.summands[0].exponent = -3000;
    sum.summands[1].factor = -0.75;
    sum.summands[1].exponent = -2998;
    assert_int_equal(rank_of(sum), 4);
    sum.summands[1].exponent++;
    assert_int_equal(rank_of(sum), 9);

    const double complex top[] = {1, 0, 1, 2, 0, 2}, bottom[] = {1, 3};
    bj_exact_sum stack = {4, 2, 2, .summands = {summand_of(top, 3, 2), summand_of(bottom, 1, 2)}};
    stack.summands[1].row = 3;
    assert_int_equal(rank_of(stack), 2);
    stack.summands[1].entries = (const double *)(const double complex[]){5, 10};
    assert_int_equal(rank_of(stack), 1);
    free(a);
    free(b);
    free(c);
}

TEST(centering_removes_only_its_own_means)
{
    draft d = {.random = {3}};
    for (size_t by_rows = 0; by_rows < 2; by_rows++) {
        double complex *a = with_rank(&d, 60, 60, 7);
        for (size_t k = 0; k < 3600; k++)
            a[k] += sqrt((double)(by_rows ? k / 60 : k % 60)) + 0x1p20 - 0x1p20;
        bj_exact_sum sum = {60, 60, 1, {summand_of(a, 60, 60)}, by_rows, !by_rows};
        assert_int_equal(rank_of(sum), 7);
        sum.centers_rows = !by_rows, sum.centers_columns = by_rows;
        assert_int_equal(rank_of(sum), 8);
        free(a);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_shape_and_any_grading),
        cmocka_unit_test(the_last_bit_counts),
        cmocka_unit_test(sums_and_stacks),
        cmocka_unit_test(centering_removes_only_its_own_means),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
