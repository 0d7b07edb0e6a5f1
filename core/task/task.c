#include "task/task.h"

#include <float.h>
#include <stdlib.h>

#include "support/memory.h"

bj_options bj_default_options(void)
{
    return (bj_options){
        .tolerance = DBL_EPSILON, .max_sweeps = 100, .vectors = true, .certify = true};
}

bj_task *bj_task_create(void)
{
    bj_task *task = bj_allocate(1, sizeof *task);
    if (task)
        *task = (bj_task){.precision = DBL_EPSILON / 2, .options = bj_default_options()};
    return task;
}

void bj_task_free(bj_task *task)
{
    free(task);
}

void bj_task_set_matrix(bj_task *task, bj_role role, bj_field field, bj_layout layout, size_t rows,
                        size_t columns, size_t stride, const double *entries)
{
    bj_input *input = role == BJ_B ? &task->b : &task->a;
    size_t tight = layout == BJ_BY_ROWS ? columns : rows;
    *input =
        (bj_input){true,    field,           layout,      rows, columns, stride ? stride : tight,
                   entries, input->is_stack, input->count};
}

void bj_task_set_stack(bj_task *task, bj_role role, size_t count)
{
    bj_input *input = role == BJ_B ? &task->b : &task->a;
    input->is_stack = true;
    input->count = count;
}

void bj_task_set_kind(bj_task *task, bj_kind kind)
{
    task->kind = kind;
}

void bj_task_set_center(bj_task *task, bool center)
{
    task->center = center;
}

void bj_task_set_b_cutoff(bj_task *task, double cutoff)
{
    task->has_b_cutoff = true;
    task->b_cutoff = cutoff;
}

void bj_task_set_precision(bj_task *task, double precision)
{
    task->precision = precision;
}

void bj_task_set_refine(bj_task *task, bool refine)
{
    task->refine = refine;
}

void bj_task_set_signature(bj_task *task, size_t positive)
{
    task->has_signature = true;
    task->signature = positive;
}

void bj_task_set_options(bj_task *task, const bj_options *options)
{
    task->options = options ? *options : bj_default_options();
}

void bj_task_set_order(bj_task *task, bj_order order)
{
    task->order = order;
}

void bj_task_select(bj_task *task, size_t first, size_t last)
{
    task->selects = true;
    task->first = first;
    task->last = last;
}

void bj_task_set_interval(bj_task *task, double low, double high)
{
    task->has_interval = true;
    task->low = low;
    task->high = high;
}

void bj_task_on_progress(bj_task *task, bj_progress_fn *tell, void *context)
{
    task->on_progress = tell;
    task->progress_context = context;
}

void bj_task_on_checkpoint(bj_task *task, bj_due_fn *due, bj_save_fn *save, void *context)
{
    task->keeper = due && save ? (bj_keeper){due, save, context} : (bj_keeper){0};
}

void bj_task_resume(bj_task *task, const void *bytes, size_t size)
{
    task->checkpoint = (bj_piece){bytes, bytes ? size : 0};
}

void bj_task_set_observer(bj_task *task, const bj_observer *observer)
{
    task->observer = observer ? *observer : (bj_observer){0};
}
