/* The problem's own eigenvalues and vectors, from what the ladder found for its pencil. */
#ifndef BJ_PROBLEM_SPECTRUM_H
#define BJ_PROBLEM_SPECTRUM_H

#include "method/climb.h"

typedef struct bj_eigenvalue {
    bj_wide value;
    bj_wide low, high; /* Proven. */
    bool is_zero;      /* By the rank of A. */

    /* Of a relative change in all entries, and the part of it that is owed to B. */
    bj_wide sensitivity, b_sensitivity;

    double sine;                        /* Proven, of the vector as it is returned. */
    size_t cluster_first, cluster_last; /* Its own place, if it is in none. */

    /* The vector is this column of the basis, times a positive number and the phase. */
    uint32_t column;
    bj_scalar phase;
    double numerator_sine; /* Of that column. */
} bj_eigenvalue;

typedef struct bj_spectrum {
    size_t count;        /* The finite values, which ascend. */
    size_t below, above; /* Those that a partial basis has left out. */
    bj_eigenvalue *values;
    bj_matrix vectors;      /* In their order, if they are wanted. */
    bj_matrix left_vectors; /* Of a table, in the reverse order. */
    size_t infinite;
    double residual, orthogonality;

    bool is_refined;  /* No value was left as the sweeps had it. */
    bool is_short;    /* The ladder ended before all was resolved. */
    bool is_doubtful; /* There is no proof, and digits may have been lost. */
    bool b_is_nearly_singular;
    bool b_is_definite_numerator; /* B is an inner product, but not the pencil's C. */
} bj_spectrum;

/* The values, their bounds, and the vectors if they are wanted. On failure free it too. */
bj_status bj_spectrum_make(bj_climb *climb, bj_spectrum *spectrum);
void bj_spectrum_free(bj_spectrum *spectrum);

/* Climbs the ladder, and makes the spectrum with all that the task asks for. */
bj_status bj_solve_pencil(bj_work *work, const bj_pencil *pencil, bj_factor *metric,
                          bj_spectrum *spectrum);
size_t bj_pencil_solve_memory(const bj_task *task, size_t n, const bj_team *team);

#endif
