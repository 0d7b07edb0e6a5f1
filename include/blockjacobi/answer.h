/* What solving a task gives: named arrays, named numbers, warnings, and an account of what ran.
 *
 * Everything that a getter returns belongs to the answer. Only the library allocates these structs,
 * so later releases may add members at their ends. Names are those of the HTTP result's fields. */
#ifndef BLOCKJACOBI_ANSWER_H
#define BLOCKJACOBI_ANSWER_H

#include <blockjacobi/solve.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bj_answer bj_answer;

typedef enum bj_field {
    BJ_REAL = 0,
    BJ_COMPLEX, /* An entry is two doubles: its real part, and then its imaginary part. */
} bj_field;

#define BJ_MAX_RANK 3

/* The last axis is contiguous. A list such as "eigenvalues" has the shape (values), and one such as
 * "eigenvectors" has (values, length), so that each vector is contiguous. A stack puts an axis for
 * its members before these. */
typedef struct bj_array {
    const char *name;
    bj_field field;
    bool holds_vectors; /* Its last axis runs along a vector. */
    size_t rank;
    size_t shape[BJ_MAX_RANK];
    const double *entries;
} bj_array;

typedef struct bj_number {
    const char *name;
    bool is_count; /* Then it is a whole number. */
    double value;
} bj_number;

/* The sweeps of the method that the answer names. */
typedef struct bj_run {
    bool converged;
    size_t sweeps;
    const double *off_norms; /* sweeps + 1 of them. */

    /* Never BJ_AUTO or a default. */
    bj_method method;
    bj_pivot_order pivot_order;
    bj_kernel kernel;
    const size_t *partition;
    size_t partition_count;
    /* BJ_EXPLICIT_PAIRS also when a permuted named strategy had to be extended to a split block. */
    bj_strategy_name strategy;
    bj_sequence sequence; /* Over `partition`, with reverse, permutation and shift applied. */
} bj_run;

/* One stage of a solve, such as "eigenbasis", "jacobi" or "proof". */
typedef struct bj_stage_report {
    const char *name;
    size_t sweeps;
    const double *off_norms; /* sweeps + 1 of them, or NULL if the stage has no sweeps. */
    double seconds;
} bj_stage_report;

/* A run of values whose vectors are decided only as a subspace. It counts from 1 in the whole
 * spectrum, in the task's order, and so may reach past what was selected. */
typedef struct bj_cluster {
    size_t member; /* Of a stack, from 1; or 0. */
    size_t first, last;
} bj_cluster;

/* Why one member of a stack has no values. Its rows are NaN. */
typedef struct bj_member_error {
    size_t index; /* From 1. */
    bj_error error;
} bj_member_error;

/* A stack lists so many errors, the earliest ones. Its number "failed" counts them all. */
#define BJ_MAX_MEMBER_ERRORS 1000

/* NULL is allowed. */
BJ_API void bj_answer_free(bj_answer *answer);

/* What was solved, such as "A x = lambda B x". */
BJ_API const char *bj_answer_equation(const bj_answer *answer);

/* The array or number by this name, or NULL if the answer has none. */
BJ_API const bj_array *bj_answer_array(const bj_answer *answer, const char *name);
BJ_API const bj_number *bj_answer_number(const bj_answer *answer, const char *name);

/* These walk a list: they count from 0, and return NULL past its end. The first array holds the
 * values. A warning is a sentence for people, and counts the values from 1 in the task's order. */
BJ_API const bj_array *bj_answer_array_at(const bj_answer *answer, size_t index);
BJ_API const bj_number *bj_answer_number_at(const bj_answer *answer, size_t index);
BJ_API const char *bj_answer_warning_at(const bj_answer *answer, size_t index);
BJ_API const bj_stage_report *bj_answer_stage_at(const bj_answer *answer, size_t index);
BJ_API const bj_cluster *bj_answer_cluster_at(const bj_answer *answer, size_t index);
BJ_API const bj_member_error *bj_answer_error_at(const bj_answer *answer, size_t index);

/* The place of the first value in the whole spectrum, counted from 1 in the task's order. */
BJ_API size_t bj_answer_first(const bj_answer *answer);

BJ_API const bj_run *bj_answer_run(const bj_answer *answer);
BJ_API double bj_answer_seconds(const bj_answer *answer);

#ifdef __cplusplus
}
#endif

#endif
