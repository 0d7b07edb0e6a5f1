/* Assertions on solves through the task interface. */
#ifndef TESTS_CORE_ANSWERS_H
#define TESTS_CORE_ANSWERS_H

#include "checks.h"
#include "families.h"

/* With the default request. */
posed pose_plainly(const sample *s);

/* A real matrix by rows, and perhaps B. */
posed pose_real(size_t n, const double *a, const double *b);

/* Fails the test if the solve does. */
bj_answer *answer_to(const posed *p);

/* Every array, number, cluster, warning and stage but for its seconds. */
void assert_same_answer(const bj_answer *a, const bj_answer *b);

bool has_stage(const bj_answer *answer, const char *name);

#endif
