#include "problem/definite.h"

#include "exact/modular.h"
#include "problem/combination.h"

/* A smaller pivot may be positive by rounding alone. */
static const double safe_pivot = 0x1p-30;

static const double nearly_singular_pivot = 0x1p-40;

typedef struct {
    bj_work *work;
    bj_pencil *pencil;
    bj_spectrum *spectrum;
    bj_factor factor;
    bj_trial last;
} attempt;

static void attempt_free(attempt *a)
{
    bj_factor_free(&a->factor);
}

static bool is_refusal(bj_status status)
{
    return status == BJ_NOT_POSITIVE_DEFINITE || status == BJ_NUMERICAL_FAILURE;
}

/* A shift lets the ladder start on a matrix that is too ill-conditioned for Cholesky. */
static bj_status solve_with(attempt *a, bj_wide p, bj_wide q, bool shifted)
{
    size_t nullity = 0;
    bj_begin_stage(a->work, "reduction");
    double shift = shifted ? 0x1p-48 * (double)a->pencil->n : 0;
    BJ_TRY(bj_try_combination(a->pencil, p, q, shift, a->work->team, &a->factor, &a->last));
    if (a->last.pivot > 0 && (shifted || a->last.pivot < safe_pivot))
        BJ_TRY(bj_pencil_nullity(a->pencil, p, q, a->work->team, &nullity));
    if (!(a->last.pivot > 0) || nullity)
        return BJ_NOT_POSITIVE_DEFINITE;
    bj_spectrum_free(a->spectrum);
    return bj_solve_pencil(a->work, a->pencil, &a->factor, a->spectrum);
}

bj_status bj_solve_with_definite(bj_work *work, bj_pencil *pencil, bj_role role,
                                 bj_spectrum *spectrum)
{
    BJ_OWNED(attempt) a = {work, pencil, .spectrum = spectrum};
    bj_status status = solve_with(&a, role == BJ_A, role == BJ_B, false);
    bj_trial first = a.last;
    if (is_refusal(status) && !(first.pivot > 0))
        status = solve_with(&a, role == BJ_A, role == BJ_B, true);
    if (status != BJ_NOT_POSITIVE_DEFINITE)
        return status;
    return bj_fail(work->error, status,
                   "%s is not positive definite to working precision: pivot %zu of its Cholesky "
                   "factorization, in row %zu, is %.3Lg%s",
                   role == BJ_A ? "A" : "B", first.step + 1, first.row + 1,
                   ldexpl(first.pivot, -2 * pencil->exponents[first.row]),
                   first.pivot > 0 ? ", and positive only by rounding" : "");
}

static bool is_nearly_singular(const bj_pencil *pencil, bj_trial of_b)
{
    for (size_t k = 0; k < pencil->n; k++)
        if (bj_real(*bj_at(pencil->b.matrix, k, k)) < 0)
            return false;
    return fabs(of_b.pivot) < nearly_singular_pivot &&
           of_b.step < pencil->n - pencil->b.balance.zero_rows;
}

static bj_status refuse_common_null_vector(const bj_work *work, const bj_pencil *pencil)
{
    size_t n = pencil->n, rank = 0;
    bj_matrix a = pencil->a.matrix, b = pencil->b.matrix;
    bj_exact_sum stacked = {
        2 * n, n, 2,
        .summands = {{(const double *)a.data, BJ_PARTS, n, n, a.stride, .factor = 1},
                     {(const double *)b.data, BJ_PARTS, n, n, b.stride, 1, .row = n}}};
    BJ_TRY(bj_modular_rank(&stacked, work->team, &rank));
    if (rank == n)
        return BJ_OK;
    return bj_fail(
        work->error, BJ_SINGULAR_PAIR,
        "A and B have %zu common null vector%s, so every number is an eigenvalue. Remove the "
        "unknowns that appear in neither matrix, or drop those directions with b_cutoff",
        n - rank, n - rank > 1 ? "s" : "");
}

static bj_status solve_without_definite_b(attempt *a)
{
    bj_trial best = {0};
    BJ_TRY(bj_find_combination(a->pencil, a->work->team, &a->factor, &best));
    if (best.pivot < safe_pivot)
        BJ_TRY(refuse_common_null_vector(a->work, a->pencil));
    const struct {
        bj_wide p, q;
        bool shifted, is_worth_trying;
    } choices[] = {
        {best.p, best.q, false, best.pivot > 0},
        {0, 1, true, true},
        {1, 0, true, true},
        {-1, 0, true, true},
    };
    for (size_t k = 0; k < sizeof choices / sizeof *choices; k++) {
        bj_status status = choices[k].is_worth_trying
                               ? solve_with(a, choices[k].p, choices[k].q, choices[k].shifted)
                               : BJ_NOT_POSITIVE_DEFINITE;
        if (!is_refusal(status))
            return status;
    }
    return BJ_NOT_POSITIVE_DEFINITE;
}

bj_status bj_solve_definite_pair(bj_work *work, bj_pencil *pencil, bj_spectrum *spectrum)
{
    BJ_OWNED(attempt) a = {work, pencil, .spectrum = spectrum};
    bj_status status = solve_with(&a, 0, 1, false);
    bool nearly_singular = is_nearly_singular(pencil, a.last);
    if (is_refusal(status))
        status = solve_without_definite_b(&a);
    spectrum->b_is_nearly_singular =
        nearly_singular || spectrum->infinite > pencil->b.balance.zero_rows;
    if (status != BJ_NOT_POSITIVE_DEFINITE)
        return status;
    return bj_fail(work->error, status,
                   "no combination of A and B is positive definite to working precision, so the "
                   "eigenvalues may be complex. %s",
                   nearly_singular
                       ? "B is nearly singular: set b_cutoff, such as 1e-8, to drop its "
                         "nearly dependent directions"
                       : "Check the signs of both matrices, or use a solver for general "
                         "pairs, such as QZ");
}

size_t bj_definite_solve_memory(const bj_task *task, size_t n, const bj_team *team)
{
    return bj_max(bj_pencil_solve_memory(task, n, team),
                  bj_factor_memory(n) + bj_modular_memory(2 * n, n));
}
