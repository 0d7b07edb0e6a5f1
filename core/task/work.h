/* One solve under way: what was asked, who works on it, and the account that it keeps of itself. */
#ifndef BJ_TASK_WORK_H
#define BJ_TASK_WORK_H

#include "support/team.h"
#include "task/answer.h"
#include "task/task.h"

typedef struct bj_work {
    const bj_task *task;
    bj_team *team;
    bj_answer *answer;
    bj_error *error;
    double stage_start;
    bj_checkpoints *checkpoints; /* NULL if there are to be none. */
} bj_work;

/* Ends the stage that is running and starts another, unless it has this very name. */
void bj_begin_stage(bj_work *work, const char *name);
void bj_begin_stage_at(bj_work *work, const char *name, size_t done, size_t total);
void bj_end_stage(bj_work *work);

void bj_tell_progress(const bj_work *work, size_t done, size_t total);

/* Carries the stages so far, and the run, to or from a checkpoint. */
void bj_carry_account(bj_archive *archive, bj_work *work);

/* The method that the task stands for. It may be BJ_AUTO, but is never BJ_METHOD_DEFAULT. */
bj_method bj_chosen_method(const bj_task *task);

/* Beside its matrices, a solve holds a few numbers for each row, and OpenBLAS its buffers. */
size_t bj_lists_memory(const bj_task *task, const bj_team *team);

#endif
