/* What a strategy offers to many cores, if each pivot is one task and all take the same time. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

enum {
    BLOCK_SIZE = 32
};

/* The turns that a sweep takes if each pair runs in its earliest step, and a barrier ends each. */
static size_t turns_with_barriers(const bj_sequence *sequence, size_t cores)
{
    size_t free_from[BJ_MAX_SEQUENCE_BLOCKS] = {0};
    size_t *widths = allocated(sequence->length, sizeof *widths);
    size_t turns = 0;
    for (size_t k = 0; k < sequence->length; k++) {
        size_t *i = &free_from[sequence->pairs[k].i];
        size_t *j = &free_from[sequence->pairs[k].j];
        size_t step = *i > *j ? *i : *j;
        *i = *j = step + 1;
        turns += widths[step]++ % cores == 0;
    }
    free(widths);
    return turns;
}

static void print_row(bj_strategy_name name, size_t n)
{
    size_t blocks = (n + BLOCK_SIZE - 1) / BLOCK_SIZE;
    bj_sequence sequence = sequence_of((bj_strategy){.name = name}, blocks);
    size_t steps = bj_sequence_parallel_steps(&sequence);
    double pairs = (double)sequence.length;
    printf("| %zu | %zu | `%s` | %zu | %zu | %.1f |", n, blocks, bj_strategy_name_text(name),
           sequence.length, steps, pairs / (double)steps);
    for (size_t cores = 16; cores <= 64; cores *= 4)
        printf(" %.1f (%.1f) |", pairs / fmax((double)steps, ceil(pairs / (double)cores)),
               pairs / (double)turns_with_barriers(&sequence, cores));
    putchar('\n');
    bj_sequence_free(&sequence);
}

void print_parallelism(void)
{
    puts("| n | m | strategy | pairs | parallel steps | pairs a step | 16 cores | 64 cores |");
    puts("|--:|--:|---|--:|--:|--:|--:|--:|");
    for (size_t n = 1000; n <= 4000; n *= 4)
        for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++)
            print_row(name, n);
}
