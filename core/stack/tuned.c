#include "stack/tuned.h"

static bool leaves_the_method_open(const bj_task *task)
{
    const bj_options *options = &task->options;
    return bj_chosen_method(task) == BJ_AUTO && !bj_names_its_sweeps(options) &&
           options->pivot_order == BJ_PIVOT_ORDER_DEFAULT && options->kernel == BJ_KERNEL_DEFAULT &&
           options->tolerance <= DBL_EPSILON && options->max_sweeps >= BJ_TUNED_SWEEPS;
}

bj_tuned_kernel *bj_tuned_kernel_for(const bj_task *task)
{
    if (bj_tuned_order(task) > BJ_TUNED_ORDER || !leaves_the_method_open(task) || task->refine ||
        task->has_interval || task->has_signature || task->has_b_cutoff || task->center)
        return NULL;
    bj_instruction_set set = task->options.instruction_set;
    switch (set == BJ_WIDEST_AVAILABLE ? bj_widest_instruction_set() : set) {
#ifdef __x86_64__
    case BJ_AVX512:
        return bj_tuned_avx512;
    case BJ_AVX2:
        return bj_tuned_avx2;
#endif
    default:
        return bj_tuned_plain;
    }
}

/* No angle exceeds 45 degrees, which bounds the cosines. */
bj_status bj_tuned_course_start(const bj_task *task, bj_course *course)
{
    bj_task scalar = {.options = {.block_size = 1,
                                  .strategy.name = BJ_MODULUS,
                                  .pivot_order = BJ_UBC,
                                  .max_sweeps = BJ_TUNED_SWEEPS}};
    size_t n = bj_tuned_order(task);
    return bj_course_start(&(bj_work){.task = &scalar}, BJ_JACOBI, n, n, course);
}

void bj_tuned_account_add(bj_tuned_account *sum, const bj_tuned_account *part)
{
    sum->sweeps = bj_max(sum->sweeps, part->sweeps);
    for (size_t sweep = 0; sweep <= part->sweeps; sweep++)
        sum->off_norms[sweep] = fmax(sum->off_norms[sweep], part->off_norms[sweep]);
    sum->residual = fmax(sum->residual, part->residual);
    sum->orthogonality = fmax(sum->orthogonality, part->orthogonality);
}
