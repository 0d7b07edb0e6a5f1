/* How one half of a square matrix follows from the other. */
#ifndef JACOBID_API_MIRROR_H
#define JACOBID_API_MIRROR_H

#include <stdbool.h>
#include <stddef.h>

typedef enum api_symmetry {
    API_GENERAL = 0,
    API_HERMITIAN, /* a_ji is the conjugate of a_ij. A real symmetric matrix is Hermitian. */
    API_SYMMETRIC, /* a_ji = a_ij, even if they are complex. */
    API_SKEW,      /* a_ji = -a_ij */
} api_symmetry;

typedef enum triangle {
    BOTH_TRIANGLES = 0,
    LOWER_TRIANGLE,
    UPPER_TRIANGLE,
} triangle;

/* What the real part (0) or the imaginary part (1) of an entry becomes across the diagonal. */
static inline double mirror_image(double value, size_t part, api_symmetry symmetry)
{
    bool changes_sign = symmetry == API_SKEW || (symmetry == API_HERMITIAN && part == 1);
    return changes_sign ? 0 - value : value; /* Unlike -value, this makes no -0. */
}

/* Fills the other half of each of `members` matrices of order n, which lie by rows. */
void mirror_matrices(double *entries, size_t members, size_t n, bool is_complex, triangle from,
                     api_symmetry symmetry);

#endif
