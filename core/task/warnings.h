/* The sentences that tell people what an answer does not prove, and what its data do not decide. */
#ifndef BJ_TASK_WARNINGS_H
#define BJ_TASK_WARNINGS_H

#include "task/answer.h"
#include "task/task.h"

/* What the solver knows beyond the answer's own fields. */
typedef struct bj_findings {
    const bool *zeros; /* For each value: it is zero by the rank of A. */
    bool is_refined;   /* No value was left as the sweeps had it. */
    bool is_short;     /* The ladder ended before all was resolved. */
    bool is_doubtful;  /* There is no proof, and digits may have been lost. */
    bool b_is_nearly_singular;
    size_t finite;     /* The values that there are, */
    size_t straddling; /* and those whose bounds reach across an end of the interval. */
} bj_findings;

bj_status bj_add_warnings(const bj_task *task, const bj_findings *findings, bj_answer *answer);

#endif
