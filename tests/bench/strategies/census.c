/* Classifies every cyclic ordering of a few blocks. */
#include <stdio.h>

#include "bench.h"

static void swap(bj_pair *a, bj_pair *b)
{
    bj_pair kept = *a;
    *a = *b;
    *b = kept;
}

/* Tries every order of the pairs from `step` on. A class is counted with those that hold it. */
static void count_orderings(bj_sequence *sequence, size_t step, size_t *within)
{
    if (step == sequence->length)
        for (bj_class wider = class_of(sequence, NULL); wider >= BJ_CLASS_NONE; wider--)
            within[wider]++;
    for (size_t other = step; other < sequence->length; other++) {
        swap(&sequence->pairs[step], &sequence->pairs[other]);
        count_orderings(sequence, step + 1, within);
        swap(&sequence->pairs[step], &sequence->pairs[other]);
    }
}

void print_census(void)
{
    puts("| m | cyclic orderings | in B_sp | in B_spg | in B_sg |\n|--:|--:|--:|--:|--:|");
    for (size_t blocks = 3; blocks <= 5; blocks++) {
        size_t within[BJ_CLASS_SERIAL + 1] = {0};
        bj_sequence sequence = sequence_of((bj_strategy){.name = BJ_ROW_CYCLIC}, blocks);
        count_orderings(&sequence, 0, within);
        printf("| %zu | %zu | %zu | %zu | %zu |\n", blocks, within[BJ_CLASS_NONE],
               within[BJ_CLASS_SERIAL], within[BJ_CLASS_PERMUTED_SERIAL],
               within[BJ_CLASS_GENERALIZED_SERIAL]);
        bj_sequence_free(&sequence);
    }
}
