/* Two sequences are weak equivalent when b is, up to transpositions, one period cut out of the
 * endless repetition of a. Matching a single meeting fixes the cut on every block, since every two
 * blocks meet. So we try each occurrence of a rare pair, and replay b against a from there. */
#include <blockjacobi/relations.h>

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "strategy/chain.h"
#include "strategy/meetings.h"
#include "strategy/sequence.h"
#include "support/fail.h"

typedef struct {
    const bj_sequence *a, *b;
    bj_meetings of_a, of_b;
    int64_t *place;  /* For each block, its next meeting's number in the repetition of a. */
    uint32_t *steps; /* The step of a for each step of b. */
    uint8_t *laps;   /* The lap for each step of a. */
} matcher;

/* The first meeting is matched in this lap, so that no other can fall before lap 0. */
#define FIRST_LAP (BJ_MAX_SHIFTS + 1)

static bj_meeting meeting_at(const bj_meetings *meetings, uint32_t block, int64_t place,
                             int64_t *lap)
{
    int64_t count = bj_meetings_count(meetings, block);
    *lap = place / count;
    return meetings->all[meetings->first[block] + place % count];
}

/* Places every block, given that the anchor's meetings in b start at `offset` in a. */
static bool cut(matcher *match, uint32_t anchor, int64_t offset)
{
    for (size_t block = 0; block < match->a->blocks; block++)
        match->place[block] = -1;
    match->place[anchor] = offset;
    for (uint32_t k = 0; k < bj_meetings_count(&match->of_b, anchor); k++) {
        int64_t lap = 0;
        bj_meeting in_a = meeting_at(&match->of_a, anchor, offset + k, &lap);
        bj_meeting in_b = match->of_b.all[match->of_b.first[anchor] + k];
        uint32_t block = in_b.partner;
        if (in_a.partner != block)
            return false;
        if (match->place[block] < 0)
            match->place[block] = lap * bj_meetings_count(&match->of_a, block) +
                                  bj_meetings_find(&match->of_a, block, in_a.step) -
                                  bj_meetings_find(&match->of_b, block, in_b.step);
    }
    return true;
}

static bool replay(matcher *match)
{
    for (size_t step = 0; step < match->b->length; step++) {
        bj_pair pair = match->b->pairs[step];
        int64_t lap_i = 0;
        int64_t lap_j = 0;
        bj_meeting of_i = meeting_at(&match->of_a, pair.i, match->place[pair.i]++, &lap_i);
        bj_meeting of_j = meeting_at(&match->of_a, pair.j, match->place[pair.j]++, &lap_j);
        if (of_i.step != of_j.step || lap_i != lap_j)
            return false;
        match->steps[step] = of_i.step;
        match->laps[of_i.step] = (uint8_t)lap_i;
    }
    return true;
}

/* Lets the laps start at 0, and returns the last: the number of shifts. */
static unsigned lower_laps(uint8_t *laps, size_t count)
{
    uint8_t least = UINT8_MAX;
    uint8_t most = 0;
    for (size_t step = 0; step < count; step++) {
        least = laps[step] < least ? laps[step] : least;
        most = laps[step] > most ? laps[step] : most;
    }
    for (size_t step = 0; step < count; step++)
        laps[step] -= least;
    return (unsigned)(most - least);
}

static bool is_rotation(const uint32_t *steps, size_t count)
{
    for (size_t k = 1; k < count; k++)
        if (steps[k] != (steps[k - 1] + 1) % count)
            return false;
    return true;
}

/* The index among b's meetings of the first of a pair that occurs at most T / M times. */
static uint32_t rare_meeting(const matcher *match, uint32_t *anchor)
{
    const bj_meetings *meetings = &match->of_b;
    *anchor = 0;
    for (uint32_t block = 1; block < match->b->blocks; block++)
        if (bj_meetings_count(meetings, block) < bj_meetings_count(meetings, *anchor))
            *anchor = block;
    uint32_t visits[BJ_MAX_SEQUENCE_BLOCKS] = {0};
    uint32_t rarest = meetings->first[*anchor];
    for (uint32_t k = rarest; k < meetings->first[*anchor + 1]; k++)
        visits[meetings->all[k].partner]++;
    for (uint32_t k = rarest; k < meetings->first[*anchor + 1]; k++)
        if (visits[meetings->all[k].partner] < visits[meetings->all[rarest].partner])
            rarest = k;
    return rarest;
}

/* Notes what a successful match proves, and returns how complicated its chain is. */
static unsigned note_match(matcher *match, bj_comparison *out)
{
    unsigned shifts = lower_laps(match->laps, match->a->length);
    bool rotation = is_rotation(match->steps, match->a->length);
    if (rotation && (!out->shift_equivalent || match->steps[0] < out->shift))
        out->shift = match->steps[0];
    out->shift_equivalent |= rotation;
    out->equivalent |= shifts == 0;
    out->weak_equivalent = true;
    return 2 * shifts + !rotation;
}

/* Leaves the simplest match, if there is one, in `match`. */
static void try_every_cut(matcher *match, bj_comparison *out)
{
    uint32_t anchor = 0;
    uint32_t rare = rare_meeting(match, &anchor);
    int64_t first_lap = (int64_t)FIRST_LAP * bj_meetings_count(&match->of_a, anchor);
    int64_t best_offset = 0;
    unsigned best = UINT_MAX;
    for (uint32_t k = match->of_a.first[anchor]; k < match->of_a.first[anchor + 1]; k++) {
        int64_t offset = first_lap + k - rare;
        if (match->of_a.all[k].partner != match->of_b.all[rare].partner ||
            !cut(match, anchor, offset) || !replay(match))
            continue;
        unsigned complexity = note_match(match, out);
        if (complexity < best) {
            best = complexity;
            best_offset = offset;
        }
    }
    if (out->weak_equivalent && cut(match, anchor, best_offset) && replay(match))
        lower_laps(match->laps, match->a->length);
}

static bool compare_weakly(const bj_sequence *a, const bj_sequence *b, bj_comparison *out)
{
    matcher match = {
        .a = a,
        .b = b,
        .place = calloc(a->blocks, sizeof *match.place),
        .steps = calloc(a->length + 1, sizeof *match.steps),
        .laps = calloc(a->length + 1, sizeof *match.laps),
    };
    bool ok = match.place && match.steps && match.laps && bj_meetings_build(a, &match.of_a) &&
              bj_meetings_build(b, &match.of_b);
    if (ok && a->length == 0)
        out->equivalent = out->shift_equivalent = out->weak_equivalent = true;
    else if (ok && memcmp(match.of_a.first, match.of_b.first, a->blocks * sizeof(uint32_t)) == 0)
        try_every_cut(&match, out);
    if (ok && out->weak_equivalent) {
        ok = bj_chain_build(a, match.laps, b, &out->chain);
        out->steps = match.steps;
        match.steps = NULL;
    }
    bj_meetings_free(&match.of_a);
    bj_meetings_free(&match.of_b);
    free(match.place);
    free(match.steps);
    free(match.laps);
    return ok;
}

/* A renaming that takes a to b takes the first pair of a to that of b, in one of two ways. Every
 * other block meets both of those, and so its name follows. */
static bool rename_from(const bj_sequence *a, const bj_sequence *b, uint32_t image_of_anchor,
                        uint32_t *names)
{
    uint32_t anchor = a->pairs[0].i;
    for (size_t step = 0; step < a->length; step++) {
        bj_pair from = a->pairs[step];
        bj_pair to = b->pairs[step];
        if (from.i == anchor || from.j == anchor)
            names[from.i + from.j - anchor] = to.i == image_of_anchor ? to.j : to.i;
    }
    names[anchor] = image_of_anchor;
    for (size_t step = 0; step < a->length; step++)
        if (!bj_pair_equal(bj_pair_of(names[a->pairs[step].i], names[a->pairs[step].j]),
                           b->pairs[step]))
            return false;
    return true;
}

static bool compare_by_renaming(const bj_sequence *a, const bj_sequence *b, bj_comparison *out)
{
    uint32_t *names = calloc(a->blocks, sizeof *names);
    if (!names)
        return false;
    out->permutation_equivalent = a->length == 0 || rename_from(a, b, b->pairs[0].i, names) ||
                                  rename_from(a, b, b->pairs[0].j, names);
    if (out->permutation_equivalent)
        out->permutation = names;
    else
        free(names);
    return true;
}

bj_status bj_compare(const bj_sequence *a, const bj_sequence *b, bj_comparison *comparison,
                     bj_error *error)
{
    *comparison = (bj_comparison){0};
    bj_status status = bj_sequence_check(a, error);
    if (status == BJ_OK)
        status = bj_sequence_check(b, error);
    if (status != BJ_OK)
        return status;
    if (a->blocks != b->blocks)
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "sequences over %zu and %zu blocks cannot be compared", a->blocks,
                       b->blocks);
    if (a->length != b->length ||
        (compare_weakly(a, b, comparison) && compare_by_renaming(a, b, comparison)))
        return BJ_OK;
    bj_comparison_free(comparison);
    return bj_fail(error, BJ_OUT_OF_MEMORY, "no memory to compare the sequences");
}

void bj_comparison_free(bj_comparison *comparison)
{
    bj_chain_free(&comparison->chain);
    free(comparison->steps);
    free(comparison->permutation);
    *comparison = (bj_comparison){0};
}
