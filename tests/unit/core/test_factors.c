/* The factorizations and the starting basis, for either scalar. */
#include "basis/complete.h"
#include "basis/eigenbasis.h"
#include "basis/reflectors.h"
#include "factor/bunch_parlett.h"
#include "factor/cholesky.h"
#include "scalars.h"

static const size_t orders[] = {1, 2, 3, 7, 33, 70, 131, 301};

static void assert_factors(const bj_factor *factor, bj_matrix a, bj_team *team)
{
    BJ_OWNED(bj_matrix) g = copy_of(factor->g);
    assert_int_equal(bj_scatter_rows(factor->rows, g, team), BJ_OK);
    bj_scale_vector(g.rows * g.columns, g.data, 1 / sqrtl(factor->scale));
    BJ_OWNED(bj_matrix) signed_g = copy_of(g);
    for (size_t c = 0; c < g.columns; c++)
        bj_scale_vector(g.rows, bj_column(signed_g, c), factor->negative[c] ? -1 : 1);
    BJ_OWNED(bj_matrix) again = product_of(signed_g, BJ_AS_IS, g, BJ_ADJOINT);
    BJ_OWNED(bj_matrix) sizes = product_of(g, BJ_AS_IS, g, BJ_ADJOINT);
    assert_relatively_close(again, a, sizes, 1e-14);
}

TEST(factors_multiply_up_to_the_matrix)
{
    bj_random random = {1};
    for (size_t draw = 0; draw < 4 * COUNT(orders); draw++) {
        size_t n = orders[draw / 4];
        bool definite = draw % 2;
        BJ_OWNED(bj_matrix) a = hermitian(&random, n, definite ? 2.5 : 0, draw & 2 ? 60 : 0);
        bj_factor factors[2] = {0};
        for (int k = 0; k < 2; k++) {
            bj_team team = team_of(1 + 2 * k);
            assert_int_equal(bj_factor_make(n, &factors[k]), BJ_OK);
            bj_factor_load(&factors[k], a, &team);
            assert_int_equal(definite ? bj_cholesky(&factors[k], true, &team)
                                      : bj_bunch_parlett(&factors[k], &team),
                             BJ_OK);
            assert_int_equal(factors[k].rank, n);
            assert_factors(&factors[k], a, &team);
        }
        assert_same_bits(factors[0].g, factors[1].g);
        bj_factor_free(&factors[0]);
        bj_factor_free(&factors[1]);
    }
}

TEST(reflectors_undo_their_factorization)
{
    bj_random random = {2};
    bj_team team = team_of(2);
    for (size_t k = 0; k < COUNT(orders); k++) {
        size_t n = orders[k];
        BJ_OWNED(bj_matrix) a = noise(&random, n + 5 * k, n);
        BJ_OWNED(bj_matrix) v = copy_of(a);
        BJ_OWNED(bj_matrix) tau = zeros(n, 1);
        BJ_OWNED(bj_matrix) r = zeros(a.rows, n);
        bj_reflectors q = {v, tau.data};
        assert_int_equal(bj_factor_qr(&q, &team), BJ_OK);
        for (size_t c = 0; c < n; c++)
            bj_copy(bj_window(v, 0, c, c + 1, 1), bj_window(r, 0, c, c + 1, 1));
        assert_int_equal(bj_reflect(&q, BJ_AS_IS, r, &team), BJ_OK);
        assert_close(r, a, 1e-13);
    }
}

static void assert_finds_eigenbasis(bj_matrix a)
{
    size_t n = a.rows;
    bj_matrix x[2] = {zeros(n, n), zeros(n, n)};
    BJ_SCOPED bj_wide *values = bj_allocate(n, sizeof *values);
    for (int k = 0; k < 2; k++) {
        bj_team team = team_of(1 + 2 * k);
        assert_int_equal(bj_eigenbasis(a, values, x[k], &team), BJ_OK);
    }
    assert_same_bits(x[0], x[1]);
    assert_eigenpairs(a, values, x[0], 3e-14);

    bj_team team = team_of(2);
    for (size_t c = 0; c < n; c++)
        values[c] = c % 3;
    assert_int_equal(bj_complete_basis(values, x[0], &team), BJ_OK);
    assert_orthonormal(x[0], 3e-14);
    bj_matrix_free(&x[0]);
    bj_matrix_free(&x[1]);
}

TEST(the_starting_basis_diagonalizes)
{
    bj_random random = {3};
    for (size_t draw = 0; draw < 2 * COUNT(orders); draw++) {
        BJ_OWNED(bj_matrix) a = hermitian(&random, orders[draw / 2], 0, draw % 2 ? 300 : 0);
        assert_finds_eigenbasis(a);
    }
}

TEST(the_starting_basis_keeps_a_grading)
{
    bj_random random = {4};
    bj_team team = team_of(2);
    for (size_t draw = 0; draw < 2 * COUNT(orders); draw++) {
        size_t n = orders[draw / 2];
        BJ_OWNED(bj_matrix) a = hermitian(&random, n, draw % 2 ? 2.5 : 0, n > 30 ? 75 : 20);
        BJ_OWNED(bj_matrix) x = zeros(n, n);
        BJ_SCOPED bj_wide *values = bj_allocate(n, sizeof *values);
        assert_int_equal(bj_eigenbasis(a, values, x, &team), BJ_OK);
        BJ_OWNED(bj_matrix) got = congruent(a, x);
        BJ_OWNED(bj_matrix) wanted = zeros(n, n);
        for (size_t k = 0; k < n; k++)
            *bj_at(wanted, k, k) = (double)values[k];
        assert_relatively_close(got, wanted, wanted, 1e-9);
    }
}

/* Wilkinson's matrices, glued by entries of any size, have clusters of every tightness. */
TEST(the_starting_basis_separates_clusters)
{
    static const double glues[] = {0, 1e-15, 1e-8, 0.1};
    for (size_t g = 0; g < COUNT(glues); g++) {
        BJ_OWNED(bj_matrix) a = zeros(294, 294);
        for (size_t k = 0; k < a.rows; k++) {
            *bj_at(a, k, k) = fabs((double)(k % 21) - 10) / 10;
            if (k > 0)
                *bj_at(a, k, k - 1) = *bj_at(a, k - 1, k) = k % 21 ? 0.1 : glues[g];
        }
        assert_finds_eigenbasis(a);
    }
}

/* Entries of any size down to underflow, around a diagonal of ties, near ties or zeros. */
TEST(the_starting_basis_takes_any_tridiagonal_matrix)
{
    bj_random random = {5};
    for (size_t draw = 0; draw < 120; draw++) {
        size_t n = draw_size(&random, 17, 80);
        double decades = pow(10, draw_uniform(&random, 0, 2.5));
        BJ_OWNED(bj_matrix) a = zeros(n, n);
        for (size_t k = 0; k < n; k++) {
            double small = pow(10, -draw_uniform(&random, 0, decades));
            double diagonals[] = {0, (double)(k % 3) / 2, 1 + small, small};
            *bj_at(a, k, k) = diagonals[draw % 4];
            if (k > 0)
                *bj_at(a, k, k - 1) = *bj_at(a, k - 1, k) =
                    (k % 2 ? 1 : -1) * pow(10, -draw_uniform(&random, 0, decades));
        }
        assert_finds_eigenbasis(a);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(factors_multiply_up_to_the_matrix),
        cmocka_unit_test(reflectors_undo_their_factorization),
        cmocka_unit_test(the_starting_basis_diagonalizes),
        cmocka_unit_test(the_starting_basis_keeps_a_grading),
        cmocka_unit_test(the_starting_basis_separates_clusters),
        cmocka_unit_test(the_starting_basis_takes_any_tridiagonal_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
