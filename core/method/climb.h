/* The state that the stages of a solve hand on to each other. Whatever memory it owns must be
 * listed in method/carry_climb.c. */
#ifndef BJ_METHOD_CLIMB_H
#define BJ_METHOD_CLIMB_H

#include "basis/window.h"
#include "certify/measure.h"
#include "method/reduction.h"
#include "method/verdict.h"
#include "task/work.h"

typedef struct bj_climb {
    bj_work *work;
    const bj_pencil *pencil;
    bj_method method;  /* That the task stands for. */
    bj_method opening; /* That runs first. Never BJ_AUTO. */
    bj_reduction reduction;
    bj_basis basis;

    /* A window on the spectrum is tried first, if only some values are asked for. */
    bool may_be_partial;
    bj_spectral_window window;
    bj_wide fences[2];

    bool has_swept;
    bool is_in_doubt; /* The preconditioning may have left some value inaccurate. */
    /* How much the sweeps' rounding errors may have been enlarged in some value. */
    bj_wide condition;

    bool has_proof;
    bj_measurement measurement;
    bj_proof proof;
    bj_verdict verdict;
    size_t rounds; /* Of refinement. */
    size_t last_unresolved;
    double least_shortfall;
    size_t idle_rounds; /* The last so many brought no progress. */
    bool is_stuck;      /* No more digits can be had. */
} bj_climb;

/* Whether the values are the proof's own. If not, they are the method's, as it left them. */
static inline bool bj_takes_proven_values(const bj_climb *climb)
{
    return climb->has_proof && climb->work->task->options.method != BJ_JACOBI &&
           climb->work->answer->run.converged;
}

#endif
