/* One annihilator, against its definition and against the paper's theorem on its structure. */
#include <string.h>

#include <blockjacobi/operators.h>

#include "samples.h"

enum {
    BLOCKS = 5,
    N = 11,
    K = 47,
    MAX_PIVOT = 6
};
static const size_t partition[BLOCKS] = {2, 3, 1, 3, 2};
static const size_t start[BLOCKS] = {0, 2, 5, 6, 9};

typedef struct {
    bj_pair pair;
    size_t order;
    double u[MAX_PIVOT * MAX_PIVOT];
} step;

static step random_step(uint32_t i, uint32_t j)
{
    step s = {.pair = {i, j}, .order = partition[i] + partition[j]};
    bj_sequence single = {2, 1, &(bj_pair){0, 1}};
    size_t orders[] = {partition[i], partition[j]};
    assert_int_equal(bj_transformations_draw(orders, &single, random_below(1000), s.u, NULL),
                     BJ_OK);
    return s;
}

static void for_every_pair(void (*check)(const step *))
{
    for (uint32_t j = 1; j < BLOCKS; j++) {
        for (uint32_t i = 0; i < j; i++) {
            step s = random_step(i, j);
            check(&s);
        }
    }
}

/* columns[c] is column c of the annihilator. */
static void columns_of(const step *s, double columns[K][K])
{
    memset(columns, 0, sizeof(double[K][K]));
    for (size_t c = 0; c < K; c++) {
        columns[c][c] = 1;
        assert_int_equal(bj_annihilate(partition, BLOCKS, s->pair, s->u, columns[c], NULL), BJ_OK);
    }
}

static void vec_goes_by_block_columns_and_back(void **state)
{
    (void)state;
    const size_t orders[] = {2, 1, 2};
    const double a[] = {0, 0, 1, 3, 5, 0, 0, 2, 4, 6, 1, 2, 0, 7, 8, 3, 4, 7, 0, 0, 5, 6, 8, 0, 0};
    const double wanted[] = {1, 2, 3, 4, 5, 6, 7, 8};
    double vec[8];
    double back[25];
    assert_int_equal(bj_vec_length(orders, 3), 8);
    assert_int_equal(bj_vec_length(partition, BLOCKS), K);
    bj_vec(orders, 3, a, vec);
    assert_memory_equal(vec, wanted, sizeof vec);
    bj_vec_inverse(orders, 3, vec, back);
    assert_memory_equal(back, a, sizeof back);
}

static size_t matrix_index(const step *s, size_t k)
{
    size_t n_i = partition[s->pair.i];
    return k < n_i ? start[s->pair.i] + k : start[s->pair.j] + k - n_i;
}

static void check_definition(const step *s)
{
    double u[N][N] = {{0}};
    for (size_t k = 0; k < N; k++)
        u[k][k] = 1;
    for (size_t k = 0; k < s->order * s->order; k++)
        u[matrix_index(s, k / s->order)][matrix_index(s, k % s->order)] = s->u[k];

    double vec[K];
    double a[N * N];
    double next[N * N] = {0};
    for (size_t k = 0; k < K; k++)
        vec[k] = random_real();
    bj_vec_inverse(partition, BLOCKS, vec, a);
    for (size_t to = 0; to < COUNT(next); to++)
        for (size_t from = 0; from < COUNT(a); from++)
            next[to] += u[from / N][to / N] * a[from] * u[from % N][to % N];
    for (size_t k = 0; k < s->order * s->order; k++)
        next[matrix_index(s, k / s->order) * N + matrix_index(s, k % s->order)] = 0;

    double wanted[K];
    bj_vec(partition, BLOCKS, next, wanted);
    assert_int_equal(bj_annihilate(partition, BLOCKS, s->pair, s->u, vec, NULL), BJ_OK);
    for (size_t k = 0; k < K; k++)
        assert_close(vec[k], wanted[k], 1e-14);
}

static void an_annihilator_is_a_step_without_its_pivot(void **state)
{
    (void)state;
    for_every_pair(check_definition);
}

/* Where the block that joins `a` and `b` starts in the vec. */
static size_t vec_start(size_t a, size_t b)
{
    size_t j = a < b ? b : a;
    return bj_vec_length(partition, j) + start[a + b - j] * partition[j];
}

/* Writes U_pq' (x) I where both blocks lie in block row r, and I (x) U_pq' where both lie in block
 * column r. Between the two, this indexing is the paper's perfect shuffle S. */
static void put_kronecker(const step *s, size_t r, size_t p, size_t q, double columns[K][K])
{
    size_t top = p == s->pair.i ? 0 : partition[s->pair.i];
    size_t left = q == s->pair.i ? 0 : partition[s->pair.i];
    for (size_t x = 0; x < partition[p]; x++) {
        for (size_t y = 0; y < partition[q]; y++) {
            for (size_t e = 0; e < partition[r]; e++) {
                size_t from = r < p ? x * partition[r] + e : e * partition[p] + x;
                size_t to = r < q ? y * partition[r] + e : e * partition[q] + y;
                columns[vec_start(r, p) + from][vec_start(r, q) + to] =
                    s->u[(top + x) * s->order + left + y];
            }
        }
    }
}

static void check_structure(const step *s)
{
    size_t i = s->pair.i;
    size_t j = s->pair.j;
    double wanted[K][K] = {{0}};
    for (size_t k = 0; k < K; k++)
        wanted[k][k] = k < vec_start(i, j) || k >= vec_start(i, j) + partition[i] * partition[j];
    for (size_t r = 0; r < BLOCKS; r++)
        for (size_t corner = 0; corner < 4 && r != i && r != j; corner++)
            put_kronecker(s, r, corner / 2 ? j : i, corner % 2 ? j : i, wanted);

    double columns[K][K];
    columns_of(s, columns);
    for (size_t c = 0; c < K; c++)
        for (size_t k = 0; k < K; k++)
            assert_close(columns[c][k], wanted[c][k], 0);
    double norm = 0;
    double radius = 0;
    assert_int_equal(bj_operator_measure(K, (double *)columns, &norm, &radius, NULL), BJ_OK);
    assert_close(norm, 1, 1e-14);
}

static void an_annihilator_has_the_kronecker_structure(void **state)
{
    (void)state;
    for_every_pair(check_structure);
}

static void check_transpose(const step *s)
{
    step transposed = *s;
    for (size_t k = 0; k < s->order * s->order; k++)
        transposed.u[k] = s->u[k % s->order * s->order + k / s->order];
    double columns[K][K];
    double rows[K][K];
    columns_of(s, columns);
    columns_of(&transposed, rows);
    for (size_t c = 0; c < K; c++)
        for (size_t k = 0; k < K; k++)
            assert_close(columns[c][k], rows[k][c], 0);
}

static void annihilators_are_closed_under_transposition(void **state)
{
    (void)state;
    for_every_pair(check_transpose);
}

static void bad_steps_are_refused_and_change_nothing(void **state)
{
    (void)state;
    step s = random_step(0, 1);
    double vec[K] = {1};
    bj_error error;
    assert_int_equal(bj_annihilate(partition, BLOCKS, (bj_pair){1, 0}, s.u, vec, NULL),
                     BJ_INVALID_ARGUMENT);
    assert_int_equal(bj_annihilate(partition, BLOCKS, (bj_pair){0, BLOCKS}, s.u, vec, NULL),
                     BJ_INVALID_ARGUMENT);
    s.u[7] += 1e-3;
    assert_int_equal(bj_annihilate(partition, BLOCKS, s.pair, s.u, vec, &error),
                     BJ_INVALID_ARGUMENT);
    assert_non_null(strstr(error.detail, "not orthogonal"));
    assert_close(vec[0], 1, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vec_goes_by_block_columns_and_back),
        cmocka_unit_test(an_annihilator_is_a_step_without_its_pivot),
        cmocka_unit_test(an_annihilator_has_the_kronecker_structure),
        cmocka_unit_test(annihilators_are_closed_under_transposition),
        cmocka_unit_test(bad_steps_are_refused_and_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
