/* Holds an answer against the reference and against what the manual promises. */
#ifndef TESTS_CORE_JUDGE_H
#define TESTS_CORE_JUDGE_H

#include "reference.h"

/* The gravest fault that was found. */
typedef struct {
    enum {
        SOUND,
        BROKEN_PROMISE,
        FALSE_BOUND
    } gravity;
    char text[400];
    bool had_window; /* Only a part of the spectrum was swept. */
} finding;

/* No bound may be false. Unless the request names a method or stops early, every value must also be
 * right to its last bit, and so on. The reference must have its vectors. */
finding judge_answer(const sample *s, const request *r, const reference *exact,
                     const bj_answer *answer);

/* Solves, and judges the answer or the refusal. */
finding judge(const sample *s, const request *r, const reference *exact);

#endif
