/* cc solve.c $(pkg-config --cflags --libs blockjacobi) */
#include <stdio.h>

#include <blockjacobi/task.h>

int main(void)
{
    const double a[] = {4, 1, 0, 1, 3, 1, 0, 1, 2};
    bj_task *task = bj_task_create();
    if (!task)
        return 1;
    bj_task_set_matrix(task, BJ_A, BJ_REAL, BJ_BY_ROWS, 3, 3, 0, a);

    bj_answer *answer;
    bj_error error;
    bj_status status = bj_task_solve(task, &answer, &error);
    bj_task_free(task);
    if (status != BJ_OK) {
        fprintf(stderr, "%s\n", error.detail);
        return 1;
    }

    const bj_array *values = bj_answer_array(answer, "eigenvalues");
    const bj_array *bounds = bj_answer_array(answer, "error_bounds");
    for (size_t k = 0; k < values->shape[0]; k++)
        printf("%.17g +- %.1e\n", values->entries[k], bounds->entries[k]);
    for (size_t k = 0; bj_answer_warning_at(answer, k); k++)
        fprintf(stderr, "warning: %s\n", bj_answer_warning_at(answer, k));
    bj_answer_free(answer);
    return 0;
}
