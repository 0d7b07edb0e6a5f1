/* The step of Cuppen's method that joins the two solved halves of a tridiagonal matrix. */
#ifndef BJ_BASIS_MERGE_H
#define BJ_BASIS_MERGE_H

#include "matrix/view.h"
#include "support/team.h"

typedef struct bj_halves {
    bj_matrix q;    /* Block diagonal at first. */
    double *values; /* In any order, before and after. */
    size_t upper;   /* The order of the first half. */
    double link;    /* The entry between them. Its size was taken off its two neighbours. */
} bj_halves;

/* `work` holds bj_merge_scratch() doubles. */
void bj_merge_halves(const bj_halves *halves, double *work, int threads, bj_team *team);

/* For halves whose orders differ by one at most. */
size_t bj_merge_scratch(size_t n, int threads);

/* The threads that merges up to order n can use and afford. */
int bj_merge_threads(size_t n, const bj_team *team);

#endif
