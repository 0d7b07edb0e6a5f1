/* A case is "SOLVER,PROBLEM" and then options after commas, as in "jacobi,graded,threads=1". */
#ifndef TESTS_BENCH_CASES_H
#define TESTS_BENCH_CASES_H

#include <blockjacobi/task.h>

#include "peers.h"
#include "problems.h"

typedef struct {
    const char *text;
    const problem *problem;
    bj_options options;
    bj_task *task;     /* Ours, */
    peer_solver *peer; /* or another's. Both are NULL for a peer that is not installed. */
    int bits;
} bench_case;

/* False if the text has a word that means nothing. Free the task afterwards. */
bool parse_case(const char *text, size_t n, bench_case *c);

#endif
