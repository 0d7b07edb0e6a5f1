#include "method/opening.h"

#include "basis/eigenbasis.h"
#include "matrix/product.h"
#include "method/j_jacobi.h"
#include "method/jacobi.h"
#include "method/partial.h"
#include "method/preconditioned.h"

/* Without a proof, a value may lose so much to the plain product that it is computed from. */
static const double tolerable_condition = 256;

bool bj_may_follow(const bj_task *task)
{
    bj_method named = task->options.method;
    return named != BJ_JACOBI && (named != BJ_J_JACOBI || task->options.certify || task->refine);
}

static bool needs_vectors(const bj_task *task)
{
    return task->options.vectors || task->options.certify || task->refine;
}

static bj_status choose_opening(bj_climb *climb)
{
    const bj_pencil *pencil = climb->pencil;
    BJ_OWNED(bj_balance) reduced = {0};
    if (!bj_is_standard(pencil))
        BJ_TRY(bj_balance_make(climb->reduction.matrix, climb->work->team, &reduced));
    bj_wide grading = bj_is_standard(pencil) ? pencil->a.balance.grading : reduced.grading;
    if (bj_is_plainly_diagonal(pencil))
        climb->opening = BJ_JACOBI;
    else
        climb->opening = grading > BJ_STRONG_GRADING ? BJ_J_JACOBI : BJ_PRECONDITIONED;
    return BJ_OK;
}

bj_status bj_prepare_opening(bj_climb *climb)
{
    const bj_pencil *pencil = climb->pencil;
    climb->opening = climb->method;
    if (climb->method == BJ_J_JACOBI && (pencil->has_signature || pencil->a.table)) {
        bj_reduction_free(&climb->reduction);
        return BJ_OK;
    }
    BJ_TRY(bj_reduce(pencil, climb->work->team, &climb->reduction));
    return climb->method == BJ_AUTO ? choose_opening(climb) : BJ_OK;
}

static bj_status leave_reduction(bj_climb *climb)
{
    BJ_TRY(bj_reduction_undo(&climb->reduction, &climb->basis, climb->work->team));
    bj_reduction_free(&climb->reduction);
    return bj_basis_settle(&climb->basis);
}

/* What a method can promise that is stable only in norm. */
static bj_wide spectral_condition(const bj_basis *basis)
{
    bj_wide smallest = fabsl(basis->values[0]), largest = fabsl(basis->values[basis->n - 1]);
    return smallest > 0 ? largest / smallest : INFINITY;
}

/* Sweeps on a definite matrix err in proportion to sum a_rr |x_r|^2 (Demmel and Veselic). */
static bj_wide two_sided_condition(const bj_climb *climb)
{
    const bj_basis *basis = &climb->basis;
    bj_matrix a = climb->pencil->a.matrix;
    bj_wide worst = 0;
    for (size_t k = 0; k < basis->n; k++) {
        if (!basis->x.data || !(basis->values[k] * basis->values[0] > 0))
            return spectral_condition(basis);
        bj_wide moved = 0;
        for (size_t r = 0; r < basis->n; r++)
            moved += bj_size(*bj_at(a, r, r)) * bj_wide_abs2(*bj_at(basis->x, r, k));
        worst = bj_wide_larger(worst, moved / fabsl(basis->values[k]));
    }
    return worst;
}

/* A reduction errs in proportion to the condition of C, which the longest vector shows. */
static bj_wide pair_condition(const bj_climb *climb)
{
    const bj_basis *basis = &climb->basis;
    bj_wide longest = 1;
    for (size_t k = 0; basis->x.data && k < basis->n; k++)
        longest = bj_wide_larger(longest, bj_sum_of_squares(basis->n, bj_column(basis->x, k)));
    return climb->pencil->q != 0 && bj_is_reciprocal(climb->pencil) ? INFINITY : longest;
}

bj_status bj_run_jacobi(bj_climb *climb)
{
    const bj_task *task = climb->work->task;
    const bj_pencil *pencil = climb->pencil;
    bj_basis *basis = &climb->basis;
    BJ_OWNED(bj_course) course = {0};
    BJ_TRY(bj_course_start(climb->work, BJ_JACOBI, basis->n, basis->n, &course));
    BJ_TRY(bj_jacobi(&course, climb->reduction.matrix, 1, &climb->reduction.storage,
                     needs_vectors(task) || bj_may_follow(task), &basis->x, basis->values,
                     climb->work->team));
    BJ_TRY(bj_course_report(&course, climb->work));
    BJ_TRY(leave_reduction(climb));
    climb->has_swept = true;
    if (!bj_is_standard(pencil))
        climb->condition = spectral_condition(basis) * pair_condition(climb);
    else if (!task->options.certify && !bj_is_plainly_diagonal(pencil))
        climb->condition = two_sided_condition(climb);
    return BJ_OK;
}

static bj_status sweep_one_sided(bj_climb *climb, bj_one_sided *run)
{
    const bj_pencil *pencil = climb->pencil;
    if (pencil->a.table)
        return bj_j_jacobi_of_table(run, pencil->a.table);
    if (!climb->reduction.matrix.data)
        return bj_j_jacobi_with_signature(run, pencil);
    return bj_j_jacobi(run, climb->reduction.matrix);
}

bj_status bj_run_j_jacobi(bj_climb *climb)
{
    const bj_task *task = climb->work->task;
    bool is_reduced = climb->reduction.matrix.data && !climb->pencil->a.table;
    BJ_OWNED(bj_course) course = {0};
    bj_one_sided run = {climb->work, needs_vectors(task) || bj_may_follow(task), &course,
                        &climb->basis, .condition = 0};
    bj_status status = sweep_one_sided(climb, &run);
    if (climb->method == BJ_AUTO &&
        (status == BJ_NUMERICAL_FAILURE || (!status && !course.history.converged))) {
        climb->opening = BJ_PRECONDITIONED;
        return BJ_OK;
    }
    BJ_TRY(status);
    BJ_TRY(bj_course_report(&course, climb->work));
    if (!is_reduced) {
        bj_reduction_free(&climb->reduction);
        climb->reduction.scale = 1;
    }
    BJ_TRY(leave_reduction(climb));
    climb->has_swept = true;
    climb->condition = run.condition > 0 ? run.condition : 1;
    if (!climb->basis.x.data)
        climb->condition = spectral_condition(&climb->basis);
    if (!bj_is_standard(climb->pencil))
        climb->condition *= climb->method == BJ_AUTO ? INFINITY : pair_condition(climb);
    return BJ_OK;
}

bj_status bj_run_eigenbasis(bj_climb *climb)
{
    bj_basis *basis = &climb->basis;
    BJ_OWNED(bj_similarity) similarity = {0};
    BJ_TRY(bj_basis_allocate_vectors(basis));
    BJ_TRY(bj_similarity_make(climb->reduction.matrix, climb->work->team, &similarity));
    if (climb->may_be_partial)
        BJ_TRY(bj_open_window(climb, &similarity));
    if (!climb->window.count) {
        BJ_TRY(bj_similarity_solve(&similarity, basis->values, basis->x, climb->work->team));
        return leave_reduction(climb);
    }
    /* The metric stays, in case the whole spectrum must be solved after all. */
    bj_matrix_free(&climb->reduction.storage);
    climb->reduction.matrix = (bj_matrix){0};
    return BJ_OK;
}

bj_status bj_run_preconditioned(bj_climb *climb)
{
    const bj_task *task = climb->work->task;
    size_t n = climb->pencil->n;
    bool will_prove = task->options.certify || task->refine || climb->window.count;
    bj_wide plain = tolerable_condition * sqrt((double)n) * bj_product_error(n, 1);
    bj_demand demand = {BJ_TO_SWEEP, will_prove ? bj_first_accuracy(task) : plain, true,
                        will_prove};
    BJ_OWNED(bj_course) course = {0};
    BJ_TRY(bj_precondition(climb->work, climb->pencil, demand, needs_vectors(task) || will_prove,
                           &climb->basis, &climb->measurement, &course, &climb->is_in_doubt));
    BJ_TRY(bj_course_report(&course, climb->work));
    climb->has_swept = true;
    climb->condition = climb->is_in_doubt ? INFINITY : 1;
    return bj_basis_settle(&climb->basis);
}
