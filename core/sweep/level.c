#include "sweep/level.h"

#include <stdlib.h>
#include <string.h>

static size_t square_in_cache_lines(size_t order)
{
    return bj_round_up(order * order, BJ_MAX_LANES);
}

/* The pivot submatrix and an ordering, then whichever is larger of what the solver and the panels
 * need. A block of an update is never larger than a pivot submatrix. */
size_t bj_level_scratch(size_t order)
{
    return square_in_cache_lines(order) + bj_round_up(order, BJ_MAX_LANES) +
           bj_max(bj_pivot_scratch(order), BJ_PANEL_CHUNK * order);
}

static size_t largest_pivot(const bj_plan *plan)
{
    size_t first = 0, second = 0;
    for (size_t block = 0; block < plan->blocks; block++) {
        second = bj_max(second, bj_min(first, plan->orders[block]));
        first = bj_max(first, plan->orders[block]);
    }
    return first + second;
}

static size_t storage_size(size_t n, size_t blocks, size_t order)
{
    return n * order + blocks * BJ_MAX_LANES;
}

bj_status bj_level_make(bj_iteration *iteration, bj_level *level)
{
    const bj_plan *plan = iteration->plan;
    size_t order = largest_pivot(plan), m = plan->blocks;
    bj_backlog *backlog = &level->backlog;
    *level = (bj_level){.iteration = iteration, .scratch_size = bj_level_scratch(order)};
    level->threads = bj_team_share(iteration->team, m, level->scratch_size, plan->n);
    level->steps = bj_allocate(m, sizeof *level->steps);
    level->partners = bj_allocate(m, sizeof *level->partners);
    level->moved = bj_allocate_zeros(m, sizeof *level->moved);
    level->storage = bj_allocate(storage_size(plan->n, m, order), sizeof(bj_scalar));
    level->scratch = bj_allocate((size_t)level->threads * level->scratch_size, sizeof(bj_scalar));
    level->dealer.last_dealt = bj_allocate_zeros(m, sizeof *level->dealer.last_dealt);
    backlog->groups = bj_allocate(m, sizeof *backlog->groups);
    backlog->group_of = bj_allocate(m, sizeof *backlog->group_of);
    backlog->storage = bj_allocate(storage_size(plan->n, m, order), sizeof(bj_scalar));
    BJ_NEED(level->steps && level->partners && level->moved && level->storage && level->scratch);
    BJ_NEED(level->dealer.last_dealt && backlog->groups && backlog->group_of && backlog->storage);
    return bj_debts_make(iteration, &level->debts);
}

size_t bj_level_memory(const bj_plan_size *size, const bj_team *team)
{
    size_t scratch = bj_level_scratch(size->pivot);
    size_t threads = (size_t)bj_team_share(team, size->blocks, scratch, size->n);
    return 2 * bj_allocation(storage_size(size->n, size->blocks, size->pivot), sizeof(bj_scalar)) +
           bj_allocation(threads * scratch, sizeof(bj_scalar)) + bj_debts_memory(size);
}

void bj_level_free(bj_level *level)
{
    free(level->steps);
    free(level->partners);
    free(level->moved);
    free(level->storage);
    free(level->scratch);
    free(level->dealer.last_dealt);
    free(level->backlog.groups);
    free(level->backlog.group_of);
    free(level->backlog.storage);
    bj_debts_free(&level->debts);
}

void bj_level_start(bj_level *level, const bj_pair *pairs, size_t count)
{
    const bj_plan *plan = level->iteration->plan;
    bj_scalar *u = level->storage;
    level->step_count = count;
    for (uint32_t block = 0; block < plan->blocks; block++)
        level->partners[block] = block;
    for (uint32_t k = 0; k < count; k++) {
        bj_pair pair = pairs ? pairs[k] : (bj_pair){k, k};
        size_t order = bj_pivot_order_of(plan, pair);
        level->steps[k] = (bj_step){pair, order, u, .cosine = 1};
        u += square_in_cache_lines(order);

        /* The steps run at once only because no two have a block in common. */
        assert(level->partners[pair.i] == pair.i && level->partners[pair.j] == pair.j);
        level->partners[pair.i] = pair.j;
        level->partners[pair.j] = pair.i;
    }
}

void bj_level_defer(bj_level *level)
{
    const bj_plan *plan = level->iteration->plan;
    bj_backlog *backlog = &level->backlog;
    uint32_t count = 0, *group_of = memset(backlog->group_of, 0xff, plan->blocks * sizeof count);
    for (const bj_step *step = level->steps; step < level->steps + level->step_count; step++)
        if (step->transformed) {
            backlog->groups[count] = *step;
            group_of[step->pair.i] = group_of[step->pair.j] = count++;
        }
    backlog->step_count = count;
    for (uint32_t block = 0; backlog->step_count && block < plan->blocks; block++)
        if (group_of[block] == UINT32_MAX) {
            backlog->groups[count].pair = (bj_pair){block, block};
            group_of[block] = count++;
        }
    backlog->group_count = count;

    bj_scalar *free_storage = backlog->storage;
    backlog->storage = level->storage;
    level->storage = free_storage;
}
