/* LAPACK's ways to the eigenvalues and eigenvectors. Each overwrites `a`, and returns false if it
 * does not apply or fails. The values come ascending. */
#ifndef TESTS_BENCH_PEERS_H
#define TESTS_BENCH_PEERS_H

#include <stdbool.h>

typedef bool peer_solver(int n, double *a, double *values);

peer_solver peer_dsyevd, peer_dsyev;

/* Pivoted Cholesky, and then the singular values of the factor. */
peer_solver peer_dgesvj, peer_dgejsv;

/* No solver, but the yardstick: one product of two matrices. */
peer_solver peer_dgemm;

#endif
