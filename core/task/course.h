/* The sweeps of one method, from its plan to its entry in the answer. */
#ifndef BJ_TASK_COURSE_H
#define BJ_TASK_COURSE_H

#include "sweep/iterate.h"
#include "task/work.h"

typedef struct bj_course {
    bj_options options; /* With the method's defaults filled in. */
    bj_plan plan;
    bj_history history;
} bj_course;

/* Plans the task's sweeps on order n, with a block boundary at `boundary`. */
bj_status bj_course_start(const bj_work *work, bj_method method, size_t n, size_t boundary,
                          bj_course *course);

/* Plans default sweeps that nobody is told of. */
bj_status bj_course_start_silent(size_t n, bj_course *course);

void bj_course_free(bj_course *course);

/* Makes the course the answer's run, and the sweeps of its present stage. It is used up. */
bj_status bj_course_report(bj_course *course, bj_work *work);

#endif
