/* The sentences that tell people what an answer does not prove. */
#ifndef BJ_TASK_WARNINGS_H
#define BJ_TASK_WARNINGS_H

#include "task/answer.h"

/* Adds those that follow from the answer's own values, bounds and run. */
bj_status bj_add_warnings(bj_answer *answer);

#endif
