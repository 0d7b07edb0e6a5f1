#include "stack/tuned.h"

#ifdef __x86_64__
#include "kernel/avx512.h"

#define lanes_fused lanes_fma
#include "stack/batch_solve.h"

size_t bj_tuned_avx512(const bj_tuned_job *job, size_t first, size_t end, void *scratch,
                       bj_tuned_account *account)
{
    return solve_in_batches(job, first, end, scratch, account);
}
#endif
