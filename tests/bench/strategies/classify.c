/* The price of a class, beside that of the solve which it accompanies. */
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

enum {
    BLOCKS = 256,
    ORDER = 1000
};

static void solve(const void *matrix)
{
    bj_options options = bj_default_options();
    options.method = BJ_JACOBI;
    options.certify = false;
    options.threads = 2;
    bj_result result = solution_of(matrix, ORDER, &options, NULL);
    bj_result_free(&result);
}

static void classify(const void *sequence)
{
    bj_witness witness;
    class_of(sequence, &witness);
    bj_witness_free(&witness);
}

static void print_row(const char *label, const bj_sequence *sequence, double solve_seconds)
{
    double seconds = best_time(5, classify, sequence);
    printf("| %s | `%s` | %.1f | %.4f |\n", label, bj_class_name(class_of(sequence, NULL)),
           1e3 * seconds, seconds / solve_seconds);
}

/* Reversed, renamed and shifted by a third, so that no shortcut applies. */
static bj_sequence disguised(bj_strategy_name name)
{
    uint32_t names[BLOCKS];
    for (uint32_t block = 0; block < BLOCKS; block++)
        names[block] = block * 77 % BLOCKS;
    return sequence_of((bj_strategy){.name = name,
                                     .reverse = true,
                                     .permutation = names,
                                     .permutation_count = BLOCKS,
                                     .shift = BLOCKS * BLOCKS / 6},
                       BLOCKS);
}

/* Every step of the triangle is a start that runs through all the others, and fails. */
static bj_sequence exhausting(void)
{
    const bj_pair triangle[] = {{0, 1}, {0, 2}, {1, 2}};
    bj_sequence tail = sequence_of((bj_strategy){.name = BJ_ROUND_ROBIN}, BLOCKS);
    size_t length = 2 * tail.length;
    bj_pair *pairs = allocated(length, sizeof *pairs);
    for (size_t step = 0; step < length; step++)
        pairs[step] = step < tail.length ? triangle[step % 3] : tail.pairs[step - tail.length];
    bj_sequence_free(&tail);
    return (bj_sequence){BLOCKS, length, pairs};
}

void print_classify(void)
{
    double *a = matrix_of(INDEFINITE, ORDER, 1);
    double solve_seconds = best_time(2, solve, a);
    free(a);

    printf("| sequence on %d blocks | class | ms | share of the solve (%.2f s) |\n", BLOCKS,
           solve_seconds);
    puts("|---|---|--:|--:|");
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++) {
        char label[64];
        snprintf(label, sizeof label, "`%s`, disguised", bj_strategy_name_text(name));
        bj_sequence sequence = disguised(name);
        print_row(label, &sequence, solve_seconds);
        bj_sequence_free(&sequence);
    }
    bj_sequence sequence = exhausting();
    print_row("built to exhaust the search", &sequence, solve_seconds);
    free(sequence.pairs);
}
