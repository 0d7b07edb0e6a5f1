/* What a stack's answer says of all its members together: errors, clusters, warnings, numbers and
 * the run. None of it depends on the order in which members are entered. One thread at a time. */
#ifndef BJ_STACK_TALLY_H
#define BJ_STACK_TALLY_H

#include "task/answer.h"
#include "task/task.h"

/* Warnings that open with the same words, and the earliest of them. */
typedef struct bj_like_warnings {
    size_t count, member, place;
    char sentence[BJ_WARNING_SIZE];
} bj_like_warnings;

typedef struct bj_tally {
    const bj_task *task;
    bj_answer *answer;
    size_t failed, kinds_of_warning;
    bj_like_warnings warnings[BJ_MAX_WARNINGS];
    size_t member_of_run;
    bool prefers_its_run; /* To that of any member that converged. */
} bj_tally;

/* The answer owns all that this allocates. */
bj_status bj_tally_start(const bj_task *task, bj_answer *answer, bj_tally *tally);
size_t bj_tally_memory(const bj_task *task);

/* Members count from 0 here. */
void bj_tally_failure(bj_tally *tally, size_t member, const bj_error *error);

/* It takes the run out of the member's answer, which may be entered again for a later member. */
void bj_tally_answer(bj_tally *tally, size_t member, bj_answer *own);

/* Counts are summed, and of other numbers the largest is kept. */
void bj_tally_number(bj_tally *tally, const char *name, double value);

bj_status bj_tally_finish(bj_tally *tally);

#endif
