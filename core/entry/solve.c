#include <omp.h>

#include "kernel/kernels.h"
#include "problem/stack.h"
#include "support/environment.h"
#include "support/fail.h"
#include "support/memory.h"
#include "task/fingerprint.h"

static bool is_complex(const bj_task *task)
{
    return task->a.field == BJ_COMPLEX || (task->b.given && task->b.field == BJ_COMPLEX) ||
           task->kind == BJ_SKEW;
}

static const bj_problem_kind *kind_of(const bj_task *task)
{
    if (task->a.is_stack || task->b.is_stack)
        return is_complex(task) ? &bj_stack_kind_complex : &bj_stack_kind;
    return is_complex(task) ? bj_kind_of_complex(task) : bj_kind_of(task);
}

static bj_team team_for(const bj_task *task)
{
    size_t entries = task->a.rows * task->a.columns * (task->a.is_stack ? task->a.count : 1);
    bj_instruction_set set = task->options.instruction_set;
    return (bj_team){
        .threads = bj_team_size(task->options.threads, (size_t)sqrt((double)entries)),
        .kernels = is_complex(task) ? bj_kernels_for_complex(set) : bj_kernels_for(set),
        .observer = task->observer,
        .caller = pthread_self(),
    };
}

bj_status bj_task_check(const bj_task *task, bj_error *error)
{
    BJ_TRY(bj_check_settings(task, error));
    return kind_of(task)->check(task, error);
}

size_t bj_task_memory(const bj_task *task)
{
    bj_team team = team_for(task);
    return kind_of(task)->memory(task, &team) + bj_lists_memory(task, &team);
}

/* Returns `checkpoints`, or NULL if the solve has no use for them. */
static bj_checkpoints *open_checkpoints(const bj_task *task, bj_team *team,
                                        bj_checkpoints *checkpoints)
{
    if (task->a.is_stack || (!task->keeper.save && !task->checkpoint.size))
        return NULL;
    *checkpoints = (bj_checkpoints){task->keeper, team, .fingerprint = bj_fingerprint(task)};
    bj_await_checkpoint(checkpoints, task->checkpoint);
    return checkpoints;
}

bool bj_task_can_resume(const bj_task *task)
{
    bj_checkpoints checkpoints;
    return task->checkpoint.size && bj_task_check(task, NULL) == BJ_OK &&
           open_checkpoints(task, NULL, &checkpoints) && checkpoints.awaited.size;
}

bj_status bj_task_solve(const bj_task *task, bj_answer **answer, bj_error *error)
{
    double start = omp_get_wtime();
    *answer = NULL;
    BJ_TRY(bj_task_check(task, error));
    bj_team team = team_for(task);
    BJ_OWNED(bj_environment) callers = bj_environment_enter();
    bj_error cause = {BJ_OK, ""};
    bj_checkpoints checkpoints;
    bj_work work = {task,   &team, bj_allocate_zeros(1, sizeof(bj_answer)),
                    &cause, start, open_checkpoints(task, &team, &checkpoints)};
    bj_start_reusing_memory();
    bj_status status = work.answer ? kind_of(task)->solve(&work) : BJ_OUT_OF_MEMORY;
    bj_stop_reusing_memory();
    if (status) {
        bj_answer_free(work.answer);
        return bj_fail(error, status, "%s",
                       cause.status == status ? cause.detail : bj_status_message(status));
    }
    bj_end_stage(&work);
    work.answer->seconds = omp_get_wtime() - start;
    *answer = work.answer;
    return BJ_OK;
}
