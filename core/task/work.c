#include "task/work.h"

#include <omp.h>
#include <stdio.h>
#include <string.h>

#include "support/memory.h"
#include "support/numbers.h"
#include "sweep/plan.h"

void bj_begin_stage_at(bj_work *work, const char *name, size_t done, size_t total)
{
    bj_answer *answer = work->answer;
    bool is_running =
        answer->stage_count && strcmp(answer->stages[answer->stage_count - 1].name, name) == 0;
    if (is_running || answer->stage_count == BJ_MAX_STAGES)
        return;
    if (answer->stage_count)
        bj_end_stage(work);
    answer->stages[answer->stage_count++] = (bj_stage_report){.name = name};
    bj_tell_progress(work, done, total);
}

void bj_begin_stage(bj_work *work, const char *name)
{
    bj_begin_stage_at(work, name, 0, bj_task_order(work->task));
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

static void carry_stages(bj_archive *archive, bj_answer *answer)
{
    for (size_t k = 0; k < answer->stage_count; k++) {
        bj_stage_report *stage = &answer->stages[k];
        if (bj_is_loading(archive))
            bj_release(&stage->off_norms);
        else if (stage->name != answer->stage_names[k])
            (void)snprintf(answer->stage_names[k], sizeof *answer->stage_names, "%s", stage->name);
    }
    bj_carry(archive, &answer->stage_count, sizeof answer->stage_count);
    bj_carry(archive, answer->stage_names, sizeof answer->stage_names);
    bj_carry(archive, answer->stages, sizeof answer->stages);
    for (size_t k = 0; k < answer->stage_count; k++) {
        bj_stage_report *stage = &answer->stages[k];
        stage->name = answer->stage_names[k];
        bj_carry_owned(archive, &stage->off_norms, (stage->sweeps + 1) * sizeof *stage->off_norms);
    }
}

void bj_carry_account(bj_archive *archive, bj_work *work)
{
    bj_run *run = &work->answer->run;
    bj_end_stage(work);
    carry_stages(archive, work->answer);
    if (bj_is_loading(archive))
        bj_run_free(run);
    bj_carry(archive, run, sizeof *run);
    bj_carry_owned(archive, &run->off_norms, (run->sweeps + 1) * sizeof *run->off_norms);
    bj_carry_owned(archive, &run->partition, run->partition_count * sizeof *run->partition);
    bj_carry_owned(archive, &run->sequence.pairs, run->sequence.length * sizeof(bj_pair));
}

bj_method bj_chosen_method(const bj_task *task)
{
    bj_method asked = task->options.method;
    bool is_standard = !task->b.given && !task->has_signature;
    if (asked == BJ_METHOD_DEFAULT)
        asked = is_standard && bj_names_its_sweeps(&task->options) ? BJ_JACOBI : BJ_AUTO;
    return task->kind == BJ_SVD && asked == BJ_JACOBI ? BJ_J_JACOBI : asked;
}

size_t bj_lists_memory(const bj_task *task, const bj_team *team)
{
    size_t n = bj_task_order(task), threads = (size_t)team->threads;
    size_t lists = (2048 + 64 * threads) * n + 32 * task->options.max_sweeps + sizeof(bj_answer) +
                   BJ_MAX_WARNINGS * BJ_WARNING_SIZE;
    size_t buffers = threads * bj_min(128 * task->a.rows * task->a.columns + (64 << 10), 8 << 20);
    return lists + buffers;
}
