#include "sweep/iteration.h"

bj_status bj_iteration_make(bj_team *team, const bj_options *options, const bj_plan *plan,
                            size_t rows, bj_iteration *iteration)
{
    *iteration = (bj_iteration){team, options, plan, .positive = plan->n, .scale = 1};
    BJ_TRY(bj_tiles_make(plan, &iteration->tiles));
    return bj_panels_make(plan, rows, &iteration->panels);
}

size_t bj_iteration_memory(const bj_plan_size *size, size_t rows)
{
    return bj_tiles_memory(size) + bj_matrix_memory(rows, size->n);
}

void bj_iteration_free(bj_iteration *iteration)
{
    bj_tiles_free(&iteration->tiles);
    bj_panels_free(&iteration->panels);
}

void bj_iteration_values(const bj_iteration *iteration, bj_wide *values)
{
    const bj_plan *plan = iteration->plan;
    for (size_t i = 0; i < plan->blocks; i++)
        for (size_t k = 0, p = plan->starts[i]; k < plan->orders[i]; k++, p++) {
            bj_wide entry = bj_real(*bj_tile_diagonal(&iteration->tiles, i, k)) / iteration->scale;
            values[p] = p < iteration->positive ? entry : -entry;
        }
}
