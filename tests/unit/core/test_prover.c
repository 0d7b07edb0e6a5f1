/* The prover by itself, on bases that are as bad as one likes: each entry of a measurement against
 * exact arithmetic, and each radius and sine of its proof against the reference. The solver's own
 * bases are too nearly orthonormal to try most terms of these bounds. */
#include "answers.h"
#include "certify/measure.h"
#include "certify/proof.h"
#include "exactly.h"
#include "families.h"
#include "matrix/product.h"

typedef enum {
    IN_DOUBLES,
    IN_DIGITS,
    WITH_EXACT_FORMS,
} holding;

typedef struct {
    draft d;
    reference exact;
    size_t *ascending; /* The reference's columns, by mu. */
    bj_team team;
    bj_matrix a, b;
    bj_pencil pencil;
    bj_basis basis;
    bj_measurement m;
    mp_matrix x;             /* The basis, in the problem's coordinates. */
    const bj_fences *fences; /* Of a window, */
    size_t left_out;         /* below which are so many values. */
} bench;

enum {
    USUAL_DRAWS = 24
};

static size_t draws = USUAL_DRAWS, bounded_groups, bounded_in_windows;

static bj_wide wide(mpfr_srcptr x)
{
    return mpfr_get_ld(x, NEAREST);
}

static bj_matrix matrix_of(size_t n, const double complex *entries)
{
    bj_matrix a = entries ? zeros(n, n) : (bj_matrix){0};
    for (size_t k = 0; entries && k < n * n; k++)
        *bj_at(a, k / n, k % n) = bj_scalar_of(creal(entries[k]), cimag(entries[k]));
    return a;
}

/* The exact vectors, each with a share of itself and of some others. In the pencil's coordinates.
 */
static mp_matrix spoil(bench *b, double level)
{
    const mp_matrix *v = &b->exact.basis;
    mp_matrix x = mp_zeros(v->rows, v->rows, v->bits);
    size_t n = b->d.n, sparsity = draw_size(&b->d.random, 0, n);
    for (size_t k = 0; k < n * n; k++) {
        double share = draw_size(&b->d.random, 0, sparsity) ? 0 : level * between(&b->d, -1, 1);
        for (size_t part = 0; part < v->rows; part++) {
            mpfr_srcptr entry = mp_at(v, part, b->ascending[k % n * BJ_PARTS]);
            mpfr_mul_d(x.x, entry, share, NEAREST);
            if (k % n == k / n)
                mpfr_add(x.x, x.x, entry, NEAREST);
            mpfr_mul_2si(x.x, x.x, -b->pencil.exponents[part / BJ_PARTS], NEAREST);
            add_part(&x, part, k / n, x.x);
        }
    }
    return x;
}

static void round_into(const mp_matrix *x, bj_matrix a)
{
    for (size_t c = 0; c < a.columns; c++)
        for (size_t part = 0; part < x->rows; part++)
            ((double *)bj_column(a, c))[part] = mpfr_get_d(mp_at(x, part, c * BJ_PARTS), NEAREST);
}

static void set_vectors(bench *b, double level, holding how)
{
    size_t n = b->d.n;
    MP x = spoil(b, level);
    round_into(&x, b->basis.x);
    mp_free(&b->x);
    b->x = exactly(b->basis.x, x.bits);
    if (how != IN_DOUBLES) {
        BJ_OWNED(bj_matrix) low = zeros(n, n);
        BJ_OWNED(bj_digits) rest = {0};
        subtract(&x, &b->x);
        round_into(&x, low);
        add_matrix(&b->x, low);
        assert_false(bj_digits_from(b->basis.x, NULL, NULL, &b->basis.precise) ||
                     bj_digits_from(low, NULL, NULL, &rest) ||
                     bj_digits_add(&rest, &b->basis.precise));
        b->basis.needs_exact_forms = how == WITH_EXACT_FORMS;
    }
    for (uint32_t k = 0; k < n; k++) {
        b->basis.slots[k] = how == IN_DOUBLES ? BJ_NO_SLOT : k;
        shift_line(&b->x, true, k, b->pencil.exponents[k]);
    }
}

static mp_matrix form_of(const bench *b, bj_matrix a)
{
    MP m = a.data ? exactly(a, b->x.bits) : mp_identity(b->x.rows, b->x.bits);
    MP image = mp_inner_products(&m, &b->x);
    return mp_inner_products(&b->x, &image);
}

/* It was computed in its column or in its row. */
static bj_wide error_in_g(const bj_measurement *m, size_t i, size_t k)
{
    const bj_column_facts *row = &m->facts[i], *column = &m->facts[k];
    return row->g_error * bj_reach(&row->mass, column) +
           column->g_error * bj_reach(&column->mass, row) + 0x1p-51L * bj_abs(*bj_at(m->g, i, k));
}

static void check_measurement(const bench *b)
{
    const bj_measurement *m = &b->m;
    bool is_reciprocal = bj_is_reciprocal(&b->pencil);
    MP g = form_of(b, b->a);
    MP of_b = form_of(b, b->b);
    MP f = form_of(b, is_reciprocal ? b->b : b->a);
    mpfr_set_ld(g.c, b->pencil.p, NEAREST);
    mpfr_set_ld(g.s, b->pencil.q, NEAREST);
    for (size_t k = 0; k < g.rows * g.rows; k++) {
        mpfr_fmma(g.entries + k, g.c, g.entries + k, g.s, of_b.entries + k, NEAREST);
        mpfr_mul(g.x, g.entries + k, b->basis.positions.at + k % g.rows / BJ_PARTS, NEAREST);
        mpfr_sub(f.entries + k, f.entries + k, g.x, NEAREST);
    }
    bj_wide total = 0;
    for (size_t k = 0; k < m->n; k++) {
        const bj_column_facts *facts = &m->facts[k];
        bj_wide skew = 0, scale = facts->residual.scale;
        bj_wide noise = ldexpl(1, (int)b->exact.noise);
        for (size_t i = 0; i < m->n; i++) {
            bj_scalar entry = *bj_at(m->f, i, k);
            bj_wide limit = bj_reach(&facts->residual, &m->facts[i]) * facts->f_error +
                            0x1p-52L * bj_abs(entry) * scale;
            if (m->f_errors.data)
                limit += bj_real(*bj_at(m->f_errors, i, k)) * scale;
            assert_at_most(distance_at(&f, i, k, i == k ? 0 : entry, scale),
                           (i == k ? facts->diagonal_error : limit) + facts->residual.floor +
                               noise);
            assert_at_most(distance_at(&g, i, k, *bj_at(m->g, i, k), 1),
                           error_in_g(m, i, k) + noise);
            skew = hypotl(skew, distance_at(&g, i, k, i == k, 1));
        }
        assert_at_most(skew, facts->skew);
        total = hypotl(total, skew);
    }
    assert_at_most(total, m->skew);
}

static void check_place(const bench *b, const mp_matrix *shares, const bj_group *group,
                        size_t place, size_t column)
{
    const mp_matrix *mu = &b->exact.mu;
    mpfr_sub(mu->x, mu->entries + b->ascending[(b->left_out + place) * BJ_PARTS],
             b->basis.positions.at + column, NEAREST);
    assert_at_most(fabsl(wide(mu->x)), group->radius + ldexpl(1, (int)b->exact.noise));
    bj_wide sums[2][2] = {{0}}; /* In C and in N; outside and in all. */
    for (size_t k = 0; k < mu->columns; k++) {
        bj_wide square = bj_square(wide(mp_at(shares, b->ascending[k], column * BJ_PARTS)));
        for (size_t all = k / BJ_PARTS - b->left_out - group->first < group->count; all < 2;
             all++) {
            sums[0][all] += square;
            sums[1][all] += square * wide(mu->entries + b->ascending[k]);
        }
    }
    assert_at_most(sqrtl(sums[0][0] / sums[0][1]), group->sine + 0x1p-200);
    if (wide(mu->entries + b->ascending[0]) > 0)
        assert_at_most(sqrtl(sums[1][0] / sums[1][1]), group->numerator_sine + 0x1p-200);
}

static void check_proofs(bench *b)
{
    MP shares = mp_inner_products(&b->exact.duals, &b->x);
    const double clearances[] = {1, 20, 0x1p8, 0x1p20};
    for (size_t k = 0; k < COUNT(clearances); k++) {
        BJ_OWNED(bj_proof) proof = {0};
        assert_int_equal(bj_prove(&b->basis, &b->m, b->fences, clearances[k], &b->team, &proof),
                         BJ_OK);
        for (const bj_group *g = proof.groups; g < proof.groups + proof.group_count; g++) {
            bounded_groups += g->sine < 1 && proof.group_count > 1;
            bounded_in_windows += g->sine < 1 && b->fences;
            for (size_t place = g->first; place < g->first + g->count; place++)
                check_place(b, &shares, g, place, proof.order[place]);
        }
    }
}

/* The same knowledge, but all of it in terms that are usually too small to matter. */
static void hide_entries_in_errors(bj_measurement *m)
{
    for (size_t k = 0; m->f_errors.data && k < m->n * m->n; k++) {
        *bj_at(m->f_errors, k % m->n, k / m->n) += bj_abs(m->f.data[k]) * (1 + 0x1p-50);
        m->f.data[k] = 0;
    }
    for (bj_column_facts *f = m->facts; f < m->facts + m->n; f++) {
        f->residual.floor += f->diagonal_error;
        f->diagonal_error = 0;
    }
}

static void drop_basis(bench *b)
{
    bj_measurement_free(&b->m);
    bj_basis_free(&b->basis);
    mp_free(&b->x);
}

static void drop_pencil(bench *b)
{
    bj_pencil_free(&b->pencil);
    bj_matrix_free(&b->a);
    bj_matrix_free(&b->b);
}

static bj_wide mu_in(const bench *b, size_t place)
{
    return wide(b->exact.mu.entries + b->ascending[bj_min(place, b->d.n - 1) * BJ_PARTS]);
}

/* A second measurement of doubles may build on the first one's images. */
static void try_basis(bench *b, holding how)
{
    size_t n = b->d.n;
    double level = pow(10, -between(&b->d, 0.5, coin(&b->d) ? 4 : 30));
    assert_false(bj_basis_make(n, &b->basis) || bj_basis_allocate_vectors(&b->basis));
    for (size_t k = 0; k < n; k++)
        bj_position_set(b->basis.positions.at + k,
                        mu_in(b, k) * (1 + level * between(&b->d, -1, 1)));
    for (size_t turn = 0; turn < (how == IN_DOUBLES ? 2 : 1); turn++) {
        set_vectors(b, level, how);
        bj_demand demand = {BJ_TO_PROVE, ldexpl(1, -whole_between(&b->d, 10, 80)),
                            .keeps_images = how == IN_DOUBLES};
        assert_int_equal(bj_measure(&b->pencil, &b->basis, demand, 1 << 28, &b->team, &b->m),
                         BJ_OK);
        check_measurement(b);
        check_proofs(b);
    }
    hide_entries_in_errors(&b->m);
    check_proofs(b);
    drop_basis(b);
}

/* The window holds some neighbouring vectors, and may be told that it lies elsewhere. */
static void try_window(bench *b)
{
    size_t n = b->d.n, count = draw_size(&b->d.random, 1, n - 1);
    size_t first = draw_size(&b->d.random, 0, n - count);
    b->left_out = draw_size(&b->d.random, 0, 3) ? first : draw_size(&b->d.random, 0, n - count);
    bj_spectral_window window = {count,
                                 {b->left_out, n - b->left_out - count},
                                 .next = {mu_in(b, first - (first > 0)), mu_in(b, first + count)}};
    double level = pow(10, -between(&b->d, 0.5, coin(&b->d) ? 4 : 20));
    MP all = spoil(b, level);
    BJ_OWNED(bj_matrix) rounded = zeros(n, n);
    round_into(&all, rounded);
    assert_false(bj_basis_make(count, &b->basis) || bj_matrix_make(n, count, &b->basis.x));
    bj_copy(bj_columns(rounded, first, count), b->basis.x);
    for (size_t k = 0; k < count; k++)
        b->basis.values[k] = mu_in(b, first + k) * (1 + level * between(&b->d, -1, 1));
    BJ_OWNED(bj_fences) fences = {0};
    assert_false(bj_basis_settle(&b->basis) ||
                 bj_fences_make(&b->pencil, &b->basis, &window, &b->team, &fences) ||
                 bj_measure(&b->pencil, &b->basis,
                            (bj_demand){BJ_TO_PROVE, 0x1p-60, .is_settled = true}, 0, &b->team,
                            &b->m));
    b->x = exactly(b->basis.x, all.bits);
    for (size_t k = 0; k < n; k++)
        shift_line(&b->x, true, k, b->pencil.exponents[k]);
    b->fences = &fences;
    check_proofs(b);
    b->fences = NULL;
    b->left_out = 0;
    drop_basis(b);
}

static void try_sample(bench *b)
{
    size_t n = b->d.n, ascending[16];
    mp_sort(&b->exact.mu, b->ascending = ascending);
    b->a = matrix_of(n, b->d.s.a);
    b->b = matrix_of(n, b->d.s.b);
    assert_int_equal(bj_pencil_make(b->a, b->b, &b->team, &b->pencil), BJ_OK);
    bj_pencil_choose(&b->pencil, b->d.s.p, b->d.s.q);
    for (size_t k = 0; k < 6; k++)
        try_basis(b, k < 4 ? IN_DOUBLES : k == 5 && b->b.data ? WITH_EXACT_FORMS : IN_DIGITS);
    for (size_t k = 0; k < 4; k++)
        try_window(b);
    drop_pencil(b);
    b->ascending = NULL;
}

/* The reference's vectors of a repeated complex value need not be independent. Then the skew is
 * large, and the prover must see that. */
static void check_family(void **state)
{
    bounded_groups = 0;
    for (uint64_t seed = 0; seed < draws; seed++) {
        size_t n = 2 + seed % (BJ_PARTS == 1 ? 4 : 2);
        bench b = {draw_sample(family_named(*state), seed, n, BJ_PARTS == 2), .team = team_of(1)};
        if (reference_make(&b.d.s, true, &b.exact))
            try_sample(&b);
        reference_free(&b.exact);
        sample_free(&b.d.s);
    }
    assert_true(bounded_groups > draws);
}

/* The solver's own vectors, moved a little, of I plus a multiple of an ordinary matrix. */
static void try_settled_basis(size_t n, double spread, double moved, bj_wide accuracy)
{
    bench b = {draw_sample(family_named("ordinary"), 1, n, BJ_PARTS == 2), .team = team_of(1)};
    for (size_t k = 0; k < n * n; k++)
        b.d.s.a[k] = spread * b.d.s.a[k] + (k % (n + 1) == 0);
    posed p = pose_plainly(&b.d.s);
    bj_answer *answer = answer_to(&p);
    b.a = matrix_of(n, b.d.s.a);
    if (bj_pencil_make(b.a, b.b, &b.team, &b.pencil) || bj_basis_make(n, &b.basis) ||
        bj_basis_allocate_vectors(&b.basis))
        abort();
    bj_copy(bj_packed((const bj_scalar *)list_of(answer, "eigenvectors"), n, n), b.basis.x);
    for (size_t k = 0; k < n; k++) {
        b.basis.values[k] =
            list_of(answer, "eigenvalues")[k] * (1 + 0x1p-60L * between(&b.d, 0, 99));
        *bj_at(b.basis.x, k, k) += moved;
    }
    bj_demand demand = {BJ_TO_PROVE, accuracy, .is_settled = true};
    assert_false(bj_basis_settle(&b.basis) ||
                 bj_measure(&b.pencil, &b.basis, demand, 0, &b.team, &b.m));
    b.x = exactly(b.basis.x, 192);
    b.exact.noise = -160;
    check_measurement(&b);
    drop_basis(&b);
    drop_pencil(&b);
    bj_answer_free(answer);
    posed_free(&p);
    sample_free(&b.d.s);
}

/* From order 49 on, some of G comes from F, and from 128 on F is in single precision. The complex
 * products take long, so the larger is formed only when more samples are asked for. */
TEST(a_settled_measurement)
{
    try_settled_basis(52, 1e-3, 1e-14, 0x1p-20);
    try_settled_basis(52, 1e-8, 1e-6, 0x1p-90);
    if (BJ_PARTS == 1 || draws > USUAL_DRAWS)
        try_settled_basis(128, 1e3, 1e-14, 0x1p-80);
}

/* An argument replaces the number of samples of each family. */
int main(int argc, char **argv)
{
    static char *names[] = {
        "ordinary",
        "ill-conditioned",
        "graded",
        "graded-ill-conditioned",
        "clustered",
        "singular",
        "near-multiples",
        "reducible",
        "near-overflow",
        "near-underflow",
        "whole-range",
        "sparse-wild",
        "pair",
        "graded-pair",
        "extreme-pair",
        "lumped",
        "buckling",
        "free",
        "indefinite-pair",
        "clustered-pair",
        "ill-conditioned-b",
    };
    draws = argc > 1 ? strtoull(argv[1], NULL, 10) : draws;
    struct CMUnitTest tests[COUNT(names) + 1] = {[COUNT(names)] =
                                                     cmocka_unit_test(a_settled_measurement)};
    for (size_t k = 0; k < COUNT(names); k++)
        tests[k] = (struct CMUnitTest){names[k], check_family, .initial_state = names[k]};
    return cmocka_run_group_tests(tests, NULL, NULL) || bounded_in_windows < 10 * draws;
}
