/* A table's centering and its Gram matrix against exact arithmetic. */
#include "exactly.h"
#include "families.h"
#include "matrix/product.h"
#include "pencil/gram.h"

enum {
    BITS = 2400
};

/* The line's scalars lie `step` apart, and are whole blocks of the embedding. */
static void center_line(const mp_matrix *t, mpfr_ptr first, size_t step, size_t count)
{
    mpfr_set_zero(t->s, 1);
    for (size_t k = 0; k < count; k++)
        mpfr_add(t->s, t->s, first + k * step, NEAREST);
    mpfr_div_d(t->s, t->s, (double)count, NEAREST);
    for (size_t k = 0; k < count; k++)
        mpfr_sub(first + k * step, first + k * step, t->s, NEAREST);
}

/* Over its scales. */
static mp_matrix exact_table(const bj_table *table)
{
    mp_matrix t = exactly(table->given, table->rows > 100 ? 256 : BITS);
    for (size_t r = 0; table->centering == BJ_CENTER_COLUMNS && r < BJ_PARTS; r++)
        for (size_t c = 0; c < t.columns; c++)
            center_line(&t, mp_at(&t, r, c), BJ_PARTS * t.columns, table->rows);
    for (size_t c = 0; table->centering == BJ_CENTER_ROWS && c < BJ_PARTS; c++)
        for (size_t r = 0; r < t.rows; r++)
            center_line(&t, mp_at(&t, r, c), BJ_PARTS, table->columns);
    for (size_t c = 0; c < table->columns; c++)
        shift_line(&t, false, c, -ilogbl(table->scales[c]));
    return t;
}

static void check_gram(const bj_table *table, const mp_matrix *t, bj_team *team)
{
    size_t n = table->columns;
    MP gram = mp_inner_products(t, t);
    BJ_OWNED(bj_matrix) high = zeros(n, n);
    BJ_OWNED(bj_matrix) low = zeros(n, n);
    for (uint8_t slices = 1; slices <= BJ_MAX_SLICES; slices++) {
        double bound = 0;
        assert_int_equal(bj_gram_form(table, slices, team, high, low, &bound), BJ_OK);
        MP error = exactly(high, t->bits);
        add_matrix(&error, low);
        subtract(&error, &gram);
        for (size_t k = 0; k < n * n; k++)
            assert_at_most(distance_at(&error, k % n, k / n, 0, 1),
                           bound + BJ_TWOFOLD_ERROR * bj_abs(high.data[k]));
    }
}

static void check_table(bj_matrix given)
{
    bj_team team = team_of(1);
    for (bj_centering centering = BJ_UNCENTERED; centering <= BJ_CENTER_ROWS; centering++) {
        BJ_OWNED(bj_table) table = {0};
        assert_int_equal(bj_table_make(given, false, centering, &team, &table), BJ_OK);
        MP t = exact_table(&table);
        MP error = exactly(table.high, t.bits);
        add_matrix(&error, table.low);
        subtract(&error, &t);
        for (size_t c = 0; c < table.columns; c++) {
            bj_wide length = 0;
            for (size_t r = 0; r < table.rows; r++)
                length = hypotl(length, distance_at(&error, r, c, 0, 1));
            assert_at_most(length, table.error);
            assert_at_most(bj_sum_of_squares(table.rows, bj_column(table.high, c)), 1);
        }
        check_gram(&table, &t, &team);
    }
}

TEST(small_tables_of_any_range)
{
    const char *const names[] = {"svd-centered", "svd-extreme", "svd-graded-both"};
    for (uint64_t seed = 0; seed < 240; seed++) {
        draft d = draw_sample(family_named(names[seed % 3]), seed, 1 + seed % 4, BJ_PARTS == 2);
        BJ_OWNED(bj_matrix) given = zeros(bj_max(d.s.rows, d.s.columns), d.n);
        for (size_t k = 0; k < given.rows * d.n; k++) {
            double complex z = d.s.a[d.s.rows > d.n ? k % given.rows * d.n + k / given.rows : k];
            given.data[k] = bj_scalar_of(creal(z), cimag(z));
        }
        check_table(given);
        sample_free(&d.s);
    }
}

/* Each part is centered by itself, so what is left may be far below the column's peak. */
TEST(a_constant_part_that_dwarfs_the_other)
{
    bj_random random = {1};
    for (int exponent = 0; exponent <= 1000; exponent += 50) {
        BJ_OWNED(bj_matrix) given = noise(&random, 5, 2);
        for (size_t k = 0; k < 10; k++)
            given.data[k] = bj_scalar_of(ldexp(3, exponent), ldexp(bj_real(given.data[k]), -1000));
        check_table(given);
    }
}

TEST(a_tall_table_in_slabs)
{
    bj_random random = {2};
    BJ_OWNED(bj_matrix) given = noise(&random, 5000, 3);
    for (size_t k = 0; k < 5000; k++)
        given.data[k] += 1e9;
    check_table(given);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_tables_of_any_range),
        cmocka_unit_test(a_constant_part_that_dwarfs_the_other),
        cmocka_unit_test(a_tall_table_in_slabs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
