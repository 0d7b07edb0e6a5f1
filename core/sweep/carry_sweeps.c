#include "sweep/carry_sweeps.h"

static void carry_iteration(bj_archive *archive, bj_iteration *iteration)
{
    const bj_plan *plan = iteration->plan;
    bj_tiles *tiles = &iteration->tiles;
    size_t m = plan->blocks, last = plan->orders[m - 1];
    bj_carry(archive, tiles->data, (tiles->column_starts[m - 1] + last * last) * sizeof(bj_scalar));
    bj_carry(archive, &iteration->scale, sizeof iteration->scale);
    bj_carry(archive, tiles->by_rows, m * m * sizeof *tiles->by_rows);
    bj_carry(archive, iteration->panels.data, iteration->panels.rows * plan->n * sizeof(bj_scalar));
}

static void carry_survey(bj_archive *archive, const bj_plan *plan, bj_survey *survey)
{
    bj_carry(archive, survey->roots, plan->n * sizeof *survey->roots);
    bj_carry(archive, survey->inverse_roots, plan->n * sizeof *survey->inverse_roots);
    bj_carry(archive, survey->couplings, plan->n * sizeof *survey->couplings);
    bj_carry(archive, survey->settled, plan->blocks * plan->blocks * sizeof *survey->settled);
    bj_carry(archive, &survey->off_norm, sizeof survey->off_norm);
    bj_carry(archive, &survey->converged, sizeof survey->converged);
    bj_carry(archive, &survey->inferred, sizeof survey->inferred);
}

void bj_carry_sweeps(bj_archive *archive, void *sweeping)
{
    const bj_sweeping *s = sweeping;
    const bj_plan *plan = s->level->iteration->plan;
    carry_iteration(archive, s->level->iteration);
    carry_survey(archive, plan, s->survey);
    bj_carry(archive, &s->level->sweep, sizeof s->level->sweep);
    bj_carry(archive, s->level->moved, plan->blocks * sizeof *s->level->moved);
    bj_carry(archive, &s->history->length, sizeof s->history->length);
    bj_carry(archive, s->history->off_norms, s->history->length * sizeof *s->history->off_norms);
}
