/* A stack of like problems, each of which is solved as if it were alone. */
#ifndef BJ_PROBLEM_STACK_H
#define BJ_PROBLEM_STACK_H

#include "problem/kind.h"

extern const bj_problem_kind bj_stack_kind;
#ifndef BJ_COMPLEX_SCALARS
extern const bj_problem_kind bj_stack_kind_complex;
#endif

#endif
