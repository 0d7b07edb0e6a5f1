/* A finding gives each block a period that starts at some time, and so gives each step a lap. In
 * order of time the steps are equivalent to a serial sequence; sorting them by stage reaches it.
 * Stage 2 j is column j, and stage 2 j + 1 the repeats after it. */
#include "strategy/witness.h"

#include <stdlib.h>
#include <string.h>

#include "strategy/chain.h"
#include "strategy/sequence.h"

typedef struct {
    bj_pair pair;
    uint32_t stage;
} staged_pair;

static void assign_laps(const bj_sequence *sequence, const bj_finding *finding, uint8_t *laps)
{
    size_t period = sequence->length;
    for (size_t step = 0; step < period; step++)
        laps[step] =
            (uint8_t)((finding->start[sequence->pairs[step].i] + period - 1 - step) / period);
}

/* A block's first j meetings are its column. A repeat follows the last stage of both its blocks. */
static void assign_stages(const bj_sequence *renamed, const uint8_t *laps, staged_pair *staged)
{
    uint32_t met[BJ_MAX_SEQUENCE_BLOCKS] = {0};
    uint32_t last[BJ_MAX_SEQUENCE_BLOCKS] = {0};
    for (unsigned lap = 0; lap <= BJ_MAX_SHIFTS; lap++) {
        for (size_t step = 0; step < renamed->length; step++) {
            if (laps[step] != lap)
                continue;
            bj_pair pair = renamed->pairs[step];
            uint32_t after = last[pair.i] > last[pair.j] ? last[pair.i] : last[pair.j];
            uint32_t stage = met[pair.j]++ < pair.j ? 2 * pair.j : after | 1;
            last[pair.i] = last[pair.j] = stage;
            *staged++ = (staged_pair){pair, stage};
        }
    }
}

static void sort_by_stage(const staged_pair *staged, bj_sequence *serial)
{
    uint32_t place[2 * BJ_MAX_SEQUENCE_BLOCKS + 1] = {0};
    for (size_t k = 0; k < serial->length; k++)
        place[staged[k].stage + 1]++;
    for (size_t stage = 1; stage < 2 * serial->blocks; stage++)
        place[stage] += place[stage - 1];
    for (size_t k = 0; k < serial->length; k++)
        serial->pairs[place[staged[k].stage]++] = staged[k].pair;
}

/* In the reverse sequence time runs the other way. */
static void reverse_laps(uint8_t *laps, size_t count, unsigned shifts)
{
    for (size_t k = 0; k < (count + 1) / 2; k++) {
        uint8_t front = laps[k];
        laps[k] = (uint8_t)(shifts - laps[count - 1 - k]);
        laps[count - 1 - k] = (uint8_t)(shifts - front);
    }
}

bool bj_witness_build(const bj_sequence *sequence, const bj_finding *finding, bj_witness *witness)
{
    size_t names_size = sequence->blocks * sizeof *witness->permutation;
    *witness = (bj_witness){.permutation = malloc(names_size), .reversed = finding->reversed};
    uint8_t *laps = calloc(sequence->length + 1, sizeof *laps);
    staged_pair *staged = calloc(sequence->length + 1, sizeof *staged);
    bj_sequence renamed = {0};
    bool ok = witness->permutation && laps && staged && bj_sequence_copy(sequence, &renamed) &&
              bj_sequence_copy(sequence, &witness->serial);
    if (!ok)
        goto done;

    memcpy(witness->permutation, finding->column, names_size);
    if (finding->reversed)
        bj_sequence_reverse(&renamed);
    assign_laps(&renamed, finding, laps);
    bj_sequence_rename(&renamed, finding->column);
    assign_stages(&renamed, laps, staged);
    sort_by_stage(staged, &witness->serial);
    if (finding->reversed) {
        bj_sequence_reverse(&renamed);
        bj_sequence_reverse(&witness->serial);
        reverse_laps(laps, renamed.length, finding->shifts);
    }
    ok = bj_chain_build(&renamed, laps, &witness->serial, &witness->chain);

done:
    bj_sequence_free(&renamed);
    free(staged);
    free(laps);
    return ok;
}

void bj_witness_free(bj_witness *witness)
{
    free(witness->permutation);
    bj_chain_free(&witness->chain);
    bj_sequence_free(&witness->serial);
    *witness = (bj_witness){0};
}
