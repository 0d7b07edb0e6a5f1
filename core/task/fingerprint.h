#ifndef BJ_TASK_FINGERPRINT_H
#define BJ_TASK_FINGERPRINT_H

#include "task/task.h"

/* A hash of all that decides the bits of a solve: the entries, the settings, this build, the
 * libraries and the processor's kind. The task must pass bj_task_check(), and be no stack. */
uint64_t bj_fingerprint(const bj_task *task);

#endif
