/* Eigenvalues, singular values and vectors in multiple precision, by a method that shares nothing
 * with the library. A complex matrix P + iQ is taken as the real [P -Q; Q P], which has each value
 * twice. Zeros and infinities are counted by exact ranks, and the precision is doubled until every
 * other value has over 200 bits. */
#ifndef TESTS_CORE_REFERENCE_H
#define TESTS_CORE_REFERENCE_H

#include "mp_matrix.h"
#include "sample.h"

/* The eigenvalue is within `doubt` of high + low. */
typedef struct {
    long double high, low, doubt;
} exact_value;

typedef struct {
    size_t count, infinite;
    exact_value *values; /* The finite ones, ascending. */
    int lost_bits;       /* About log2 of the condition of p A + q B, scaled to a unit diagonal. */
    bool b_is_definite;  /* Or there is no B. */

    /* The rest is for the functions below. It has the pencil N x = mu C x with C = p A + q B. */
    size_t parts, *columns; /* The basis's columns, by ascending value and the infinite last. */
    mpfr_exp_t noise;       /* The exponent of each mu's error. */
    mp_matrix mu, masses;   /* Rows. A mass is x'Bx, where x'Cx = 1. */
    mp_matrix basis, duals; /* X and C X. For singular values, of the shorter side. */
    mp_matrix long_side;    /* With columns of zeros for the values that are zero. */
    bool is_wide, has_signature;
} reference;

/* False if p A + q B is not positive definite. Free it either way. */
bool reference_make(const sample *s, bool with_vectors, reference *r);
void reference_free(reference *r);

/* Whether the values k and k + 1 are equal, as far as can be told. */
bool is_repeated(const reference *r, size_t k);

typedef struct {
    /* In the inner product of B or J where that is one. Else in that of A with a signature, or the
     * least that any definite combination gives. */
    double sine;
    /* The most that an entry errs, in units of 1e-15 of itself or 1e-30 of the vector's length. */
    double entry_error;
} deviation;

/* From vector k of an answer's array to the subspace of the values `first` to `last`, which count
 * from 0 upward. */
deviation deviation_of(const reference *r, const bj_array *vectors, size_t k, size_t first,
                       size_t last);

/* The values alone, from malloc. NULL if a matrix that must be definite is not. */
exact_value *exact_spectrum(const bj_problem *problem);

long double distance_to(exact_value exact, double value);

/* The largest error relative to its own eigenvalue; a zero's is relative to the largest. */
double worst_relative_error(size_t n, const exact_value *exact, const double *values);

/* The largest bound, likewise. */
double widest_relative_bound(size_t n, const exact_value *exact, const double *bounds);

#endif
