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
        *task = (bj_task){.options = bj_default_options()};
    return task;
}

void bj_task_free(bj_task *task)
{
    free(task);
}

void bj_task_set_matrix(bj_task *task, bj_role role, bj_field field, bj_layout layout, size_t rows,
                        size_t columns, size_t stride, const double *entries)
{
    size_t tight = layout == BJ_BY_ROWS ? columns : rows;
    *(role == BJ_B ? &task->b : &task->a) =
        (bj_input){true, field, layout, rows, columns, stride ? stride : tight, entries};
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

void bj_task_set_observer(bj_task *task, const bj_observer *observer)
{
    task->observer = observer ? *observer : (bj_observer){0};
}
