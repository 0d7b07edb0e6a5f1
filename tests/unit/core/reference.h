/* Eigenvalues in multiple precision, by a method that shares nothing with the library. */
#ifndef TESTS_CORE_REFERENCE_H
#define TESTS_CORE_REFERENCE_H

#include <blockjacobi/solve.h>

/* The eigenvalue is within `doubt` of high + low. One that cannot be told from 0 is given as 0. */
typedef struct {
    long double high, low, doubt;
} exact_value;

/* Ascending, and from malloc. NULL if a matrix that must be definite is not. */
exact_value *exact_spectrum(const bj_problem *problem);

long double distance_to(exact_value exact, double value);

/* The largest error relative to its own eigenvalue; a zero's is relative to the largest. */
double worst_relative_error(size_t n, const exact_value *exact, const double *values);

/* The largest bound, likewise. */
double widest_relative_bound(size_t n, const exact_value *exact, const double *bounds);

#endif
