/* The steps that must go round once more always precede, on each block, those that need not. So
 * transpositions can gather them at the front, and one shift takes them all to the back. */
#include "strategy/chain.h"

#include "strategy/sequence.h"

/* Appends the steps of `from` with at least `low` and at most `high` laps. */
static void append_steps(bj_sequence *out, const bj_sequence *from, const uint8_t *laps,
                         unsigned low, unsigned high)
{
    for (size_t step = 0; step < from->length; step++)
        if (low <= laps[step] && laps[step] <= high)
            out->pairs[out->length++] = from->pairs[step];
}

/* Transpositions that change nothing make no link. */
static bool add_link(bj_chain *chain, const bj_sequence *from, size_t shift,
                     const bj_sequence *reaches)
{
    const bj_sequence *last = chain->length ? &chain->links[chain->length - 1].reaches : from;
    if (shift == 0 && bj_sequence_equal(last, reaches))
        return true;
    bj_link *link = &chain->links[chain->length++];
    link->shift = shift;
    chain->shifts += shift > 0;
    return bj_sequence_copy(reaches, &link->reaches);
}

bool bj_chain_build(const bj_sequence *from, const uint8_t *laps, const bj_sequence *to,
                    bj_chain *chain)
{
    *chain = (bj_chain){0};
    bj_sequence current;
    bool ok = bj_sequence_reserve(from->blocks, from->length, &current);
    for (unsigned lap = 1; ok && lap <= BJ_MAX_SHIFTS; lap++) {
        current.length = 0;
        append_steps(&current, from, laps, lap, BJ_MAX_SHIFTS);
        size_t moving = current.length;
        if (moving == 0)
            break;
        for (unsigned settled = 0; settled < lap; settled++)
            append_steps(&current, from, laps, settled, settled);
        ok = add_link(chain, from, 0, &current);
        bj_sequence_shift(&current, moving);
        ok = ok && add_link(chain, from, moving, &current);
    }
    bj_sequence_free(&current);
    return ok && add_link(chain, from, 0, to);
}

void bj_chain_free(bj_chain *chain)
{
    for (size_t k = 0; k < chain->length; k++)
        bj_sequence_free(&chain->links[k].reaches);
    *chain = (bj_chain){0};
}
