/* From the narrowest class outwards: read the sequence against the definition of B_sp, then search
 * without shifts for B_spg, then with them for B_sg. */
#include <blockjacobi/classes.h>

#include "strategy/search.h"
#include "strategy/sequence.h"
#include "strategy/witness.h"
#include "support/fail.h"

/* B_r is B_c with the blocks numbered from the other end. */
typedef struct {
    bool mirrored;
    bool reversed;
} family;

static bj_pair pair_in(const bj_sequence *sequence, family view, size_t step)
{
    bj_pair pair = sequence->pairs[view.reversed ? sequence->length - 1 - step : step];
    uint32_t last = (uint32_t)sequence->blocks - 1;
    return view.mirrored ? (bj_pair){last - pair.j, last - pair.i} : pair;
}

/* Every pair occurs in the sequence, so no column can run past its end. */
static bool is_in_family(const bj_sequence *sequence, family view)
{
    uint32_t last_column[BJ_MAX_SEQUENCE_BLOCKS] = {0};
    size_t step = 0;
    for (uint32_t j = 1; j < sequence->blocks; j++) {
        for (uint32_t k = 0; k < j; k++) {
            bj_pair pair = pair_in(sequence, view, step++);
            if (pair.j != j || last_column[pair.i] == j)
                return false;
            last_column[pair.i] = j;
        }
        while (j > 1 && step < sequence->length && pair_in(sequence, view, step).j <= j)
            step++;
    }
    return step == sequence->length;
}

static bool find_family(const bj_sequence *sequence, bj_classification *out, bj_finding *finding)
{
    out->column_wise = is_in_family(sequence, (family){false, false});
    out->reverse_column_wise = is_in_family(sequence, (family){false, true});
    out->row_wise = is_in_family(sequence, (family){true, false});
    out->reverse_row_wise = is_in_family(sequence, (family){true, true});

    bool mirrored = !out->column_wise && !out->reverse_column_wise;
    *finding = (bj_finding){.reversed = mirrored ? !out->row_wise : !out->column_wise};
    for (uint32_t block = 0; block < sequence->blocks; block++)
        finding->column[block] = mirrored ? (uint32_t)sequence->blocks - 1 - block : block;
    return !mirrored || out->row_wise || out->reverse_row_wise;
}

static bj_search_outcome find_class(const bj_sequence *sequence, bj_classification *out,
                                    bj_finding *finding)
{
    out->narrowest = BJ_CLASS_SERIAL;
    if (find_family(sequence, out, finding))
        return BJ_FOUND;
    if (sequence->blocks < 3)
        return BJ_NOT_THERE;

    out->narrowest = BJ_CLASS_PERMUTED_SERIAL;
    bj_search_outcome outcome = bj_search(sequence, 0, finding);
    if (outcome == BJ_FOUND || outcome == BJ_NO_MEMORY)
        return outcome;

    /* Even if that search gave up, this one may succeed from an earlier start. */
    out->narrowest = BJ_CLASS_GENERALIZED_SERIAL;
    return bj_search(sequence, BJ_MAX_SHIFTS, finding);
}

/* Fewer shifts make a stronger bound, but only a witness is worth the second search. */
static bool build_best_witness(const bj_sequence *sequence, bj_finding *finding,
                               bj_witness *witness)
{
    if (finding->shifts > 1 && bj_search(sequence, 1, finding) == BJ_NO_MEMORY)
        return false;
    if (bj_witness_build(sequence, finding, witness))
        return true;
    bj_witness_free(witness);
    return false;
}

bj_status bj_classify(const bj_sequence *sequence, bj_classification *classification,
                      bj_witness *witness, bj_error *error)
{
    *classification = (bj_classification){0};
    if (witness)
        *witness = (bj_witness){0};
    bj_status status = bj_sequence_check(sequence, error);
    if (status != BJ_OK)
        return status;

    bj_classification found = {0};
    bj_finding finding;
    bj_search_outcome outcome = find_class(sequence, &found, &finding);
    if (outcome == BJ_NO_MEMORY ||
        (outcome == BJ_FOUND && witness && !build_best_witness(sequence, &finding, witness)))
        return bj_fail(error, BJ_OUT_OF_MEMORY, "no memory to classify the sequence");
    if (outcome != BJ_FOUND)
        found.narrowest = outcome == BJ_NOT_THERE ? BJ_CLASS_NONE : BJ_CLASS_UNKNOWN;
    *classification = found;
    return BJ_OK;
}

bool bj_class_is_proven(bj_class which)
{
    return which >= BJ_CLASS_GENERALIZED_SERIAL && which <= BJ_CLASS_SERIAL;
}

const char *bj_class_name(bj_class which)
{
    switch (which) {
    case BJ_CLASS_SERIAL:
        return "serial";
    case BJ_CLASS_PERMUTED_SERIAL:
        return "permuted-serial";
    case BJ_CLASS_GENERALIZED_SERIAL:
        return "generalized-serial";
    case BJ_CLASS_NONE:
        return "none";
    default:
        return "unknown";
    }
}
