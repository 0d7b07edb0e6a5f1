#include "sweep/iterate.h"

#include <string.h>

#include "sweep/carry_sweeps.h"
#include "sweep/run_level.h"
#include "sweep/tiny_steps.h"

typedef enum {
    DIAGONAL_BLOCKS,
    AND_ACROSS_SIGNS,
    ALL_BLOCKS,
} gram_part;

static bool belongs(const bj_iteration *iteration, gram_part part, size_t i, size_t j)
{
    return i == j || part == ALL_BLOCKS ||
           (part == AND_ACROSS_SIGNS && bj_signs_differ(iteration, j, i));
}

/* Forms those blocks of a part of G'G that are out of date. */
static void form_gram(bj_level *level, gram_part part)
{
    bj_iteration *iteration = level->iteration;
    size_t m = iteration->plan->blocks;
#pragma omp parallel for num_threads(iteration->team->threads) schedule(dynamic)
    for (size_t j = 0; j < m; j++)
        for (size_t i = j; i < m; i++)
            if ((level->moved[i] || level->moved[j]) && belongs(iteration, part, i, j) &&
                !bj_team_cancelled(iteration->team))
                bj_panels_gram(&iteration->panels, i, j, bj_tile_write(&iteration->tiles, i, j),
                               iteration->team);
}

static void diagonalize_diagonal_blocks(bj_level *level)
{
    size_t m = level->iteration->plan->blocks;
    if (level->iteration->one_sided) {
        memset(level->moved, true, m * sizeof *level->moved);
        form_gram(level, DIAGONAL_BLOCKS);
    }
    bj_level_start(level, NULL, m);
    bj_run_level(level);
    bj_clear_backlog(level);
}

/* A step is skipped unseen if the survey, or a tiny step, left nothing to do in its pivot
 * submatrix, and nothing has touched that since. */
static void mark_settled_steps(bj_level *level, const bj_survey *survey, const bool *taken_ahead)
{
    size_t m = level->iteration->plan->blocks;
    for (bj_step *step = level->steps; step < level->steps + level->step_count; step++) {
        size_t i = step->pair.i, j = step->pair.j, blocks[] = {i * m + i, i * m + j, j * m + j};
        step->settled = !level->moved[i] && !level->moved[j];
        for (size_t k = 0; k < 3; k++)
            step->settled &= survey->settled[blocks[k]] || taken_ahead[blocks[k]];
    }
}

static void count_steps(const bj_level *level, bool *taken_ahead, bj_sweep *report)
{
    for (const bj_step *step = level->steps; step < level->steps + level->step_count; step++) {
        bool *taken = &taken_ahead[step->pair.i * level->iteration->plan->blocks + step->pair.j];
        ++*(step->transformed || *taken ? &report->transformed : &report->skipped);
        *taken = false;
        if (step->cosine < report->min_cosine)
            report->min_cosine = step->cosine;
    }
}

static bj_status sweep(bj_level *level, const bj_survey *survey, bool *taken_ahead,
                       bj_sweep *report)
{
    bj_iteration *iteration = level->iteration;
    const bj_plan *plan = iteration->plan;
    BJ_TRY(bj_take_tiny_steps(iteration, survey, taken_ahead));
    bool took_any = memchr(taken_ahead, true, plan->blocks * plan->blocks);
    if (iteration->options->measure_cosines)
        report->min_cosine = 1;
    if (plan->blocks == 1)
        diagonalize_diagonal_blocks(level);

    /* Pairs of one level share no block, so their steps commute and may run at once. */
    for (size_t l = 0; l < plan->levels; l++) {
        size_t first = plan->level_starts[l];
        bj_level_start(level, plan->pairs + first, plan->level_starts[l + 1] - first);
        mark_settled_steps(level, survey, taken_ahead);
        bj_run_level(level);
        count_steps(level, taken_ahead, report);
        if (iteration->one_sided) /* Its next pivots are formed from the panels. */
            bj_clear_backlog(level);
        BJ_TRY(bj_team_status(iteration->team));
    }
    bj_pay_debts(level);
    if (took_any)
        memset(level->moved, true, plan->blocks * sizeof *level->moved);
    return BJ_OK;
}

static bj_status take_stock(bj_level *level, bj_survey *survey)
{
    if (level->iteration->invariant > 0 && survey->inferred) {
        form_gram(level, AND_ACROSS_SIGNS);
        if (!bj_team_cancelled(level->iteration->team) && bj_survey_infer(level->iteration, survey))
            return BJ_OK;
    }
    if (level->iteration->one_sided)
        form_gram(level, ALL_BLOCKS);
    BJ_TRY(bj_team_status(level->iteration->team));
    bj_survey_take(level->iteration, survey);
    memset(level->moved, false, level->iteration->plan->blocks * sizeof *level->moved);
    return isfinite(survey->off_norm) ? BJ_OK : BJ_NUMERICAL_FAILURE;
}

static void record(const bj_observer *observer, const bj_survey *survey, bj_sweep *report,
                   bj_history *history)
{
    report->method = history->method;
    report->sweep = history->length++;
    report->off_norm = (double)bj_wide_smaller(survey->off_norm, DBL_MAX);
    history->off_norms[report->sweep] = report->off_norm;
    if (observer->on_sweep && !history->silent)
        observer->on_sweep(observer->context, report);
}

static bj_status run_sweeps(bj_level *level, bj_survey *survey, bool *taken_ahead,
                            bj_history *history)
{
    const bj_iteration *iteration = level->iteration;
    const bj_sweep blank = {.contraction = NAN, .min_cosine = NAN};
    bj_sweep report = blank;
    bj_sweeping state = {level, survey, history};
    bj_loop loop = {history->checkpoints, bj_carry_sweeps, .state = &state};
    BJ_TRY(bj_loop_enter(&loop));
    if (!loop.is_resumed) {
        diagonalize_diagonal_blocks(level);
        BJ_TRY(take_stock(level, survey));
    }
    if (!history->length)
        record(&iteration->team->observer, survey, &report, history);

    while (!survey->converged && history->length <= iteration->options->max_sweeps) {
        bj_loop_offer(&loop);
        bj_wide before = survey->off_norm;
        report = blank;
        level->sweep++;
        BJ_TRY(sweep(level, survey, taken_ahead, &report));
        BJ_TRY(take_stock(level, survey));
        report.contraction = (double)(survey->off_norm / before);
        record(&iteration->team->observer, survey, &report, history);
    }
    history->converged = survey->converged;
    return BJ_OK;
}

bj_status bj_iterate(bj_iteration *iteration, bj_history *history)
{
    size_t m = iteration->plan->blocks;
    BJ_OWNED(bj_level) level = {0};
    BJ_OWNED(bj_survey) survey = {0};
    BJ_SCOPED bool *taken_ahead = bj_allocate(m * m, sizeof *taken_ahead);
    BJ_NEED(taken_ahead);
    BJ_TRY(bj_level_make(iteration, &level));
    BJ_TRY(bj_survey_make(iteration->plan, &survey));
    return run_sweeps(&level, &survey, taken_ahead, history);
}

size_t bj_iterate_memory(const bj_plan_size *size, size_t rows, const bj_team *team)
{
    return bj_iteration_memory(size, rows) + bj_allocation(size->blocks * size->blocks, 1) +
           bj_survey_memory(size) + bj_level_memory(size, team) +
           bj_tiny_steps_memory(size->n, rows, team);
}
