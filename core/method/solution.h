/* What a method works on and leaves behind. */
#ifndef BJ_METHOD_SOLUTION_H
#define BJ_METHOD_SOLUTION_H

#include "certify/certify.h"
#include "sweep/iterate.h"

/* One call of bj_solve(). */
typedef struct bj_job {
    const bj_pencil *pencil;
    const bj_options *options;
    bj_team *team;
    bj_error *error;
} bj_job;

/* Eigenpairs of the pencil, in any order, with x'Bx = 1. */
typedef struct bj_solution {
    size_t n;
    bj_wide *values;
    double *vectors; /* NULL if the method was spared them. */

    bj_options options; /* With the method's defaults filled in. */
    bj_plan plan;
    bj_history history;
    bool doubtful; /* The method saw reason to think that digits were lost. */

    bj_certificate certificate;
} bj_solution;

/* On failure free the solution too. */
bj_status bj_solution_make(const bj_job *job, bj_solution *solution);
void bj_solution_free(bj_solution *solution);

/* Starts the history of `method`, and plans its sweeps with a block boundary at `boundary`. */
bj_status bj_solution_start(const bj_job *job, bj_method method, size_t boundary,
                            bj_solution *solution);

bj_status bj_solution_allocate_vectors(bj_solution *solution);

typedef enum bj_sorting {
    BJ_BY_VALUE,
    BJ_BY_MAGNITUDE,
} bj_sorting;

/* Ascending, and stable. */
bj_status bj_solution_sort(bj_solution *solution, bj_sorting key);

/* Turns the pencil's eigenpairs into the problem's: scaled, certified if asked, and ascending. */
bj_status bj_solution_finish(const bj_job *job, bj_solution *solution);

#endif
