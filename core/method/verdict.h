/* What a proof says of the problem's own eigenvalues, and whether that is enough. */
#ifndef BJ_METHOD_VERDICT_H
#define BJ_METHOD_VERDICT_H

#include "basis/window.h"
#include "certify/proof.h"

/* lambda is within `radius` of `value`. */
typedef struct bj_enclosure {
    bj_wide value, radius;
    bool holds_zero, holds_infinity;
} bj_enclosure;

bj_enclosure bj_enclose(const bj_pencil *pencil, const bj_column_facts *facts, bj_wide radius);

/* The eigenvalues that are 0, or those that are infinite. */
typedef struct bj_singular_part {
    size_t candidates; /* The enclosures that hold it. */
    size_t nullity;    /* Of A or of B. Until that is known, a lower bound. */
    bool is_known;
} bj_singular_part;

static inline bool bj_is_settled(const bj_singular_part *part)
{
    return part->candidates <= part->nullity;
}

typedef enum bj_need {
    BJ_NEEDS_NOTHING,
    BJ_NEEDS_CORRECTION,
    BJ_NEEDS_DIGITS, /* Doubles cannot hold its vectors well enough. */
} bj_need;

typedef struct bj_verdict {
    bj_singular_part zero, infinity;
    bj_need *needs; /* For each group. */
    bj_need greatest_need;
    size_t unresolved;
    double shortfall; /* The sum over those of the logarithms of their bounds. */
} bj_verdict;

/* On failure free the verdict too. */
bj_status bj_verdict_make(const bj_pencil *pencil, bj_verdict *verdict);
void bj_verdict_free(bj_verdict *verdict);

void bj_count_candidates(const bj_pencil *pencil, const bj_measurement *measurement,
                         const bj_proof *proof, bj_verdict *verdict);

typedef struct bj_standard {
    bool refine;
    bool is_impatient;                /* Corrections in doubles have had their chance. */
    const bj_spectral_window *window; /* Its margins need only some bound. */
} bj_standard;

bj_status bj_judge(const bj_pencil *pencil, const bj_basis *basis,
                   const bj_measurement *measurement, const bj_proof *proof, bj_standard standard,
                   bj_verdict *verdict);

#endif
