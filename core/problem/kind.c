#include "problem/kind.h"

/* A skew-symmetric matrix is Hermitian once it is loaded, and so needs no kind of its own. */
const bj_problem_kind *bj_kind_of(const bj_task *task)
{
    if (task->kind == BJ_SVD)
        return &bj_svd_kind;
    if (task->has_signature)
        return &bj_signature_kind;
    if (task->has_b_cutoff)
        return &bj_cutoff_kind;
    return task->b.given ? &bj_pair_kind : &bj_standard_kind;
}
