/* Small random problems against multiple precision. Whatever the method, and however early it is
 * stopped, no bound may be false; and `auto` must get every digit that it promises.
 *
 * An argument replaces the seed. */
#include "checks.h"

enum {
    DRAWS = 160
};

static uint64_t first_seed = 1;

typedef struct {
    bj_random *random;
    size_t n;
    double *a, *b;
    bool has_signature;
} draft;

typedef struct {
    const char *name;
    void (*draw)(draft *d);
    double error, bound; /* What `auto` must reach, relative to each eigenvalue. */
} family;

static double between(draft *d, double low, double high)
{
    return draw_uniform(d->random, low, high);
}

static bool coin(draft *d)
{
    return draw_size(d->random, 0, 1);
}

static double *scaled(draft *d, double *a, int exponent)
{
    for (size_t k = 0; k < d->n * d->n; k++)
        a[k] = ldexp(a[k], exponent);
    return a;
}

static double *mild(draft *d, double condition, bool indefinite, double grading)
{
    double *h = conditioned_matrix(d->random, d->n, between(d, 0, condition), indefinite);
    return grade(d->random, d->n, between(d, 0, grading), h);
}

static void ill_conditioned(draft *d)
{
    d->a = conditioned_matrix(d->random, d->n, between(d, 0, 24), coin(d));
}

static void graded(draft *d)
{
    d->a = mild(d, 1, false, 250);
}

static void graded_indefinite(draft *d)
{
    d->a = mild(d, 1, true, 250);
}

static void graded_and_ill_conditioned(draft *d)
{
    d->a = mild(d, 12, coin(d), 80);
}

static void clustered(draft *d)
{
    double values[16], width = pow(10, -between(d, 8, 18)), second = pow(10, -between(d, 0, 12));
    for (size_t k = 0; k < d->n; k++)
        values[k] = (coin(d) ? 1 : second) * (1 + width * between(d, -1, 1));
    d->a = matrix_with_spectrum(d->random, d->n, values);
}

static void add_outer_product(draft *d, double sign, bool integers)
{
    double x[16];
    for (size_t k = 0; k < d->n; k++)
        x[k] = integers ? round(between(d, -4, 4)) : between(d, -1, 1);
    for (size_t k = 0; k < d->n * d->n; k++)
        d->a[k] += sign * (x[k / d->n] * x[k % d->n]);
}

static void singular(draft *d)
{
    d->a = zero_matrix(d->n);
    for (size_t rank = draw_size(d->random, 0, d->n - 1); rank > 0; rank--)
        add_outer_product(d, coin(d) ? 1 : -1, true);
}

static void singular_and_graded(draft *d)
{
    singular(d);
    for (size_t k = 0; k < d->n; k++) {
        int exponent = (int)between(d, -100, 0);
        for (size_t other = 0; other < d->n; other++) {
            d->a[k * d->n + other] = ldexp(d->a[k * d->n + other], exponent);
            d->a[other * d->n + k] = ldexp(d->a[other * d->n + k], exponent);
        }
    }
}

static void rounded_outer_product(draft *d)
{
    d->a = zero_matrix(d->n);
    add_outer_product(d, 1, false);
}

static void near_overflow(draft *d)
{
    d->a = scaled(d, mild(d, 6, coin(d), 20), (int)between(d, 1000, 1023));
}

static void near_underflow(draft *d)
{
    d->a = scaled(d, mild(d, 6, coin(d), 20), (int)between(d, -1070, -960));
}

static void over_the_whole_range(draft *d)
{
    d->a = scaled(d, conditioned_matrix(d->random, d->n, 1, coin(d)), 1020);
    grade(d->random, d->n, between(d, 500, 615), d->a);
}

static void sparse_and_wild(draft *d)
{
    d->a = zero_matrix(d->n);
    for (size_t r = 0; r < d->n; r++)
        for (size_t c = 0; c <= r; c++)
            d->a[r * d->n + c] = d->a[c * d->n + r] =
                coin(d) ? 0 : between(d, -1, 1) * pow(10, between(d, -20, 20));
}

static void pair(draft *d)
{
    d->a = mild(d, 12, coin(d), 4);
    d->b = mild(d, 8, false, 4);
}

static void graded_pair(draft *d)
{
    d->a = scaled(d, mild(d, 2, coin(d), 40), (int)between(d, -300, 300));
    d->b = scaled(d, mild(d, 2, false, 40), (int)between(d, -300, 300));
}

static void with_signature(draft *d)
{
    d->a = scaled(d, mild(d, 8, false, 60), (int)between(d, -700, 900));
    d->has_signature = true;
}

static family families[] = {
    {"ill-conditioned", ill_conditioned, 1e-14, 1e-12},
    {"graded", graded, 1e-13, 1e-12},
    {"graded and indefinite", graded_indefinite, 1e-13, 1e-12},
    {"graded and ill-conditioned", graded_and_ill_conditioned, 1e-13, 1e-9},
    {"clustered", clustered, 1e-14, 1e-12},
    {"singular", singular, 1e-14, 1e-12},
    {"singular and graded", singular_and_graded, 1e-13, INFINITY},
    {"rounded outer product", rounded_outer_product, 1e-14, 1e-9},
    {"near overflow", near_overflow, 1e-13, 1e-12},
    {"near underflow", near_underflow, 1e-13, 1e-12},
    {"over the whole range", over_the_whole_range, INFINITY, INFINITY},
    {"sparse and wild", sparse_and_wild, INFINITY, INFINITY},
    {"pair", pair, 1e-13, 1e-9},
    {"graded pair", graded_pair, 1e-13, 1e-9},
    {"with a signature", with_signature, 1e-13, 1e-9},
};

static void check_any_options(draft *d, const bj_problem *problem, const exact_value *exact,
                              bj_method method)
{
    bj_options options = options_for(method);
    options.block_size = draw_size(d->random, 0, d->n);
    options.strategy.name = (bj_strategy_name)draw_size(d->random, 0, BJ_QUASI_CYCLIC);
    options.pivot_order = (bj_pivot_order)draw_size(d->random, 0, BJ_SORTED_UBC);
    options.kernel = (bj_kernel)draw_size(d->random, 0, BJ_STAGED);
    bool stop_early = coin(d);
    if (stop_early)
        options.max_sweeps = draw_size(d->random, 0, 2);
    bj_result result = solve(problem, &options);
    assert_true(stop_early || result.converged);
    assert_bounds_hold(&result, exact);
    bj_result_free(&result);
}

static double j_jacobi_error(const bj_problem *problem, const exact_value *exact, bool certify)
{
    bj_options options = options_for(BJ_J_JACOBI);
    options.certify = certify;
    bj_result result = solve(problem, &options);
    double error = worst_relative_error(problem->n, exact, result.eigenvalues);
    bj_result_free(&result);
    return error;
}

/* Rayleigh quotients do no harm, and make up for what an indefinite factorization has lost. */
static void check_correction(const family *f, const bj_problem *problem, const exact_value *exact)
{
    double plain = j_jacobi_error(problem, exact, false);
    double corrected = j_jacobi_error(problem, exact, true);
    if (plain < 1e-3)
        assert_at_most(corrected, 4 * plain);
    if (f->draw == graded_indefinite)
        assert_at_most(corrected, f->error);
}

static void check_family(void **state)
{
    const family *f = *state;
    for (uint64_t seed = first_seed; seed < first_seed + DRAWS; seed++) {
        bj_random random = {seed * COUNT(families) + (uint64_t)(f - families)};
        draft d = {&random, .n = draw_size(&random, 1, seed % 8 ? 7 : 12)};
        f->draw(&d);
        bj_problem problem = {d.n, d.a, d.b, d.has_signature, draw_size(&random, 0, d.n)};
        exact_value *exact = exact_spectrum(&problem);
        assert_non_null(exact);

        bj_options options = options_for(BJ_AUTO);
        bj_result result = solve(&problem, &options);
        assert_bounds_hold(&result, exact);
        assert_true(result.converged);
        assert_at_most(worst_relative_error(d.n, exact, result.eigenvalues), f->error);
        assert_at_most(widest_relative_bound(d.n, exact, result.error_bounds), f->bound);
        if (!d.b && !d.has_signature)
            assert_decomposes(&problem, &result, 2e-14);
        bj_result_free(&result);

        check_correction(f, &problem, exact);
        for (size_t m = 0; m < COUNT(all_methods); m++)
            check_any_options(&d, &problem, exact, all_methods[m]);
        free(exact);
        free(d.a);
        free(d.b);
    }
}

int main(int argc, char **argv)
{
    if (argc > 1)
        first_seed = strtoull(argv[1], NULL, 10);
    struct CMUnitTest tests[COUNT(families)];
    for (size_t k = 0; k < COUNT(families); k++)
        tests[k] =
            (struct CMUnitTest){families[k].name, check_family, .initial_state = &families[k]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
