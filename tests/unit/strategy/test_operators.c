/* The operators of whole sweeps, against the paper's lemmas and theorems. */
#include <math.h>
#include <string.h>

#include <cblas.h>
#include <lapacke.h>

#include <blockjacobi/classes.h>
#include <blockjacobi/contraction.h>
#include <blockjacobi/operators.h>

#include "samples.h"

enum {
    BLOCKS = 5,
    K = 31,
    MAX_ENTRIES = 15 * 25
};
static const size_t partition[BLOCKS] = {2, 1, 3, 1, 2};

typedef struct {
    double u[MAX_ENTRIES];
    double matrix[K * K];
    double norm, radius;
} sweep;

static void form(const size_t *orders, const bj_sequence *sequence, sweep *s)
{
    size_t order = bj_vec_length(orders, sequence->blocks);
    assert_true(order <= K && bj_transformations_size(orders, sequence) <= MAX_ENTRIES);
    assert_int_equal(bj_operator_form(orders, sequence, s->u, s->matrix, NULL), BJ_OK);
    assert_int_equal(bj_operator_measure(order, s->matrix, &s->norm, &s->radius, NULL), BJ_OK);
}

static sweep random_sweep(const size_t *orders, const bj_sequence *sequence)
{
    sweep s;
    assert_int_equal(bj_transformations_draw(orders, sequence, random_below(1000000), s.u, NULL),
                     BJ_OK);
    form(orders, sequence, &s);
    return s;
}

static const double *transformation(const bj_sequence *sequence, const sweep *s, size_t step)
{
    bj_sequence before = {sequence->blocks, step, sequence->pairs};
    return s->u + bj_transformations_size(partition, &before);
}

static size_t pivot_order(bj_pair pair)
{
    return partition[pair.i] + partition[pair.j];
}

/* The operator of `b` from the annihilators that `a` has. */
static sweep with_same_annihilators(const bj_sequence *a, const sweep *of_a, const bj_sequence *b)
{
    bj_comparison found;
    assert_int_equal(bj_compare(a, b, &found, NULL), BJ_OK);
    assert_true(found.weak_equivalent);
    sweep of_b;
    double *u = of_b.u;
    for (size_t step = 0; step < b->length; step++) {
        size_t size = pivot_order(b->pairs[step]) * pivot_order(b->pairs[step]);
        memcpy(u, transformation(a, of_a, found.steps[step]), size * sizeof *u);
        u += size;
    }
    bj_comparison_free(&found);
    form(partition, b, &of_b);
    return of_b;
}

static void an_operator_applies_its_annihilators_in_turn(void **state)
{
    (void)state;
    bj_sequence sequence = named(BJ_QUASI_CYCLIC, BLOCKS);
    sweep s = random_sweep(partition, &sequence);
    double vec[K];
    double product[K];
    for (size_t k = 0; k < K; k++)
        vec[k] = random_real();
    cblas_dgemv(CblasRowMajor, CblasNoTrans, K, K, 1, s.matrix, K, vec, 1, 0, product, 1);
    for (size_t step = 0; step < sequence.length; step++)
        assert_int_equal(bj_annihilate(partition, BLOCKS, sequence.pairs[step],
                                       transformation(&sequence, &s, step), vec, NULL),
                         BJ_OK);
    for (size_t k = 0; k < K; k++)
        assert_close(product[k], vec[k], 1e-14);
    bj_sequence_free(&sequence);
}

static void equivalent_orderings_have_equal_operators(void **state)
{
    (void)state;
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++) {
        bj_sequence a = named(name, BLOCKS);
        bj_sequence b = transformed(&a, (bj_strategy){0});
        transpose_randomly(&b);
        sweep of_a = random_sweep(partition, &a);
        sweep of_b = with_same_annihilators(&a, &of_a, &b);
        for (size_t k = 0; k < COUNT(of_a.matrix); k++)
            assert_close(of_b.matrix[k], of_a.matrix[k], 1e-14);
        bj_sequence_free(&a);
        bj_sequence_free(&b);
    }
}

static void weak_equivalent_orderings_have_equal_spectral_radii(void **state)
{
    (void)state;
    double norms_differ_by = 0;
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++) {
        bj_sequence a = named(name, BLOCKS);
        bj_sequence b = weakly_disguised(&a);
        sweep of_a = random_sweep(partition, &a);
        sweep of_b = with_same_annihilators(&a, &of_a, &b);
        assert_true(of_a.radius > 0.05);
        assert_close(of_b.radius, of_a.radius, 1e-10);
        norms_differ_by = fmax(norms_differ_by, fabs(of_a.norm - of_b.norm));
        bj_sequence_free(&a);
        bj_sequence_free(&b);
    }
    assert_true(norms_differ_by > 1e-3);
}

static void drawn_transformations_are_ubc(void **state)
{
    (void)state;
    bj_sequence sequence = named(BJ_ROW_CYCLIC, BLOCKS);
    for (size_t trial = 0; trial < 50; trial++) {
        sweep s = random_sweep(partition, &sequence);
        for (size_t step = 0; step < sequence.length; step++) {
            bj_pair pair = sequence.pairs[step];
            int n_i = (int)partition[pair.i];
            double corner[9];
            double cosines[3];
            LAPACKE_dlacpy(LAPACK_COL_MAJOR, 'A', n_i, n_i, transformation(&sequence, &s, step),
                           (int)pivot_order(pair), corner, n_i);
            LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', n_i, n_i, corner, n_i, cosines, NULL, 1, NULL, 1);
            assert_true(log2(cosines[n_i - 1]) >=
                        bj_log2_gamma(partition[pair.i], partition[pair.j]));
        }
    }
    bj_sequence_free(&sequence);
}

/* Returns the norm of the product over the d + 1 sweeps that the witness asks for. */
static double check_norm_bound(const size_t *orders, const bj_sequence *sequence)
{
    bj_classification found;
    bj_witness witness;
    bj_contraction bound;
    assert_int_equal(bj_classify(sequence, &found, &witness, NULL), BJ_OK);
    assert_int_equal(
        bj_contraction_bound(orders, sequence->blocks, witness.permutation, 1, &bound, NULL),
        BJ_OK);
    int order = (int)bj_vec_length(orders, sequence->blocks);
    sweep product = random_sweep(orders, sequence);
    for (size_t more = 0; more < witness.chain.shifts; more++) {
        sweep next = random_sweep(orders, sequence);
        sweep so_far = product;
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, order, order, order, 1, next.matrix,
                    order, so_far.matrix, order, 0, product.matrix, order);
    }
    bj_witness_free(&witness);
    assert_int_equal(
        bj_operator_measure((size_t)order, product.matrix, &product.norm, &product.radius, NULL),
        BJ_OK);
    assert_true(product.norm <= bound.mu);
    return product.norm;
}

static void ubc_sweeps_contract_on_every_proven_class(void **state)
{
    (void)state;
    const size_t ones[] = {1, 1, 1, 1};
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++) {
        for (size_t trial = 0; trial < 20; trial++) {
            bj_strategy strategy = {.name = name, .seed = trial, .reverse = trial % 2};
            bj_sequence blocks = built(strategy, BLOCKS);
            bj_sequence elements = built(strategy, name == BJ_ROUND_ROBIN ? 3 : 4);
            assert_true(check_norm_bound(partition, &blocks) < 1 - 1e-6);
            assert_true(check_norm_bound(ones, &elements) < 1 - 1e-6);
            bj_sequence_free(&blocks);
            bj_sequence_free(&elements);
        }
    }
}

/* Quarter turns carry an entry away from every pivot. */
static void without_ubc_a_serial_sweep_need_not_contract(void **state)
{
    (void)state;
    bj_sequence sequence = named(BJ_ROW_CYCLIC, 3);
    sweep s = {.u = {0, 1, -1, 0, 0, 1, -1, 0, 0, 1, -1, 0}};
    form((size_t[]){1, 1, 1}, &sequence, &s);
    assert_close(s.radius, 1, 1e-14);
    bj_sequence_free(&sequence);
}

static void the_smallest_and_too_large_operators(void **state)
{
    (void)state;
    for (size_t blocks = 1; blocks <= 2; blocks++) {
        bj_sequence sequence = named(BJ_ROW_CYCLIC, blocks);
        sweep s = random_sweep(partition, &sequence);
        assert_true(s.norm == 0 && s.radius == 0);
        if (blocks == 2)
            assert_int_equal(bj_operator_form((size_t[]){50, 50}, &sequence, NULL, NULL, NULL),
                             BJ_TOO_LARGE);
        bj_sequence_free(&sequence);
    }
    double norm = 0;
    double radius = 0;
    assert_int_equal(bj_operator_measure(2, (double[]){0, 4, -1, 0}, &norm, &radius, NULL), BJ_OK);
    assert_close(norm, 4, 1e-15);
    assert_close(radius, 2, 1e-15);
    assert_int_equal(bj_operator_measure(1, (double[]){NAN}, &norm, &radius, NULL), BJ_NOT_FINITE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_operator_applies_its_annihilators_in_turn),
        cmocka_unit_test(equivalent_orderings_have_equal_operators),
        cmocka_unit_test(weak_equivalent_orderings_have_equal_spectral_radii),
        cmocka_unit_test(drawn_transformations_are_ubc),
        cmocka_unit_test(ubc_sweeps_contract_on_every_proven_class),
        cmocka_unit_test(without_ubc_a_serial_sweep_need_not_contract),
        cmocka_unit_test(the_smallest_and_too_large_operators),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
