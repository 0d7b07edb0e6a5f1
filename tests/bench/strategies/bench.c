#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <omp.h>

void give_up(const char *why)
{
    fprintf(stderr, "bench_strategies: %s\n", why);
    exit(1);
}

void *allocated(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        give_up("out of memory");
    return memory;
}

bj_sequence sequence_of(bj_strategy strategy, size_t blocks)
{
    bj_sequence sequence;
    bj_error error;
    if (bj_sequence_build(&strategy, blocks, &sequence, &error) != BJ_OK)
        give_up(error.detail);
    return sequence;
}

bj_class class_of(const bj_sequence *sequence, bj_witness *witness)
{
    bj_classification found;
    bj_error error;
    if (bj_classify(sequence, &found, witness, &error) != BJ_OK)
        give_up(error.detail);
    return found.narrowest;
}

bj_result solution_of(const double *a, size_t n, const bj_options *options,
                      const bj_observer *observer)
{
    bj_result result;
    bj_error error;
    if (bj_solve(&(bj_problem){.n = n, .a = a}, options, observer, &result, &error) != BJ_OK)
        give_up(error.detail);
    if (!result.converged)
        give_up("a solve did not converge");
    return result;
}

double best_time(int calls, void (*work)(const void *context), const void *context)
{
    double best = INFINITY;
    for (int call = 0; call < calls; call++) {
        double start = omp_get_wtime();
        work(context);
        best = fmin(best, omp_get_wtime() - start);
    }
    return best;
}
