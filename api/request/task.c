#include "api/request/task.h"

static void set_array(bj_task *task, bj_role role, const api_array *array)
{
    bj_task_set_matrix(task, role, array->is_complex ? BJ_COMPLEX : BJ_REAL, BJ_BY_ROWS,
                       api_array_rows(array), api_array_columns(array), 0, array->entries);
    if (array->rank == 3)
        bj_task_set_stack(task, role, api_array_members(array));
}

static void set_problem(bj_task *task, const api_request *request)
{
    for (bj_role role = 0; role < request->array_count; role++)
        set_array(task, role, &request->arrays[role]);
    bj_task_set_kind(task, (bj_kind)request->kind);
    bj_task_set_center(task, request->center);
    bj_task_set_precision(task, api_request_precision(request));
    if (request->has_signature)
        bj_task_set_signature(task, request->signature);
    if (request->has_b_cutoff)
        bj_task_set_b_cutoff(task, request->b_cutoff);
}

bj_task *request_task(const api_request *request, unsigned threads)
{
    bj_task *task = bj_task_create();
    if (!task)
        return NULL;
    set_problem(task, request);
    bj_options options = request->options;
    options.threads = threads;
    bj_task_set_options(task, &options);
    bj_task_set_refine(task, request->refine);
    bj_task_set_order(task, request->order);
    if (request->select.first)
        bj_task_select(task, request->select.first, request->select.last);
    if (request->has_interval)
        bj_task_set_interval(task, request->interval.low, request->interval.high);
    return task;
}

bool request_check_task(const api_request *request, api_error *error)
{
    bj_task *task = request_task(request, request->options.threads);
    if (!task)
        return api_out_of_memory(error);
    bj_error failure;
    bj_status status = bj_task_check(task, &failure);
    bj_task_free(task);
    if (status != BJ_OK)
        api_error_from_library(error, &failure);
    return status == BJ_OK;
}
