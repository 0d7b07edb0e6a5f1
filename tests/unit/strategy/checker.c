#include "checker.h"

#include <stdlib.h>
#include <string.h>

#include "samples.h"

bool commute(bj_pair a, bj_pair b)
{
    return a.i != b.i && a.i != b.j && a.j != b.i && a.j != b.j;
}

bj_pair renamed_pair(bj_pair pair, const uint32_t *permutation)
{
    uint32_t i = permutation[pair.i];
    uint32_t j = permutation[pair.j];
    return (bj_pair){i < j ? i : j, i < j ? j : i};
}

static bool same_pair(bj_pair a, bj_pair b)
{
    return a.i == b.i && a.j == b.j;
}

/* Column j starts at the first pair with block j, and has each of its pairs once. */
static bool has_whole_columns(const bj_pair *pairs, size_t length, size_t blocks)
{
    size_t start = 0;
    for (uint32_t j = 1; j < blocks; j++) {
        while (start < length && pairs[start].j < j)
            start++;
        if (start + j > length || (j == 2 && start != 1) || (blocks == 2 && length != 1))
            return false;
        bool seen[BJ_MAX_SEQUENCE_BLOCKS] = {false};
        for (size_t step = start; step < start + j; step++) {
            if (pairs[step].j != j || seen[pairs[step].i])
                return false;
            seen[pairs[step].i] = true;
        }
    }
    return true;
}

bool in_family(const bj_sequence *sequence, bool mirrored, bool reversed)
{
    bj_pair *pairs = test_calloc(sequence->length + 1, sizeof *pairs);
    uint32_t last = (uint32_t)sequence->blocks - 1;
    for (size_t step = 0; step < sequence->length; step++) {
        bj_pair pair = sequence->pairs[step];
        pairs[reversed ? sequence->length - 1 - step : step] =
            mirrored ? (bj_pair){last - pair.j, last - pair.i} : pair;
    }
    bool member = has_whole_columns(pairs, sequence->length, sequence->blocks);
    test_free(pairs);
    return member;
}

/* Brings each pair of `to` forward in turn, by admissible transpositions alone. */
static void transpose_into(bj_pair *pairs, const bj_sequence *to)
{
    for (size_t step = 0; step < to->length; step++) {
        bj_pair wanted = to->pairs[step];
        size_t place = step;
        while (place < to->length && commute(pairs[place], wanted))
            place++;
        assert_true(place < to->length && same_pair(pairs[place], wanted));
        memmove(pairs + step + 1, pairs + step, (place - step) * sizeof *pairs);
        pairs[step] = wanted;
    }
}

static void shift_into(bj_pair *pairs, size_t shift, const bj_sequence *to)
{
    assert_true(shift < to->length);
    for (size_t step = 0; step < to->length; step++)
        assert_true(same_pair(pairs[(step + shift) % to->length], to->pairs[step]));
    memcpy(pairs, to->pairs, to->length * sizeof *pairs);
}

void replay_chain(const bj_sequence *from, const bj_chain *chain, const bj_sequence *to)
{
    bj_pair *pairs = test_calloc(from->length + 1, sizeof *pairs);
    memcpy(pairs, from->pairs, from->length * sizeof *pairs);
    size_t shifts = 0;
    for (size_t k = 0; k < chain->length; k++) {
        const bj_link *link = &chain->links[k];
        assert_int_equal(link->reaches.length, from->length);
        assert_true(k == 0 || !link->shift != !link[-1].shift);
        if (link->shift)
            shift_into(pairs, link->shift, &link->reaches);
        else
            transpose_into(pairs, &link->reaches);
        shifts += link->shift != 0;
    }
    assert_int_equal(shifts, chain->shifts);
    assert_int_equal(to->length, from->length);
    assert_memory_equal(pairs, to->pairs, to->length * sizeof *pairs);
    test_free(pairs);
}

void replay_witness(const bj_sequence *sequence, const bj_witness *witness)
{
    bj_sequence renamed = *sequence;
    renamed.pairs = test_calloc(sequence->length + 1, sizeof *renamed.pairs);
    for (size_t step = 0; step < sequence->length; step++) {
        bj_pair pair = renamed_pair(sequence->pairs[step], witness->permutation);
        assert_true(pair.i < pair.j && pair.j < sequence->blocks);
        renamed.pairs[step] = pair;
    }
    replay_chain(&renamed, &witness->chain, &witness->serial);
    assert_true(in_family(&witness->serial, false, witness->reversed));
    test_free(renamed.pairs);
}

bj_class checked_class(const bj_sequence *sequence, size_t *shifts)
{
    bj_classification found;
    bj_classification plain;
    bj_witness witness;
    assert_int_equal(bj_classify(sequence, &found, &witness, NULL), BJ_OK);
    assert_int_equal(bj_classify(sequence, &plain, NULL, NULL), BJ_OK);
    assert_int_equal(found.narrowest, plain.narrowest);
    assert_int_equal(found.column_wise, in_family(sequence, false, false));
    assert_int_equal(found.row_wise, in_family(sequence, true, false));
    assert_int_equal(found.reverse_column_wise, in_family(sequence, false, true));
    assert_int_equal(found.reverse_row_wise, in_family(sequence, true, true));
    if (bj_class_is_proven(found.narrowest))
        replay_witness(sequence, &witness);
    else
        assert_null(witness.permutation);
    assert_int_equal(witness.chain.shifts > 0, found.narrowest == BJ_CLASS_GENERALIZED_SERIAL);
    if (shifts)
        *shifts = witness.chain.shifts;
    bj_witness_free(&witness);
    return found.narrowest;
}
