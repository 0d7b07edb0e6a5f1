#include "sweep/level.h"

#include <stdlib.h>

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

bj_status bj_level_make(bj_iteration *iteration, bj_level *level)
{
    const bj_plan *plan = iteration->plan;
    size_t order = largest_pivot(plan), m = plan->blocks;
    *level = (bj_level){.iteration = iteration, .scratch_size = bj_level_scratch(order)};
    level->threads = bj_team_share(iteration->team, m / 2, level->scratch_size, plan->n);
    level->steps = bj_allocate(m, sizeof *level->steps);
    level->busy = bj_allocate(m, sizeof *level->busy);
    level->moved = bj_allocate_zeros(m, sizeof *level->moved);
    level->storage = bj_allocate(plan->n * order + m * BJ_MAX_LANES, sizeof(bj_scalar));
    level->scratch = bj_allocate((size_t)level->threads * level->scratch_size, sizeof(bj_scalar));
    level->dealer.last_dealt = bj_allocate_zeros(m, sizeof *level->dealer.last_dealt);
    bool complete = level->steps && level->busy && level->moved && level->storage &&
                    level->scratch && level->dealer.last_dealt;
    return complete ? BJ_OK : BJ_OUT_OF_MEMORY;
}

size_t bj_level_memory(const bj_plan_size *size, const bj_team *team)
{
    size_t scratch = bj_level_scratch(size->pivot);
    size_t threads = (size_t)bj_team_share(team, size->blocks / 2, scratch, size->n);
    return bj_allocation(size->n * size->pivot + size->blocks * BJ_MAX_LANES, sizeof(bj_scalar)) +
           bj_allocation(threads * scratch, sizeof(bj_scalar));
}

void bj_level_free(bj_level *level)
{
    free(level->steps);
    free(level->busy);
    free(level->moved);
    free(level->storage);
    free(level->scratch);
    free(level->dealer.last_dealt);
}

/* The steps of a level run at once only because no two have a block in common. */
static inline bool are_disjoint(const bj_level *level)
{
    bool taken[BJ_MAX_BLOCKS + 1] = {false};
    for (const bj_step *step = level->steps; step < level->steps + level->step_count; step++) {
        if (taken[step->pair.i] || taken[step->pair.j])
            return false;
        taken[step->pair.i] = taken[step->pair.j] = true;
    }
    return true;
}

void bj_level_start(bj_level *level, const bj_pair *pairs, size_t count)
{
    bj_scalar *u = level->storage;
    level->step_count = count;
    for (uint32_t k = 0; k < count; k++) {
        bj_pair pair = pairs ? pairs[k] : (bj_pair){k, k};
        size_t order = bj_pivot_order_of(level->iteration->plan, pair);
        level->steps[k] = (bj_step){pair, order, u, .cosine = 1};
        u += square_in_cache_lines(order);
    }
    assert(are_disjoint(level));
}
