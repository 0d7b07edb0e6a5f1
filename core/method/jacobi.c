#include "method/jacobi.h"

#include "matrix/dense.h"

/* Scaling down would cost the smallest entries of a diagonal matrix their last bits. */
static bj_wide working_scale(bj_matrix a, const bj_team *team)
{
    double largest = 0;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16) reduction(max : largest)
    for (size_t c = 0; c < a.columns; c++)
        largest = bj_larger(bj_largest_entry(bj_window(a, c, c, a.rows - c, 1), NULL), largest);
    return bj_is_diagonal(a) ? 1 : bj_scale_to(largest, BJ_TOP);
}

bj_status bj_jacobi(bj_course *course, bj_matrix a, bj_wide scale, bj_matrix *spent, bool vectors,
                    bj_matrix *x, bj_wide *values, bj_team *team)
{
    size_t n = a.rows, rows = x->data ? x->rows : n;
    BJ_OWNED(bj_iteration) iteration = {0};
    BJ_TRY(
        bj_iteration_make(team, &course->options, &course->plan, vectors ? rows : 0, &iteration));
    if (!bj_awaits_next_loop(course->history.checkpoints)) {
        bj_wide factor = working_scale(a, team);
        iteration.scale = scale * factor;
        bj_tiles_load(&iteration.tiles, a, factor, team);
        if (vectors)
            bj_panels_load(&iteration.panels, 0, bj_packed(x->data, rows, n), team);
    }
    bj_matrix_free(x);
    if (spent)
        bj_matrix_free(spent);

    BJ_TRY(bj_iterate(&iteration, &course->history));
    bj_iteration_values(&iteration, values);
    if (!vectors)
        return BJ_OK;
    BJ_TRY(bj_matrix_make(rows, n, x));
    bj_panels_store(&iteration.panels, 0, *x, team);
    return BJ_OK;
}

/* X is there either before the sweeps' own scratch or after it. */
size_t bj_jacobi_memory(const bj_options *options, size_t n, const bj_team *team)
{
    bj_plan_size size = bj_plan_size_for(options, n);
    size_t around = bj_iteration_memory(&size, n) + bj_matrix_memory(n, n);
    return bj_plan_memory(&size) + bj_max(around, bj_iterate_memory(&size, n, team));
}
