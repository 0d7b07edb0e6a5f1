#include "sweep/solve_pivot.h"

#include "kernel/ordering.h"

enum {
    MAX_INNER_SWEEPS = 60, /* Far more than a pivot takes. The next step gets what they leave. */
    STAGED_SWEEPS = 6,
};

/* Early on, other steps soon fill a pivot in again, so its last digits are not worth having. Once
 * the diagonal is sorted, only blocks near each other have close eigenvalues and large angles. */
static size_t staged_inner_sweeps(const bj_iteration *iteration, bj_pair pair)
{
    if (iteration->options->pivot_order == BJ_UBC || bj_signs_differ(iteration, pair.i, pair.j))
        return 2;
    return pair.j - pair.i <= bj_ceil_div(iteration->plan->blocks, 16) ? 4 : 1;
}

static size_t inner_sweeps(const bj_level *level, bj_pair pair)
{
    bj_kernel kernel = pair.i == pair.j ? BJ_FULL : level->iteration->options->kernel;
    if (kernel == BJ_BLOCK_ORIENTED)
        return 1;
    if (kernel == BJ_STAGED && level->sweep <= STAGED_SWEEPS)
        return staged_inner_sweeps(level->iteration, pair);
    return MAX_INNER_SWEEPS;
}

static bool meets_tolerance(size_t n, const bj_scalar *a, double tolerance, double *roots)
{
    for (size_t k = 0; k < n; k++)
        roots[k] = sqrt(bj_size(a[k * n + k]));
    for (size_t r = n; r-- > 1;)
        for (size_t c = 0; c < r; c++)
            if (!bj_negligible(a[r * n + c], roots[r], roots[c], tolerance))
                return false;
    return true;
}

static double sign_of(const bj_pivot_problem *pivot, size_t k)
{
    return k < pivot->positive ? 1 : -1;
}

/* A cosine that rounds to 1 leaves a column a little too long, and over many steps that bias
 * would add up. The diagonal is updated by tangents and has none. */
static void remove_bias(const bj_pivot_problem *pivot)
{
    size_t n = pivot->order;
    bj_scalar *restrict u = pivot->u, *restrict diagonal = pivot->scratch;
    double *restrict excess = (double *)(diagonal + n);
    for (size_t c = 0; c < n; c++) {
        diagonal[c] = u[c * n + c];
        double real = bj_real(diagonal[c]), imaginary = bj_imaginary(diagonal[c]);
        excess[c] = sign_of(pivot, c) * ((real - 1) * (real + 1) + imaginary * imaginary);
        u[c * n + c] = 0;
    }
    for (size_t r = 0; r < n; r++)
        for (size_t c = 0; c < n; c++)
            excess[c] += sign_of(pivot, r) * bj_abs2(u[r * n + c]);
    for (size_t c = 0; c < n; c++) {
        u[c * n + c] = diagonal[c];
        excess[c] *= sign_of(pivot, c) / 2;
    }
    for (size_t r = 0; r < n; r++)
        for (size_t c = 0; c < n; c++)
            u[r * n + c] -= excess[c] * u[r * n + c];
}

/* A hyperbolic transformation has sigma_min(U_ii) >= 1, and its columns must keep their signs. */
static void order_columns(const bj_pivot_problem *pivot, size_t leading, bj_pivot_order rule,
                          uint32_t *ordering)
{
    size_t n = pivot->order;
    bool bounded = pivot->positive < n || leading == n, sorted = rule != BJ_UBC;
    if (sorted)
        bj_order_sorted(n, pivot->positive, pivot->a, ordering);
    if (rule == BJ_SORTED_UBC && !bounded)
        sorted =
            bj_order_is_ubc(pivot->team->kernels, n, leading, pivot->u, ordering, pivot->scratch);
    if (sorted || (!bounded && bj_order_ubc(n, leading, pivot->u, ordering, pivot->scratch)))
        bj_order_apply(n, ordering, pivot->a, pivot->u, pivot->scratch);
}

void bj_solve_pivot(bj_level *level, bj_step *step, bj_scalar *scratch)
{
    bj_iteration *iteration = level->iteration;
    const bj_options *options = iteration->options;
    const bj_plan *plan = iteration->plan;
    size_t i = step->pair.i, j = step->pair.j, n = step->order, leading = plan->orders[i];
    bj_scalar *ordering = scratch + bj_round_up(n * n, BJ_MAX_LANES);
    bj_pivot_problem pivot = {
        .order = n,
        .positive = bj_signs_differ(iteration, i, j) ? leading : n,
        .a = scratch,
        .u = step->u,
        .tolerance = options->tolerance,
        .max_sweeps = inner_sweeps(level, step->pair),
        .scratch = ordering + bj_round_up(n, BJ_MAX_LANES),
        .team = iteration->team,
    };

    /* The diagonal blocks of G'G are carried from step to step; the others are formed anew. */
    if (iteration->one_sided && i != j && (level->moved[i] || level->moved[j]))
        bj_panels_gram(&iteration->panels, j, i, bj_tile_write(&iteration->tiles, j, i),
                       iteration->team);
    bj_tiles_get_pivot(&iteration->tiles, step->pair, pivot.a);
    bj_debts_reveal(&level->debts, step->pair, pivot.a, pivot.scratch);
    if (meets_tolerance(n, pivot.a, bj_iteration_tolerance(iteration), (double *)pivot.scratch))
        return;

    iteration->team->kernels->diagonalize(&pivot);
    if (n >= BJ_LONG_STEP && bj_team_cancelled(iteration->team))
        return;
    remove_bias(&pivot);
    order_columns(&pivot, leading, options->pivot_order, (uint32_t *)ordering);
    if (options->measure_cosines && i != j)
        step->cosine = bj_smallest_cosine(n, leading, pivot.u, pivot.scratch);

    step->shears = bj_debts_renew(&level->debts, step->pair, pivot.u, pivot.a, pivot.scratch);
    bj_tiles_set_pivot(&iteration->tiles, step->pair, pivot.a);
    step->transformed = level->moved[i] = level->moved[j] = true;
}
