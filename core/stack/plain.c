/* Two lanes, which any processor's compiler can supply. */
#include "stack/tuned.h"

#define LANES 2
#define lanes_fma(a, b, c) ((a) * (b) + (c))
#define lanes_fused(a, b, c) ((lanes){fma((a)[0], (b)[0], (c)[0]), fma((a)[1], (b)[1], (c)[1])})
#define lanes_sqrt(x) ((lanes){sqrt((x)[0]), sqrt((x)[1])})
#define lanes_max(x, y) choose((x) > (y), x, y)
#define lanes_min(x, y) choose((x) < (y), x, y)
#define lanes_swap(x) ((lanes){(x)[1], (x)[0]})
#include "stack/batch_solve.h"

size_t bj_tuned_plain(const bj_tuned_job *job, size_t first, size_t end, void *scratch,
                      bj_tuned_account *account)
{
    return solve_in_batches(job, first, end, scratch, account);
}
