/* Dense symmetric eigenproblems by the block Jacobi method.
 *
 * The library keeps no state between calls, so any number of threads may solve at once. A solve
 * never has more than `threads` threads at work, in OpenBLAS or out of it, and its result has the
 * same bits whatever that number is. */
#ifndef BLOCKJACOBI_SOLVE_H
#define BLOCKJACOBI_SOLVE_H

#include <stdbool.h>
#include <stddef.h>

#include <blockjacobi/status.h>
#include <blockjacobi/strategy.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The largest order: a matrix must stay within the reach of LAPACK's 32-bit indices. */
#define BJ_MAX_ORDER 32768

/* The largest `max_sweeps`. */
#define BJ_MAX_SWEEPS 1000

/* A x = lambda x, or A x = lambda B x if `b` is set, or A x = lambda J x if `has_signature` is.
 * Matrices are n by n, finite, and exactly symmetric with both triangles filled in. */
typedef struct bj_problem {
    size_t n;
    const double *a;
    const double *b;    /* Positive definite, or NULL. */
    bool has_signature; /* Then A must be positive definite, and `b` NULL. */
    size_t signature;   /* nu, from 0 to n, in J = diag(I_nu, -I_(n - nu)). */
} bj_problem;

typedef enum bj_method {
    /* BJ_JACOBI if the options name a partition, block size or strategy for a standard problem,
     * else BJ_AUTO. */
    BJ_METHOD_DEFAULT = 0,
    BJ_AUTO,           /* Picks a path by the matrix, and refines what that leaves unresolved. */
    BJ_JACOBI,         /* Two-sided, on the matrix as given. */
    BJ_J_JACOBI,       /* One-sided, on the factor G of G J G'. */
    BJ_PRECONDITIONED, /* Two-sided, after an accurate congruence by an approximate eigenbasis. */
} bj_method;

/* How a step orders the columns of its transformation. */
typedef enum bj_pivot_order {
    /* BJ_UBC for BJ_JACOBI if the options name a partition, block size or strategy; else
     * BJ_SORTED_UBC. */
    BJ_PIVOT_ORDER_DEFAULT = 0,
    BJ_UBC,        /* Uniformly bounded cosines, by pivoted QR. */
    BJ_SORTED,     /* So that the new diagonal is nonincreasing. */
    BJ_SORTED_UBC, /* Sorted where that keeps the same bound on the cosines, else by pivoted QR. */
} bj_pivot_order;

/* How much a step does to its pivot submatrix. */
typedef enum bj_kernel {
    BJ_KERNEL_DEFAULT = 0, /* BJ_FULL for BJ_JACOBI; the other methods choose. */
    BJ_FULL,               /* Diagonalizes it. */
    BJ_BLOCK_ORIENTED,     /* One inner sweep: a Jacobi-type process. */
    BJ_STAGED,             /* A few inner sweeps during the first six sweeps, then BJ_FULL. */
} bj_kernel;

typedef enum bj_instruction_set {
    BJ_WIDEST_AVAILABLE = 0,
    BJ_PLAIN_C,
    BJ_AVX2,
    BJ_AVX512,
} bj_instruction_set;

/* Start from bj_default_options(). The arrays are borrowed. */
typedef struct bj_options {
    bj_method method;
    const size_t *partition; /* Block orders that sum to n, or NULL. */
    size_t partition_count;
    size_t block_size; /* One order, the last block taking the rest; 0 for the default. */
    bj_strategy strategy;
    bj_pivot_order pivot_order;
    bj_kernel kernel;
    double tolerance;  /* a_ij is left alone if at most this times sqrt|a_ii a_jj|; below 1. */
    size_t max_sweeps; /* Up to BJ_MAX_SWEEPS; 0 stops after the diagonal blocks. */
    unsigned threads;  /* 0 for as many as OpenMP offers. */
    bool vectors;
    bool certify;         /* Prove error bounds. */
    bool measure_cosines; /* Fill in bj_sweep.min_cosine, at the price of an SVD a step. */
    bj_instruction_set instruction_set;
} bj_options;

/* The state after a sweep. Sweep 0 is the starting matrix with its diagonal blocks diagonalized. */
typedef struct bj_sweep {
    bj_method method; /* When BJ_AUTO falls back, this changes and `sweep` starts again at 0. */
    size_t sweep;
    double off_norm;    /* S of the matrix being iterated, in the input's units; at most DBL_MAX. */
    double contraction; /* S' / S; NaN for sweep 0 and when S was 0. */
    size_t transformed; /* Pivots that were transformed, */
    size_t skipped;     /* and pivots that already met the tolerance. */
    double min_cosine;  /* The smallest sigma_min(U_ii); NaN if not measured. */
} bj_sweep;

/* Either function may be NULL. Both are called only on the thread that called bj_solve(). */
typedef struct bj_observer {
    void (*on_sweep)(void *context, const bj_sweep *sweep);
    bool (*cancelled)(void *context); /* Polled often, so it must be cheap. */
    void *context;
} bj_observer;

/* Owns its arrays. */
typedef struct bj_result {
    size_t n;
    double *eigenvalues; /* Ascending. */
    /* Vector k starts at k * n. It has x'x = 1, x'Bx = 1 or x'Jx = +-1, and its largest entry is
     * positive. NULL unless `vectors`. */
    double *eigenvectors;
    /* The k-th exact eigenvalue is within error_bounds[k] of eigenvalues[k], converged or not.
     * INFINITY where nothing could be proved. NULL unless `certify`. */
    double *error_bounds;

    bool converged;
    size_t sweeps;
    double *off_norms; /* sweeps + 1 of them. */

    /* What ran: never BJ_AUTO or a default. */
    bj_method method;
    bj_pivot_order pivot_order;
    bj_kernel kernel;
    size_t *partition;
    size_t partition_count;
    /* BJ_EXPLICIT_PAIRS also when a permuted named strategy had to be extended to a split block. */
    bj_strategy_name strategy;
    bj_sequence sequence; /* Over `partition`, with reverse, permutation and shift applied. */

    /* NaN unless `vectors` and `certify`. With M for I, B or J, in the largest-entry norm:
     * the worst |A x - lambda M x| / ((|A|_inf + |lambda| |M|_inf) |x|), and |X'MX| - I. */
    double residual;
    double orthogonality;
    double solve_seconds;
} bj_result;

/* The default method, partition and strategy, with vectors and bounds. */
BJ_API bj_options bj_default_options(void);

/* Finds every fault that bj_solve() would find without reading the matrices' entries. Of `a` and
 * `b` it only asks whether `b` is NULL. */
BJ_API bj_status bj_check_options(const bj_problem *problem, const bj_options *options,
                                  bj_error *error);

/* An upper bound on the bytes that bj_solve() holds at once, its result included and its input
 * not. It reads no entries either. `options` must pass bj_check_options(). */
BJ_API size_t bj_solve_memory(const bj_problem *problem, const bj_options *options);

/* Solves `problem`. `options` and `observer` may be NULL. Running out of sweeps is no failure: see
 * `converged`. On failure `result` is left empty. */
BJ_API bj_status bj_solve(const bj_problem *problem, const bj_options *options,
                          const bj_observer *observer, bj_result *result, bj_error *error);

/* Releases the arrays and leaves `result` empty. An empty result may be freed again. */
BJ_API void bj_result_free(bj_result *result);

/* The widest instruction set that this processor runs, and the name of one. */
BJ_API bj_instruction_set bj_widest_instruction_set(void);
BJ_API const char *bj_instruction_set_name(bj_instruction_set set);

/* The kernels that OpenBLAS chose, as OPENBLAS_CORETYPE would name them. */
BJ_API const char *bj_blas_core_name(void);

#ifdef __cplusplus
}
#endif

#endif
