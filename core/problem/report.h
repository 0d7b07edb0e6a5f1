/* From a spectrum to the answer: the part that was asked for, in its order, with the warnings. */
#ifndef BJ_PROBLEM_REPORT_H
#define BJ_PROBLEM_REPORT_H

#include "problem/spectrum.h"

/* The names of a spectrum's arrays in the answer. */
typedef struct bj_wording {
    const char *equation;
    const char *values, *vectors, *left_vectors;
    bool conjugates; /* The vectors are those of the conjugate problem. */
} bj_wording;

/* For an eigenproblem on matrices from bj_load_hermitian(). */
bj_wording bj_eigen_wording(const bj_task *task, const char *equation);

/* Takes over the spectrum's vectors. */
bj_status bj_report(bj_work *work, const bj_wording *wording, bj_spectrum *spectrum);

#endif
