/* The two-sided update. Where the rows of step p cross the columns of step q, the four blocks T
 * become U_p' T U_q; where they cross a block that no step transforms, two become U_p' T. */
#include <string.h>

#include "sweep/level.h"

/* Writes U' times the step's rows of block column `block`, by columns. */
static void multiply_rows(const bj_iteration *iteration, const bj_step *step, size_t block,
                          double *out)
{
    const bj_tiles *tiles = &iteration->tiles;
    bj_multiplication product = {
        step->order, iteration->plan->orders[block], step->u, step->order,
        .out = out,  .out_stride = step->order,
    };
    product.right[0] = bj_tile_read(tiles, step->pair.i, block);
    if (step->pair.j != step->pair.i)
        product.right[1] = bj_tile_read(tiles, step->pair.j, block);
    bj_multiply(iteration->team->kernels, &product);
}

/* Visits the one or two blocks of a step, with the index in the pivot at which each starts. */
#define FOR_EACH_BLOCK(block, offset, plan, step)                                                  \
    for (size_t(block) = (step)->pair.i, (offset) = 0; (offset) < (step)->order;                   \
         (offset) += (plan)->orders[block], (block) = (step)->pair.j)

static void update_one_side(bj_iteration *iteration, const bj_step *step, size_t idle,
                            double *scratch)
{
    const bj_plan *plan = iteration->plan;
    multiply_rows(iteration, step, idle, scratch);
    FOR_EACH_BLOCK (block, offset, plan, step) {
        double *out = bj_tile_write(&iteration->tiles, block, idle);
        size_t rows = plan->orders[block];
        for (size_t c = 0; c < plan->orders[idle]; c++)
            memcpy(out + c * rows, scratch + offset + c * step->order, rows * sizeof *out);
    }
}

static void update_both_sides(bj_iteration *iteration, const bj_step *p, const bj_step *q,
                              double *scratch)
{
    const bj_plan *plan = iteration->plan;
    FOR_EACH_BLOCK (block, offset, plan, q)
        multiply_rows(iteration, p, block, scratch + offset * p->order);
    FOR_EACH_BLOCK (row, row_offset, plan, q)
        FOR_EACH_BLOCK (column, column_offset, plan, p) {
            bj_multiplication product = {
                .rows = plan->orders[row],
                .columns = plan->orders[column],
                .left = q->u + row_offset,
                .left_stride = q->order,
                .right = {{scratch + column_offset, q->order, p->order, 1}},
                .out = bj_tile_write(&iteration->tiles, row, column),
                .out_stride = plan->orders[row],
            };
            bj_multiply(iteration->team->kernels, &product);
        }
}

/* With blocks of order 1 the calls above would cost ten times their arithmetic. */
static void rotate_elements(const bj_tiles *tiles, const bj_step *step, size_t column)
{
    double *x = bj_tile_data(tiles, step->pair.i, column);
    double *y = bj_tile_data(tiles, step->pair.j, column);
    double first = step->u[0] * *x + step->u[2] * *y;
    *y = step->u[1] * *x + step->u[3] * *y;
    *x = first;
}

/* A step sees to the idle blocks, and to its crossings with the steps before it. */
static void update_for_step(const bj_level *level, const bj_step *p, double *scratch)
{
    bj_iteration *iteration = level->iteration;
    const bj_plan *plan = iteration->plan;
    bool by_elements = plan->blocks == plan->n;
    for (const bj_step *q = level->steps; q < p; q++) {
        if (q->transformed && by_elements) {
            rotate_elements(&iteration->tiles, p, q->pair.i);
            rotate_elements(&iteration->tiles, p, q->pair.j);
            rotate_elements(&iteration->tiles, q, p->pair.i);
            rotate_elements(&iteration->tiles, q, p->pair.j);
        } else if (q->transformed) {
            update_both_sides(iteration, p, q, scratch);
        }
    }
    for (size_t block = 0; block < plan->blocks; block++) {
        if (!level->busy[block] && by_elements)
            rotate_elements(&iteration->tiles, p, block);
        else if (!level->busy[block])
            update_one_side(iteration, p, block, scratch);
    }
}

void bj_update_tiles(bj_level *level)
{
    size_t transformed = 0;
    memset(level->busy, 0, level->iteration->plan->blocks * sizeof *level->busy);
    for (const bj_step *step = level->steps; step < level->steps + level->step_count; step++) {
        level->busy[step->pair.i] = level->busy[step->pair.j] = step->transformed;
        transformed += step->transformed;
    }
    if (!transformed)
        return;
#pragma omp parallel for num_threads(level->threads) schedule(dynamic) if (transformed > 1)
    for (size_t k = 1; k <= level->step_count; k++) {
        const bj_step *step = &level->steps[level->step_count - k]; /* The longest first. */
        if (step->transformed && !bj_team_cancelled(level->iteration->team))
            update_for_step(level, step, bj_own_scratch(level->scratch, level->scratch_size));
    }
}
