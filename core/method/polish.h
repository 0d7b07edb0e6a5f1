/* Newton's method for a window's vectors, against all the vectors that it leaves out. The sweeps
 * can only turn them among themselves. */
#ifndef BJ_METHOD_POLISH_H
#define BJ_METHOD_POLISH_H

#include "basis/eigenbasis.h"
#include "method/reduction.h"

/* The way from the pencil to a tridiagonal T, with which a step takes O(n^2) for each vector. */
typedef struct bj_polishing {
    const bj_pencil *pencil;
    const bj_reduction *reduction;
    const bj_similarity *similarity;
    bj_matrix span; /* The window's eigenvectors of T. */
} bj_polishing;

/* The basis must be settled, and stays so. */
bj_status bj_polish(const bj_polishing *way, bj_basis *basis, bj_team *team);

#endif
