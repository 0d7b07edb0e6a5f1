#include "task/course.h"

#include <stdlib.h>
#include <string.h>

/* Staging can add a sweep if the matrix is small, and gains little on the graded ones of `auto`. */
static bj_kernel default_kernel(const bj_options *asked, size_t n)
{
    bool stage = asked->method == BJ_J_JACOBI && !bj_names_its_sweeps(asked) && n >= 128;
    return stage ? BJ_STAGED : BJ_FULL;
}

static bj_status start(const bj_options *asked, bj_method method, size_t n, size_t boundary,
                       bj_course *course, bj_error *error)
{
    *course = (bj_course){*asked, .history = {.method = method}};
    bj_options *options = &course->options;
    options->method = method;
    /* Sorting gathers close eigenvalues in a block, which saves a third of the sweeps. */
    bool sort = method != BJ_JACOBI || !bj_names_its_sweeps(options);
    if (options->pivot_order == BJ_PIVOT_ORDER_DEFAULT)
        options->pivot_order = sort ? BJ_SORTED_UBC : BJ_UBC;
    if (options->kernel == BJ_KERNEL_DEFAULT)
        options->kernel = default_kernel(asked, n);
    course->history.off_norms = bj_allocate(options->max_sweeps + 1, sizeof(double));
    BJ_NEED(course->history.off_norms);
    return bj_plan_make(options, n, boundary, &course->plan, error);
}

bj_status bj_course_start(const bj_work *work, bj_method method, size_t n, size_t boundary,
                          bj_course *course)
{
    BJ_TRY(start(&work->task->options, method, n, boundary, course, work->error));
    course->history.checkpoints = work->checkpoints;
    return BJ_OK;
}

bj_status bj_course_start_silent(size_t n, bj_course *course)
{
    bj_options defaults = bj_default_options();
    BJ_TRY(start(&defaults, BJ_JACOBI, n, n, course, NULL));
    course->history.silent = true;
    return BJ_OK;
}

void bj_course_free(bj_course *course)
{
    bj_plan_free(&course->plan);
    bj_release(&course->history.off_norms);
}

bj_status bj_course_report(bj_course *course, bj_work *work)
{
    bj_history *history = &course->history;
    bj_plan *plan = &course->plan;
    double *off_norms = bj_allocate(history->length, sizeof *off_norms);
    BJ_NEED(off_norms);
    bj_stage_report *stage = &work->answer->stages[work->answer->stage_count - 1];
    free((double *)stage->off_norms);
    stage->off_norms = memcpy(off_norms, history->off_norms, history->length * sizeof *off_norms);
    stage->sweeps = history->length - 1;

    bj_run_free(&work->answer->run);
    work->answer->run = (bj_run){
        history->converged,
        history->length - 1,
        history->off_norms,
        history->method,
        course->options.pivot_order,
        course->options.kernel,
        plan->orders,
        plan->blocks,
        plan->strategy,
        plan->sequence,
    };
    history->off_norms = NULL;
    plan->orders = NULL;
    plan->sequence = (bj_sequence){0};
    return BJ_OK;
}
