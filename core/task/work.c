#include "task/work.h"

#include <omp.h>
#include <string.h>

#include "sweep/plan.h"

void bj_begin_stage(bj_work *work, const char *name)
{
    bj_answer *answer = work->answer;
    bool is_running =
        answer->stage_count && strcmp(answer->stages[answer->stage_count - 1].name, name) == 0;
    if (is_running || answer->stage_count == BJ_MAX_STAGES)
        return;
    if (answer->stage_count)
        bj_end_stage(work);
    answer->stages[answer->stage_count++] = (bj_stage_report){.name = name};
    bj_tell_progress(work, 0,
                     work->task->a.is_stack ? work->task->a.count : bj_task_order(work->task));
}

void bj_end_stage(bj_work *work)
{
    double now = omp_get_wtime();
    if (work->answer->stage_count)
        work->answer->stages[work->answer->stage_count - 1].seconds += now - work->stage_start;
    work->stage_start = now;
}

void bj_tell_progress(const bj_work *work, size_t done, size_t total)
{
    size_t number = work->answer->stage_count;
    if (work->task->on_progress)
        work->task->on_progress(
            work->task->progress_context,
            &(bj_progress){work->answer->stages[number - 1].name, number, done, total});
}

bj_method bj_chosen_method(const bj_task *task)
{
    bj_method asked = task->options.method;
    bool is_standard = !task->b.given && !task->has_signature;
    if (asked == BJ_METHOD_DEFAULT)
        asked = is_standard && bj_names_its_sweeps(&task->options) ? BJ_JACOBI : BJ_AUTO;
    return task->kind == BJ_SVD && asked == BJ_JACOBI ? BJ_J_JACOBI : asked;
}
