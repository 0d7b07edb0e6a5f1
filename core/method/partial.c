#include "method/partial.h"

#include "method/opening.h"
#include "method/polish.h"
#include "sweep/plan.h"

/* Then B is definite on its other rows, as the fence will prove, or else the window fails. */
static bool may_be_semidefinite(const bj_operand *b)
{
    size_t positive = 0;
    for (size_t k = 0; k < b->matrix.rows; k++)
        positive += bj_real(*bj_at(b->matrix, k, k)) > 0;
    return positive + b->balance.zero_rows == b->matrix.rows;
}

static size_t finite_count(const bj_pencil *pencil)
{
    return pencil->n - (bj_is_reciprocal(pencil) ? pencil->b.balance.zero_rows : 0);
}

/* An end of the task's interval, as a position. Where a window is tried, that keeps the order, or
 * reverses it if the pencil is reciprocal. */
static bj_wide position_of(const bj_pencil *pencil, bj_wide value)
{
    if (pencil->a.table)
        return value * fabsl(value);
    if (!bj_is_reciprocal(pencil))
        return value;
    return value + pencil->q > 0 ? 1 / (value + pencil->q) : INFINITY;
}

static bj_wish wish_of(const bj_task *task, const bj_pencil *pencil)
{
    size_t n = pencil->n, finite = finite_count(pencil);
    bool is_reversed = bj_is_reciprocal(pencil);
    if (task->has_interval)
        return (bj_wish){n - finite, n, position_of(pencil, is_reversed ? task->high : task->low),
                         position_of(pencil, is_reversed ? task->low : task->high)};
    size_t first = bj_min(task->first - 1, finite), end = bj_min(task->last, finite);
    if (bj_task_descends(task) != is_reversed)
        return (bj_wish){n - end, n - first, -INFINITY, INFINITY};
    return (bj_wish){n - finite + first, n - finite + end, -INFINITY, INFINITY};
}

static bool allows_window(const bj_task *task)
{
    return (task->selects || task->has_interval) && !task->refine && !task->has_b_cutoff &&
           !task->has_signature && bj_chosen_method(task) == BJ_AUTO &&
           !bj_names_its_sweeps(&task->options);
}

bool bj_may_want_largest(const bj_task *task, const bj_table *table)
{
    size_t n = table->columns;
    bool descends = bj_task_descends(task);
    return allows_window(task) && table->grading <= BJ_STRONG_GRADING && task->selects &&
           (descends ? task->first == 1 : task->last == n) &&
           bj_is_worth_a_window(descends ? n - task->last : task->first - 1, n, n);
}

bool bj_may_be_partial(const bj_task *task, const bj_pencil *pencil)
{
    if (!allows_window(task) ||
        (bj_is_reciprocal(pencil) && (pencil->p < 0 || !may_be_semidefinite(&pencil->b))))
        return false;
    bj_wish wish = wish_of(task, pencil);
    if (task->has_interval)
        return bj_is_worth_a_window(wish.end, wish.end, pencil->n);
    return wish.first < wish.end && bj_is_worth_a_window(wish.first, wish.end, pencil->n);
}

/* A left singular vector must be made orthogonal to those of all larger values. And a reciprocal
 * pencil's infinite values must stay outside. */
static bool is_usable(const bj_pencil *pencil, const bj_spectral_window *window)
{
    return !(pencil->a.table && window->left_out[BJ_ABOVE]) &&
           !(bj_is_reciprocal(pencil) &&
             window->left_out[BJ_BELOW] <= pencil->n - finite_count(pencil));
}

/* By Cholesky's factor of their Gram matrix, which is near I. */
static bj_status orthonormalize(bj_matrix x, bj_team *team)
{
    BJ_OWNED(bj_factor) factor = {0};
    BJ_TRY(bj_factor_make(x.columns, &factor));
    BJ_TRY(bj_multiply_lower(x, x, factor.g, team));
    bj_factor_reset(&factor, 1);
    bj_status status = bj_cholesky(&factor, false, team);
    if (status)
        return status == BJ_NOT_POSITIVE_DEFINITE ? BJ_OK : status;
    return bj_divide(BJ_RIGHT, factor.g, BJ_ADJOINT, x, team);
}

bj_status bj_open_window(bj_climb *climb, const bj_similarity *similarity)
{
    bj_basis *basis = &climb->basis;
    bj_team *team = climb->work->team;
    bj_spectral_window window = {0};
    bj_wish wish = wish_of(climb->work->task, climb->pencil);
    bj_wide scale = climb->reduction.scale;
    wish.low *= scale, wish.high *= scale;
    BJ_TRY(bj_solve_window(&similarity->t, similarity->scale, wish, &window, basis->values,
                           (double *)basis->x.data));
    if (!window.count || !is_usable(climb->pencil, &window))
        return BJ_OK;
    window.next[BJ_BELOW] /= scale, window.next[BJ_ABOVE] /= scale;
    climb->window = window;
    basis->n = basis->x.columns = window.count;
    bj_widen(basis->x);
    BJ_TRY(orthonormalize(basis->x, team));

    BJ_OWNED(bj_matrix) span = {0};
    BJ_TRY(bj_matrix_make(basis->x.rows, basis->n, &span));
    bj_copy(basis->x, span);
    BJ_TRY(bj_similarity_apply(similarity, BJ_AS_IS, basis->x, team));
    BJ_TRY(bj_reduction_undo(&climb->reduction, basis, team));
    BJ_TRY(bj_basis_settle(basis));
    BJ_TRY(bj_polish(&(bj_polishing){climb->pencil, &climb->reduction, similarity, span}, basis,
                     team));
    /* The sweeps take X'X for I, unless it is a pair's. */
    return bj_is_standard(climb->pencil) ? orthonormalize(basis->x, team) : BJ_OK;
}

/* Whether a fence is outside the task's interval, even once the values beyond it are rounded. */
static bool is_outside(const bj_climb *climb, bj_flank flank)
{
    const bj_pencil *pencil = climb->pencil;
    const bj_task *task = climb->work->task;
    bj_wide value = climb->fences[flank];
    if (pencil->a.table)
        value = sqrtl(bj_wide_larger(value, 0));
    else if (bj_is_reciprocal(pencil))
        value = 1 / value - pencil->q;
    bj_wide slack =
        0x1p-50 * (fabsl(value) + fabsl(bj_is_reciprocal(pencil) ? pencil->q : 0)) + DBL_TRUE_MIN;
    return (flank == BJ_BELOW) != bj_is_reciprocal(pencil) ? value + slack < task->low
                                                           : value - slack > task->high;
}

/* The margin's values are proven too, so it is enough that the fences lie beyond an interval. */
bool bj_window_serves(const bj_climb *climb)
{
    if (climb->verdict.unresolved)
        return false;
    /* The infinite values must all lie beyond the fence, where they are counted by B's rows. */
    if (bj_is_reciprocal(climb->pencil) &&
        (climb->verdict.infinity.candidates || !(climb->fences[BJ_BELOW] > 0)))
        return false;
    /* A zero's left vector is bounded by way of all the others. */
    if (climb->pencil->a.table && climb->verdict.zero.candidates)
        return false;
    for (bj_flank flank = BJ_BELOW; flank <= BJ_ABOVE; flank++)
        if (climb->work->task->has_interval && climb->window.left_out[flank] &&
            !is_outside(climb, flank))
            return false;
    return true;
}
