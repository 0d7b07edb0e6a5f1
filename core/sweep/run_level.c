/* Shares out a level's pivots and the backlog of the level before it. Whoever takes a piece of an
 * update does the same operations on it, so the bits do not depend on the sharing. */
#include "sweep/run_level.h"

#include "sweep/solve_pivot.h"
#include "sweep/update_tiles.h"

enum {
    PIECES_PER_THREAD = 4,
    SMALLEST_PIECE = 1 << 17, /* In multiply-adds. */
};

typedef struct {
    bj_level *level;
    size_t pieces;       /* Of each step's update of the tiles, and as many of the panels. */
    size_t tasks;        /* Those of all steps in the backlog. */
    bool defers;         /* Otherwise a step transforms its panels while they are in the cache. */
    atomic_size_t taken; /* Of the tasks. */
    bool polls;          /* A task may be so long that the caller's thread must not just wait. */
    atomic_size_t unfinished;
} sharing;

static size_t piece_count(const bj_level *level)
{
    const bj_backlog *backlog = &level->backlog;
    if (!backlog->step_count || level->threads == 1)
        return 1;
    size_t order = backlog->groups[0].order, work = level->iteration->plan->n * order * order;
    size_t wanted = bj_ceil_div(PIECES_PER_THREAD * (size_t)level->threads, backlog->step_count);
    return bj_max(bj_min(wanted, work / SMALLEST_PIECE), 1);
}

static void transform_panels(bj_iteration *iteration, const bj_step *step, bj_share share,
                             bj_scalar *scratch)
{
    bj_panels *panels = &iteration->panels;
    if (step->shears.q)
        bj_panels_shear(panels, step->pair, step->shears.q, step->shears.p, share, iteration->team);
    else
        bj_panels_transform(panels, step->pair, step->u, share, scratch, iteration->team);
}

static void take_step(const sharing *s, bj_step *step, bj_scalar *scratch)
{
    if (s->level->backlog.step_count)
        bj_update_own_tiles(s->level, step, scratch);
    bj_solve_pivot(s->level, step, scratch);
    if (step->transformed && !s->defers)
        transform_panels(s->level->iteration, step, (bj_share){0, 1}, scratch);
}

/* The tiles come first, and of those the last step's, which has the most. */
static void take_piece(const sharing *s, size_t task, bj_scalar *scratch)
{
    const bj_backlog *backlog = &s->level->backlog;
    size_t from_end = (s->tasks - 1 - task) / s->pieces, step = from_end % backlog->step_count;
    bj_share share = {task % s->pieces, s->pieces};
    if (from_end < backlog->step_count)
        transform_panels(s->level->iteration, &backlog->groups[step], share, scratch);
    else
        bj_update_other_tiles(s->level, step, share, scratch);
}

/* Every thread of the team runs this. */
static void take_part(sharing *s)
{
    bj_level *level = s->level;
    bj_team *team = level->iteration->team;
    bj_scalar *scratch = level->scratch + bj_thread_index() * level->scratch_size;
    for (bj_hand hand = {0}; bj_draw(&level->dealer, &hand); s->unfinished--)
        if (!level->steps[hand.task].settled && !bj_team_cancelled(team))
            take_step(s, &level->steps[hand.task], scratch);
    for (size_t task = s->taken++; task < s->tasks; task = s->taken++, s->unfinished--)
        if (!bj_team_cancelled(team))
            take_piece(s, task, scratch);
    if (s->polls)
        bj_team_await(team, &s->unfinished);
}

void bj_run_level(bj_level *level)
{
    const bj_iteration *iteration = level->iteration;
    size_t unsettled = 0, waiting = level->backlog.step_count, pieces = piece_count(level);
    for (size_t k = 0; k < level->step_count; k++)
        unsettled += !level->steps[k].settled;
    if (!unsettled && !waiting)
        return;
    size_t tasks = waiting * pieces * (iteration->one_sided ? 1 : 2);
    sharing s = {
        level,
        pieces,
        tasks,
        .defers = !iteration->one_sided || unsettled < (size_t)level->threads,
        .polls = level->scratch_size >= bj_level_scratch(4 * BJ_LONG_STEP),
        .unfinished = level->step_count + tasks,
    };
    bj_update_shared_tiles(level, level->scratch);
    bj_deal(&level->dealer, level->step_count);
#pragma omp parallel num_threads(unsettled > 1 || waiting * pieces > 1 ? level->threads : 1)
    take_part(&s);

    level->backlog.step_count = 0;
    if (s.defers)
        bj_level_defer(level);
}

void bj_clear_backlog(bj_level *level)
{
    bj_level_start(level, NULL, 0);
    bj_run_level(level);
}

void bj_pay_debts(bj_level *level)
{
    bj_clear_backlog(level);
    bj_level_start(level, NULL, level->iteration->plan->blocks);
    for (bj_step *step = level->steps; step < level->steps + level->step_count; step++)
        step->transformed = bj_debts_call_in(&level->debts, step->pair.i, step->u);
    bj_level_defer(level);
    bj_clear_backlog(level);
}
