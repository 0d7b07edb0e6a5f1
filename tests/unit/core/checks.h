/* What the tests of the core have in common. */
#ifndef TESTS_CORE_CHECKS_H
#define TESTS_CORE_CHECKS_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "matrices.h"
#include "reference.h"

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_at_most(value, limit)                                                               \
    do {                                                                                           \
        long double value_ = (value), limit_ = (limit);                                            \
        if (!(value_ <= limit_))                                                                   \
            fail_msg("%s is %.3Lg, and the limit is %.3Lg", #value, value_, limit_);               \
    } while (0)

extern const bj_method all_methods[4];

/* The defaults, on one thread. */
bj_options options_for(bj_method method);

/* Fails the test if the solve does. */
bj_result solve(const bj_problem *problem, const bj_options *options);

/* Checks convergence, order and signs, and measures the residual and the orthogonality anew. */
void assert_decomposes(const bj_problem *problem, const bj_result *result, double limit);

void assert_bounds_hold(const bj_result *result, const exact_value *exact);

#endif
