/* The classes of pivot sequences under which the block Jacobi method is proven to converge, from
 * sections 3 and 4 of the paper. For a quasi-cyclic sequence each name means the barred class. */
#ifndef BLOCKJACOBI_CLASSES_H
#define BLOCKJACOBI_CLASSES_H

#include <blockjacobi/relations.h>
#include <blockjacobi/strategy.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum bj_class {
    BJ_CLASS_UNKNOWN = 0,        /* The search gave up. Only for a quasi-cyclic sequence. */
    BJ_CLASS_NONE,               /* Not covered by this theory, which does not mean divergent. */
    BJ_CLASS_GENERALIZED_SERIAL, /* B_sg */
    BJ_CLASS_PERMUTED_SERIAL,    /* B_spg, a part of B_sg */
    BJ_CLASS_SERIAL,             /* B_sp, a part of B_spg */
} bj_class;

typedef struct bj_classification {
    bj_class narrowest;

    /* The four families whose union is B_sp. */
    bool column_wise;         /* B_c */
    bool row_wise;            /* B_r */
    bool reverse_column_wise; /* Its reverse is in B_c. */
    bool reverse_row_wise;    /* Its reverse is in B_r. */
} bj_classification;

/* Why a sequence is in B_sg: rename its blocks, follow the chain, and reach a serial sequence.
 * Owns its arrays. */
typedef struct bj_witness {
    uint32_t *permutation; /* Block k is renamed permutation[k]. */
    bj_chain chain;        /* No witness has fewer shifts, unless a quasi-cyclic search gave up. */
    bj_sequence serial;    /* In B_c, */
    bool reversed;         /* or with its reverse in B_c. */
} bj_witness;

/* Finds the narrowest class. `witness` may be NULL, and is left empty unless the class is proven.
 *
 * A cyclic ordering is always decided, and so is a named strategy under any reverse, permutation
 * and shift. These take time linear in the length as a rule, and m^3 at worst. Other quasi-cyclic
 * sequences are decided unless that would take longer than the worst cyclic one; then the class
 * is BJ_CLASS_UNKNOWN, or proven but perhaps not the narrowest.
 *
 * Without a witness it holds at most 24 bytes a pair and 64 KiB. */
BJ_API bj_status bj_classify(const bj_sequence *sequence, bj_classification *classification,
                             bj_witness *witness, bj_error *error);

/* Leaves `witness` empty. An empty one may be freed again. */
BJ_API void bj_witness_free(bj_witness *witness);

/* Whether the class is within B_sg. */
BJ_API bool bj_class_is_proven(bj_class which);

/* "serial", "permuted-serial", "generalized-serial", "none" or "unknown". Never NULL. */
BJ_API const char *bj_class_name(bj_class which);

#ifdef __cplusplus
}
#endif

#endif
