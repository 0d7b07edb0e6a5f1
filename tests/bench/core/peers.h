/* Other libraries' ways to the same answers, with vectors unless a name says otherwise. Each may
 * overwrite its matrices, and returns false if it does not apply or fails. */
#ifndef TESTS_BENCH_PEERS_H
#define TESTS_BENCH_PEERS_H

#include <stdbool.h>

typedef struct {
    int rows, n; /* By columns, with at least as many rows. */
    double *a, *b;
    double *values; /* Eigenvalues come ascending. */
    int bits;       /* Arb's working precision. */
} peer_problem;

typedef bool peer_solver(const peer_problem *p);

peer_solver peer_dsyevd, peer_dsyevd_values, peer_dsyevr_lowest_ten, peer_dsygvd, peer_zheevd;
peer_solver peer_dgesdd, peer_dgejsv, peer_zgesdd, peer_zgesvj;

/* Eigenvalues to high relative accuracy: pivoted Cholesky, and the factor's singular values. */
peer_solver peer_cholesky_dgesvj, peer_cholesky_dgejsv;

/* MKL is loaded at run time, from the file that JACOBID_MKL names or as libmkl_rt.so. */
bool has_mkl(void);
peer_solver peer_mkl_dsyevd;

/* Arb encloses simple eigenvalues. This fails unless each nonzero one has 53 proven bits. */
bool has_arb(void);
peer_solver peer_arb;

#endif
