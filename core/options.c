#include "kernel/kernels.h"
#include "support/fail.h"
#include "sweep/plan.h"

bj_options bj_default_options(void)
{
    return (bj_options){
        .tolerance = DBL_EPSILON, .max_sweeps = 100, .vectors = true, .certify = true};
}

static bj_status check_problem(const bj_problem *problem, bj_error *error)
{
    if (!problem || !problem->n)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "the matrix is empty");
    if (problem->n > BJ_MAX_ORDER)
        return bj_fail(error, BJ_TOO_LARGE, "the order is %zu, and the limit is %d", problem->n,
                       BJ_MAX_ORDER);
    if (problem->has_signature && problem->b)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "give either b or signature, not both");
    if (problem->has_signature && problem->signature > problem->n)
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "signature is %zu, but it counts the +1 entries of J, which has order %zu",
                       problem->signature, problem->n);
    return BJ_OK;
}

static bj_status check_settings(const bj_options *options, bj_error *error)
{
    if ((unsigned)options->method > BJ_PRECONDITIONED || (unsigned)options->kernel > BJ_STAGED ||
        (unsigned)options->pivot_order > BJ_SORTED_UBC)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "method, kernel or pivot_order is unknown");
    if (!(options->tolerance >= 0 && options->tolerance < 1))
        return bj_fail(error, BJ_INVALID_ARGUMENT, "tolerance is %g, and must be from 0 to below 1",
                       options->tolerance);
    if (options->max_sweeps > BJ_MAX_SWEEPS)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "max_sweeps is %zu, and the limit is %d",
                       options->max_sweeps, BJ_MAX_SWEEPS);
    if (!bj_kernels_for(options->instruction_set))
        return bj_fail(error, BJ_INVALID_ARGUMENT, "the widest instruction set here is %s",
                       bj_instruction_set_name(BJ_WIDEST_AVAILABLE));
    return BJ_OK;
}

static bj_status check_orders(const bj_options *options, size_t n, bj_error *error)
{
    if (options->block_size)
        return bj_fail(error, BJ_INVALID_PARTITION,
                       "give either partition or block_size, not both");
    size_t sum = 0;
    for (size_t block = 0; block < options->partition_count; block++) {
        size_t order = options->partition[block];
        if (!order || order > n)
            return bj_fail(error, BJ_INVALID_PARTITION,
                           "block %zu of the partition has order %zu, and must have 1 to %zu",
                           block + 1, order, n);
        sum += order;
    }
    if (sum != n)
        return bj_fail(error, BJ_INVALID_PARTITION,
                       "the orders in the partition sum to %zu, but the matrix has order %zu", sum,
                       n);
    return BJ_OK;
}

bj_status bj_check_options(const bj_problem *problem, const bj_options *options, bj_error *error)
{
    bj_options defaults = bj_default_options();
    options = options ? options : &defaults;
    bj_status status = check_problem(problem, error);
    status = status ? status : check_settings(options, error);
    if (!status && options->partition)
        status = check_orders(options, problem->n, error);
    if (status)
        return status;
    size_t blocks = bj_block_count(options, problem->n);
    if (blocks > BJ_MAX_BLOCKS)
        return bj_fail(error, BJ_TOO_LARGE,
                       "the partition has %zu blocks, and the limit is %d; use a block_size of %zu "
                       "or more",
                       blocks, BJ_MAX_BLOCKS, bj_ceil_div(problem->n, BJ_MAX_BLOCKS));
    return bj_strategy_check(&options->strategy, blocks, error);
}
