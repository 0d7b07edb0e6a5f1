/* The two-sided update. Where the rows of step p cross the columns of step q, the four blocks T
 * become U_p' T U_q; where they cross a block that no step transforms, two become U_p' T. */
#include "sweep/update_tiles.h"

#include <string.h>

/* Visits the one or two blocks of a step, with the index in the pivot at which each starts. */
#define FOR_EACH_BLOCK(block, offset, plan, step)                                                  \
    for (size_t(block) = (step)->pair.i, (offset) = 0; (offset) < (step)->order;                   \
         (offset) += (plan)->orders[block], (block) = (step)->pair.j)

/* Blocks lie too far apart for the processor to foresee them, so each product announces one that
 * the next update will read. */
static bj_span block_ahead(const bj_tiles *tiles, size_t i, size_t j)
{
    return (bj_span){bj_tile_data(tiles, i, j), tiles->plan->orders[i] * tiles->plan->orders[j]};
}

/* Block (i, other) gains Q times block (j, other), which then gains P times the first. For that the
 * two must lie the same way round. */
static void shear_one_side(bj_iteration *iteration, const bj_step *step, size_t other, size_t next,
                           bj_scalar *scratch)
{
    bj_tiles *tiles = &iteration->tiles;
    const bj_kernels *kernels = iteration->team->kernels;
    const bj_shears *by = &step->shears;
    const size_t i = step->pair.i, j = step->pair.j, *orders = iteration->plan->orders;
    size_t n_i = orders[i], n_j = orders[j], lines = orders[other];
    bj_tile_lines x = bj_tile_by_lines(tiles, i, other), y = bj_tile_by_lines(tiles, j, other);
    bj_span x_ahead = block_ahead(tiles, i, next), y_ahead = block_ahead(tiles, j, next);
    if ((x.outer == other) != (y.outer == other))
        bj_tile_turn(tiles, i, other, scratch);
    if (y.outer == other) {
        bj_apply_shear(kernels,
                       &(bj_shear){n_i, n_j, lines, by->q, y.data, x.data, .ahead = x_ahead});
        bj_apply_shear(kernels,
                       &(bj_shear){n_j, n_i, lines, by->p, x.data, y.data, .ahead = y_ahead});
    } else {
        bj_apply_shear(
            kernels, &(bj_shear){lines, n_j, n_i, y.data, by->q_adjoint, x.data, .ahead = x_ahead});
        bj_apply_shear(
            kernels, &(bj_shear){lines, n_i, n_j, x.data, by->p_adjoint, y.data, .ahead = y_ahead});
    }
}

static void update_one_side(bj_iteration *iteration, const bj_step *step, size_t idle,
                            size_t next_idle, bj_scalar *scratch)
{
    const bj_plan *plan = iteration->plan;
    if (step->shears.q) {
        shear_one_side(iteration, step, idle, next_idle, scratch);
        return;
    }
    bj_multiplication product = {
        .columns = plan->orders[idle], .left = step->u, .left_stride = step->order};
    FOR_EACH_BLOCK (block, offset, plan, step) {
        bj_strided *old = &product.right[offset > 0];
        *old = bj_tile_read(&iteration->tiles, block, idle);
        old->data = memcpy(scratch + offset * product.columns, old->data,
                           old->depth * product.columns * sizeof *scratch);
    }
    FOR_EACH_BLOCK (block, offset, plan, step) {
        product.rows = product.out_stride = plan->orders[block];
        product.left = step->u + offset;
        product.out = bj_tile_write(&iteration->tiles, block, idle);
        product.ahead = block_ahead(&iteration->tiles, block, next_idle);
        bj_multiply(iteration->team->kernels, &product);
    }
}

static void update_both_sides(bj_iteration *iteration, const bj_step *p, const bj_step *q,
                              bj_pair next, bj_scalar *scratch)
{
    const bj_plan *plan = iteration->plan;
    bj_tiles *tiles = &iteration->tiles;
    FOR_EACH_BLOCK (block, offset, plan, q) {
        bj_multiplication product = {
            .rows = p->order,
            .columns = plan->orders[block],
            .left = p->u,
            .left_stride = p->order,
            .right = {bj_tile_read(tiles, p->pair.i, block)},
            .out = scratch + offset * p->order,
            .out_stride = p->order,
        };
        if (p->pair.j != p->pair.i)
            product.right[1] = bj_tile_read(tiles, p->pair.j, block);
        bj_multiply(iteration->team->kernels, &product);
    }
    FOR_EACH_BLOCK (row, row_offset, plan, q)
        FOR_EACH_BLOCK (column, column_offset, plan, p) {
            bj_multiplication product = {
                .rows = plan->orders[row],
                .columns = plan->orders[column],
                .left = q->u + row_offset,
                .left_stride = q->order,
                .right = {{scratch + column_offset, q->order, p->order, 1, true}},
                .out = bj_tile_write(tiles, row, column),
                .out_stride = plan->orders[row],
                .ahead = block_ahead(tiles, row_offset ? next.j : next.i, column),
            };
            bj_multiply(iteration->team->kernels, &product);
        }
}

/* With blocks of order 1 the calls above would cost ten times their arithmetic. */
static void rotate_elements(const bj_tiles *tiles, const bj_step *step, size_t column)
{
    bj_strided above = bj_tile_read(tiles, step->pair.i, column);
    bj_strided below = bj_tile_read(tiles, step->pair.j, column);
    bj_scalar x = bj_strided_entry(&above, 0, 0), y = bj_strided_entry(&below, 0, 0);
    const bj_scalar *u = step->u;
    bj_scalar first = bj_times(u[0], x) + bj_times(u[2], y);
    bj_scalar second = bj_times(u[1], x) + bj_times(u[3], y);
    *(bj_scalar *)above.data = above.conjugate ? bj_conj(first) : first;
    *(bj_scalar *)below.data = below.conjugate ? bj_conj(second) : second;
}

/* A step sees to its crossings with the steps before it, and with the idle blocks. */
static bool sees_to(const bj_backlog *backlog, size_t step, size_t group)
{
    return group < step || group >= backlog->step_count;
}

static void update_crossing(const bj_level *level, size_t step, size_t group, bj_scalar *scratch)
{
    bj_iteration *iteration = level->iteration;
    const bj_backlog *backlog = &level->backlog;
    const bj_step *p = &backlog->groups[step], *q = &backlog->groups[group];
    bj_pair next = backlog->groups[bj_min(group + 1, backlog->group_count - 1)].pair;
    bool idle = group >= backlog->step_count;
    if (iteration->plan->blocks == iteration->plan->n) {
        rotate_elements(&iteration->tiles, p, q->pair.i);
        if (idle)
            return;
        rotate_elements(&iteration->tiles, p, q->pair.j);
        rotate_elements(&iteration->tiles, q, p->pair.i);
        rotate_elements(&iteration->tiles, q, p->pair.j);
    } else if (idle) {
        update_one_side(iteration, p, q->pair.i, next.i, scratch);
    } else if (p->shears.q || q->shears.q) {
        FOR_EACH_BLOCK (block, offset, iteration->plan, q)
            update_one_side(iteration, p, block, offset ? next.j : next.i, scratch);
        FOR_EACH_BLOCK (block, offset, iteration->plan, p)
            update_one_side(iteration, q, block, block, scratch);
    } else {
        update_both_sides(iteration, p, q, next, scratch);
    }
}

/* The groups with which the level pairs a step's two blocks. */
static bj_pair wanted_crossings(const bj_level *level, size_t step)
{
    bj_pair pair = level->backlog.groups[step].pair;
    const uint32_t *group_of = level->backlog.group_of;
    return (bj_pair){group_of[level->partners[pair.i]], group_of[level->partners[pair.j]]};
}

static bool is_shared(bj_pair wanted)
{
    return wanted.i == wanted.j;
}

void bj_update_shared_tiles(const bj_level *level, bj_scalar *scratch)
{
    for (size_t step = 0; step < level->backlog.step_count; step++) {
        bj_pair wanted = wanted_crossings(level, step);
        if (is_shared(wanted) && sees_to(&level->backlog, step, wanted.i))
            update_crossing(level, step, wanted.i, scratch);
    }
}

void bj_update_own_tiles(const bj_level *level, const bj_step *step, bj_scalar *scratch)
{
    const bj_backlog *backlog = &level->backlog;
    size_t groups[] = {backlog->group_of[step->pair.i], backlog->group_of[step->pair.j]};
    for (size_t k = 0; k < 2; k++)
        if (groups[k] < backlog->step_count && sees_to(backlog, groups[k], groups[1 - k]) &&
            !is_shared(wanted_crossings(level, groups[k])))
            update_crossing(level, groups[k], groups[1 - k], scratch);
}

void bj_update_other_tiles(const bj_level *level, size_t step, bj_share share, bj_scalar *scratch)
{
    bj_pair done = wanted_crossings(level, step);
    size_t count = level->backlog.group_count, end = bj_share_end(share, count);
    for (size_t group = bj_share_start(share, count); group < end; group++)
        if (sees_to(&level->backlog, step, group) && group != done.i && group != done.j)
            update_crossing(level, step, group, scratch);
}
