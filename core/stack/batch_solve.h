/* The tuned path from end to end, for the file of one instruction set to include. */
#ifndef BJ_STACK_BATCH_SOLVE_H
#define BJ_STACK_BATCH_SOLVE_H

#include <string.h>

#include "stack/batch_jacobi.h"
#include "stack/batch_load.h"
#include "stack/batch_report.h"

/* A member that fails its proof is corrected, and gets one more. */
LANES_INLINE size_t prove_and_serve(size_t n, const bj_tuned_job *job, batch *t,
                                    bj_tuned_account *account)
{
    const bj_task *task = job->task;
    bool is_svd = task->kind == BJ_SVD;
    size_t served = 0;
    findings f;
    for (int attempt = 0; attempt < 2 && any(t->is_open); attempt++) {
        if (attempt)
            correct(t, f.values);
        fix_phases(n, is_svd ? task->a.rows : 0, t);
        prove(n, bj_task_order(task), t, &f);
        estimate(n, task->precision, t, &f);
        if (is_svd)
            split_singular_vectors(task->a.rows, t, &f);
        served += serve(n, job, t, &f, account);
    }
    return served;
}

LANES_INLINE size_t solve_of_order(size_t n, const bj_tuned_job *job, size_t first, size_t end,
                                   cell *cells, bj_tuned_account *account)
{
    batch batches[4];
    size_t served = 0;
    while (first < end) {
        size_t count = 0;
        for (; count < bj_tuned_batches(n) && first < end; count++, first += LANES)
            load_batch(job->task, n, first, end, cells + count * 6 * n * n, batches + count);
        diagonalize_batches(n, job->plan, batches, count, account);
        for (size_t k = 0; k < count; k++)
            served += prove_and_serve(n, job, batches + k, account);
    }
    return served;
}

/* Real tensors of order 3 are common enough for a copy with its loops unrolled. */
static size_t solve_in_batches(const bj_tuned_job *job, size_t first, size_t end, void *scratch,
                               bj_tuned_account *account)
{
    size_t n = bj_tuned_order(job->task);
    if (!IS_COMPLEX && n == 3)
        return solve_of_order(3, job, first, end, scratch, account);
    return solve_of_order(n, job, first, end, scratch, account);
}

#endif
