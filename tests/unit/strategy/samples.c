#include "samples.h"

#include <math.h>
#include <stdlib.h>

#include "checker.h"

static unsigned short generator[3] = {1, 2, 3};

void check_close(double got, double wanted, double tolerance, const char *file, int line)
{
    if (!(fabs(got - wanted) <= tolerance))
        fail_msg("%s:%d: %.17g instead of %.17g", file, line, got, wanted);
}

size_t random_below(size_t limit)
{
    return (size_t)(erand48(generator) * (double)limit);
}

double random_real(void)
{
    return 2 * erand48(generator) - 1;
}

void random_permutation(uint32_t *images, size_t count)
{
    for (uint32_t k = 0; k < count; k++)
        images[k] = k;
    for (size_t left = count; left > 1; left--) {
        size_t chosen = random_below(left);
        uint32_t image = images[chosen];
        images[chosen] = images[left - 1];
        images[left - 1] = image;
    }
}

bj_sequence built(bj_strategy strategy, size_t blocks)
{
    bj_sequence sequence;
    bj_error error;
    if (bj_sequence_build(&strategy, blocks, &sequence, &error) != BJ_OK)
        fail_msg("%s", error.detail);
    return sequence;
}

bj_sequence named(bj_strategy_name name, size_t blocks)
{
    return built((bj_strategy){.name = name, .seed = random_below(1000000)}, blocks);
}

bj_sequence spelled(const char *text)
{
    bj_pair pairs[64];
    bj_sequence sequence = {.pairs = pairs};
    for (; *text && sequence.length < COUNT(pairs); text += text[2] ? 3 : 2) {
        bj_pair pair = {(uint32_t)(text[0] - '1'), (uint32_t)(text[1] - '1')};
        pairs[sequence.length++] = pair;
        if (pair.j >= sequence.blocks)
            sequence.blocks = pair.j + 1;
    }
    return transformed(&sequence, (bj_strategy){0});
}

bj_sequence transformed(const bj_sequence *source, bj_strategy strategy)
{
    strategy.name = BJ_EXPLICIT_PAIRS;
    strategy.pairs = source->pairs;
    strategy.pair_count = source->length;
    strategy.permutation_count = source->blocks;
    return built(strategy, source->blocks);
}

void swap_steps(bj_sequence *sequence, size_t a, size_t b)
{
    bj_pair pair = sequence->pairs[a];
    sequence->pairs[a] = sequence->pairs[b];
    sequence->pairs[b] = pair;
}

void transpose_randomly(bj_sequence *sequence)
{
    for (size_t tries = 0; sequence->length > 1 && tries < 20 * sequence->length; tries++) {
        size_t step = random_below(sequence->length - 1);
        if (commute(sequence->pairs[step], sequence->pairs[step + 1]))
            swap_steps(sequence, step, step + 1);
    }
}

void shuffle(bj_sequence *sequence)
{
    for (size_t left = sequence->length; left > 1; left--)
        swap_steps(sequence, random_below(left), left - 1);
}

bj_sequence weakly_disguised(const bj_sequence *source)
{
    bj_sequence current = transformed(source, (bj_strategy){0});
    for (int round = 0; round < 5; round++) {
        bj_strategy shift = {.shift = (int64_t)random_below(current.length)};
        bj_sequence next = transformed(&current, shift);
        bj_sequence_free(&current);
        current = next;
        transpose_randomly(&current);
    }
    return current;
}
