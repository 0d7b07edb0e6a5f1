/* Sweeps to convergence. A quasi-cyclic sweep is longer and a late sweep skips most pivots, so each
 * count comes with the work done: the pivots transformed, in units of M. */
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

enum {
    ORDER = 256,
    BLOCK_SIZE = 16,
    PAIRS = ORDER / BLOCK_SIZE * (ORDER / BLOCK_SIZE - 1) / 2,
    SEEDS = 3
};

typedef struct {
    const char *label;
    matrix_kind kind;
    bj_kernel kernel;
    bj_pivot_order pivot_order;
} column;

static const column columns[] = {
    {"random", INDEFINITE, BJ_FULL, BJ_UBC},
    {"graded", GRADED, BJ_FULL, BJ_UBC},
    {"clustered", CLUSTERED, BJ_FULL, BJ_UBC},
    {"Laplacian", LAPLACIAN, BJ_FULL, BJ_UBC},
    {"clustered, `sorted-ubc`", CLUSTERED, BJ_FULL, BJ_SORTED_UBC},
    {"random, `block-oriented`", INDEFINITE, BJ_BLOCK_ORIENTED, BJ_UBC},
};

static void count_pivots(void *total, const bj_sweep *sweep)
{
    if (sweep->sweep > 0)
        *(size_t *)total += sweep->transformed;
}

static void print_cell(bj_strategy_name name, const column *c)
{
    bj_options options = bj_default_options();
    options.method = BJ_JACOBI;
    options.block_size = BLOCK_SIZE;
    options.kernel = c->kernel;
    options.pivot_order = c->pivot_order;
    options.max_sweeps = BJ_MAX_SWEEPS;
    options.threads = 1;
    options.vectors = options.certify = false;
    size_t sweeps = 0;
    size_t pivots = 0;
    for (unsigned seed = 1; seed <= SEEDS; seed++) {
        options.strategy = (bj_strategy){.name = name, .seed = seed};
        double *a = matrix_of(c->kind, ORDER, seed);
        bj_observer observer = {.on_sweep = count_pivots, .context = &pivots};
        bj_result result = solution_of(a, ORDER, &options, &observer);
        sweeps += result.sweeps;
        bj_result_free(&result);
        free(a);
    }
    printf(" %.1f (%.1f) |", (double)sweeps / SEEDS, (double)pivots / SEEDS / PAIRS);
}

void print_sweeps(void)
{
    printf("| strategy |");
    for (size_t k = 0; k < COUNT(columns); k++)
        printf(" %s |", columns[k].label);
    printf("\n|---|");
    for (size_t k = 0; k < COUNT(columns); k++)
        printf("--:|");
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++) {
        printf("\n| `%s` |", bj_strategy_name_text(name));
        for (size_t k = 0; k < COUNT(columns); k++)
            print_cell(name, &columns[k]);
    }
    putchar('\n');
}
