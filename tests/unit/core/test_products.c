/* The sliced product against exact arithmetic. */
#include "exactly.h"
#include "kernel/kernels.h"
#include "matrix/product.h"

enum {
    BITS = 400
};

typedef enum {
    NOISE,
    ALIGNED,  /* Nothing cancels, so the sums are as large as they can be. */
    HALFWAY,  /* Aligned, and each slice leaves about the largest rest. */
    LOPSIDED, /* The entries' sizes differ widely. */
    PATTERNS
} pattern;

/* Its columns are as long as is allowed. */
static bj_matrix draw_factor(bj_random *random, size_t depth, size_t columns, pattern kind)
{
    bj_matrix a = noise(random, depth, columns);
    for (size_t c = 0; c < columns; c++) {
        double *x = (double *)bj_column(a, c);
        size_t parts = depth * BJ_PARTS;
        for (size_t k = 0; kind != NOISE && k < parts; k++)
            x[k] = kind == LOPSIDED ? ldexp(x[k], -(int)draw_size(random, 0, 70)) : 1 + x[k] / 64;
        bj_scale_vector(depth, bj_column(a, c),
                        1 / sqrtl(bj_sum_of_squares(depth, bj_column(a, c))));
        double grid = ldexp(1, -25 - (int)(c % 2));
        for (size_t k = 0; kind == HALFWAY && k < parts; k++)
            x[k] = grid * (floor(x[k] / grid) - 1 + draw_uniform(random, 0.49, 0.5));
    }
    return a;
}

static void check_product(bj_random *random, size_t rows, size_t depth, size_t columns,
                          pattern kind)
{
    const bj_instruction_set sets[] = {BJ_PLAIN_C, BJ_AVX2, BJ_AVX512};
    bj_team team = team_of(2);
    BJ_OWNED(bj_matrix) left = draw_factor(random, depth, rows, kind);
    BJ_OWNED(bj_matrix) right = draw_factor(random, depth, columns, kind);
    MP exact_left = exactly(left, BITS);
    MP exact_right = exactly(right, BITS);
    MP exact = mp_inner_products(&exact_left, &exact_right);
    BJ_OWNED(bj_matrix) identity = signature(rows, rows);
    BJ_OWNED(bj_matrix) adjoint = product_of(identity, BJ_AS_IS, left, BJ_ADJOINT);
    BJ_SCOPED uint8_t *slices = bj_allocate(columns, 1);
    for (size_t turn = 0; turn < COUNT(sets) * BJ_MAX_SLICES; turn++) {
        if (!(team.kernels = bj_kernels_for(sets[turn / BJ_MAX_SLICES])))
            continue;
        BJ_OWNED(bj_matrix) high = zeros(rows, columns);
        BJ_OWNED(bj_matrix) low = zeros(rows, columns);
        for (size_t c = 0; c < columns; c++)
            slices[c] = (uint8_t)(1 + (turn + c / 280) % BJ_MAX_SLICES);
        bool as_is = draw_size(random, 0, 1);
        bj_product product = {as_is ? adjoint : left, as_is ? BJ_AS_IS : BJ_ADJOINT,
                              .right = right,         .slices = slices,
                              .high = high,           low};
        assert_int_equal(bj_product_add(&product, &team), BJ_OK);
        MP error = exactly(high, BITS);
        add_matrix(&error, low);
        subtract(&error, &exact);
        for (size_t c = 0; c < columns; c++)
            for (size_t r = 0; r < rows; r++)
                assert_at_most(distance_at(&error, r, c, 0, 1),
                               bj_product_error(depth, slices[c]) +
                                   BJ_TWOFOLD_ERROR * bj_abs(*bj_at(high, r, c)));
    }
}

TEST(every_entry_is_within_its_bound)
{
    bj_random random = {1};
    const size_t depths[] = {1, 2, 3, 4, 5, 8, 16, 17, 32, 64, 255, 256, 257, 512, 1024, 4096};
    for (pattern kind = 0; kind < PATTERNS; kind++) {
        for (size_t k = 0; k < COUNT(depths); k++)
            check_product(&random, 3, depths[k], 4, kind);
        check_product(&random, 260, 5, 2, kind);
        check_product(&random, 2, 5, 300, kind);
        check_product(&random, 19, 270, 7, kind);
    }
}

TEST(it_scales_and_adds_and_skips)
{
    bj_random random = {2};
    bj_team team = team_of(1);
    BJ_OWNED(bj_matrix) left = draw_factor(&random, 3, 3, NOISE);
    BJ_OWNED(bj_matrix) right = draw_factor(&random, 3, 3, NOISE);
    BJ_OWNED(bj_matrix) high = noise(&random, 3, 3);
    BJ_OWNED(bj_matrix) low = zeros(3, 3);
    MP exact_left = exactly(left, BITS);
    MP exact_right = exactly(right, BITS);
    MP before = exactly(high, BITS);
    MP gain = mp_inner_products(&exact_left, &exact_right);
    const double rows[] = {0x1p-400, 1, 0x1p300}, columns[] = {0x1p200, 0x1p-500, 2};
    const double factors[] = {0x1p-30, 1, 8};
    const uint8_t slices[] = {2, 0, 4};
    for (size_t k = 0; k < 9; k++)
        left.data[k] /= rows[k % 3] * columns[k / 3];
    bj_product product = {left,    BJ_ADJOINT, rows,  columns, right,
                          factors, slices,     false, high,    low};
    assert_int_equal(bj_product_add(&product, &team), BJ_OK);

    MP after = exactly(high, BITS);
    add_matrix(&after, low);
    subtract(&after, &before);
    for (size_t r = 0; r < 3; r++)
        assert_at_most(distance_at(&after, r, 1, 0, 1), 0);
    for (size_t c = 0; c < 3; c++)
        shift_line(&gain, false, c, ilogb(factors[c]));
    subtract(&after, &gain);
    for (size_t c = 0; c < 3; c += 2)
        for (size_t r = 0; r < 3; r++)
            assert_at_most(distance_at(&after, r, c, 0, 1),
                           factors[c] * bj_product_error(3, slices[c]) +
                               BJ_TWOFOLD_ERROR * (3 + factors[c]));
}

TEST(the_lower_triangle_is_as_good_alone)
{
    bj_random random = {3};
    bj_team team = team_of(2);
    size_t n = 400;
    uint8_t slices[400];
    memset(slices, 2, n);
    BJ_OWNED(bj_matrix) x = draw_factor(&random, 6, n, NOISE);
    BJ_OWNED(bj_matrix) parts = zeros(n, 4 * n);
    for (size_t lower = 0; lower < 2; lower++) {
        bj_product product = {x,
                              BJ_ADJOINT,
                              .right = x,
                              .slices = slices,
                              lower,
                              bj_columns(parts, 2 * lower * n, n),
                              bj_columns(parts, (2 * lower + 1) * n, n)};
        assert_int_equal(bj_product_add(&product, &team), BJ_OK);
    }
    for (size_t c = 0; c < n; c++)
        for (size_t r = c; r < n; r++)
            assert_at_most(bj_abs((*bj_at(parts, r, c) - *bj_at(parts, r, 2 * n + c)) +
                                  (*bj_at(parts, r, n + c) - *bj_at(parts, r, 3 * n + c))),
                           2 * bj_product_error(6, 2));
}

TEST(it_takes_the_fewest_slices_that_will_do)
{
    for (uint8_t slices = 1; slices < BJ_MAX_SLICES; slices++) {
        assert_int_equal(bj_slices_for(1000, bj_product_error(1000, slices)), slices);
        assert_int_equal(bj_slices_for(1000, 0.99 * bj_product_error(1000, slices)), slices + 1);
    }
    assert_int_equal(bj_slices_for(1000, 0), BJ_MAX_SLICES);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_entry_is_within_its_bound),
        cmocka_unit_test(it_scales_and_adds_and_skips),
        cmocka_unit_test(the_lower_triangle_is_as_good_alone),
        cmocka_unit_test(it_takes_the_fewest_slices_that_will_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
