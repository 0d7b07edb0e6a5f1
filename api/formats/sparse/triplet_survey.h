/* What a text would be as a list of entries, found without keeping any. */
#ifndef JACOBID_API_FORMATS_SPARSE_TRIPLET_SURVEY_H
#define JACOBID_API_FORMATS_SPARSE_TRIPLET_SURVEY_H

#include "api/formats/sparse/triplet_lines.h"

#define FEW_LINES 6

typedef struct triplet_survey {
    triplet_walk start; /* Just before the first entry. */
    triplet_walk fault; /* At the first line that is neither entry nor note, if `has_fault`. */
    bool has_fault, has_notes;
    bool doubts_sizes; /* Their line could be an entry too, or one that lost its value. */
    bool is_announced; /* By its header or its brackets. */

    size_t count, fields;
    triplet first[FEW_LINES];
    size_t standing_out;
    long least, greatest[2];
    bool is_complex;
    bool counts_lines;    /* The first index is the line's number, and the second is not. */
    size_t rows, columns; /* If they are stated; else 0. */
} triplet_survey;

/* `count` is 0 if the text does not start as such a list. */
void triplets_survey(const reading *r, span text, triplet_survey *found);

#endif
