
#include "support/fail.h"
#include "support/numbers.h"
#include "sweep/plan.h"
#include "task/task.h"

static bj_status check_options(const bj_options *options, bj_error *error)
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
    if ((unsigned)options->instruction_set > bj_widest_instruction_set())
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

static bj_status check_input(const bj_input *input, const char *name, bj_error *error)
{
    if (!input->rows || !input->columns)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "the matrix is empty");
    if ((unsigned)input->field > BJ_COMPLEX || (unsigned)input->layout > BJ_BY_COLUMNS)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "the field or the layout of %s is unknown",
                       name);
    size_t order = bj_min(input->rows, input->columns);
    if (order > BJ_MAX_ORDER)
        return bj_fail(error, BJ_TOO_LARGE, "the order is %zu, and the limit is %d", order,
                       BJ_MAX_ORDER);
    if (bj_max(input->rows, input->columns) > BJ_MAX_ENTRIES / order)
        return bj_fail(error, BJ_TOO_LARGE, "%s is %zu by %zu, and the limit is %zu entries", name,
                       input->rows, input->columns, BJ_MAX_ENTRIES);
    size_t tight = input->layout == BJ_BY_ROWS ? input->columns : input->rows;
    if (input->stride < tight)
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "the stride of %s is %zu, and must be %zu or more", name, input->stride,
                       tight);
    return BJ_OK;
}

static bj_status check_selection(const bj_task *task, bj_error *error)
{
    size_t n = bj_task_order(task);
    if ((unsigned)task->order > BJ_DESCENDING)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "order is unknown");
    if (task->selects && !(1 <= task->first && task->first <= task->last && task->last <= n))
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "select is [%zu, %zu], and must rise within 1 to %zu", task->first,
                       task->last, n);
    if (task->selects && task->has_interval)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "give either select or interval, not both");
    if (task->has_interval && !(task->low <= task->high))
        return bj_fail(error, BJ_INVALID_ARGUMENT, "interval is [%g, %g], and must rise", task->low,
                       task->high);
    return BJ_OK;
}

static bj_status check_wishes(const bj_task *task, bj_error *error)
{
    if ((unsigned)task->kind > BJ_SVD)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "the kind of problem is unknown");
    if (task->center && task->kind != BJ_SVD)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "center is for svd only");
    if (!(task->precision >= 0 && task->precision < 1))
        return bj_fail(error, BJ_INVALID_ARGUMENT, "precision is %g, and must be from 0 to below 1",
                       task->precision);
    if (task->refine && task->options.method == BJ_JACOBI)
        return bj_fail(
            error, BJ_INVALID_ARGUMENT,
            "refine takes later stages, and none follows method jacobi; leave method out");
    return BJ_OK;
}

bj_status bj_check_settings(const bj_task *task, bj_error *error)
{
    const bj_options *options = &task->options;
    size_t n = bj_task_order(task);
    BJ_TRY(check_input(&task->a, "A", error));
    if (task->b.given)
        BJ_TRY(check_input(&task->b, "B", error));
    BJ_TRY(check_options(options, error));
    BJ_TRY(check_selection(task, error));
    BJ_TRY(check_wishes(task, error));
    if (options->partition)
        BJ_TRY(check_orders(options, n, error));
    size_t blocks = bj_block_count(options, n);
    if (blocks > BJ_MAX_BLOCKS)
        return bj_fail(error, BJ_TOO_LARGE,
                       "the partition has %zu blocks, and the limit is %d; use a block_size of %zu "
                       "or more",
                       blocks, BJ_MAX_BLOCKS, bj_ceil_div(n, BJ_MAX_BLOCKS));
    return bj_strategy_check(&options->strategy, blocks, error);
}
