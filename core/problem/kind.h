/* The kinds of problem. Each checks a task, reduces it to a pencil, and maps the result back. */
#ifndef BJ_PROBLEM_KIND_H
#define BJ_PROBLEM_KIND_H

#include "task/work.h"

typedef struct bj_problem_kind {
    /* Finds what is wrong with the task without reading entries. */
    bj_status (*check)(const bj_task *task, bj_error *error);
    /* The bytes that `solve` holds at once, apart from short lists. */
    size_t (*memory)(const bj_task *task, const bj_team *team);
    bj_status (*solve)(bj_work *work);
} bj_problem_kind;

extern const bj_problem_kind bj_standard_kind, bj_signature_kind, bj_pair_kind, bj_cutoff_kind,
    bj_svd_kind;

/* The kind that serves a task, in the real and in the complex build of this folder. */
const bj_problem_kind *bj_kind_of(const bj_task *task);
#ifndef BJ_COMPLEX_SCALARS
const bj_problem_kind *bj_kind_of_complex(const bj_task *task);
#endif

#endif
