/* SplitMix64. Seeded strategies are promised to stay the same, so nothing here may change. */
#ifndef BJ_STRATEGY_RANDOM_H
#define BJ_STRATEGY_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} bj_random;

static inline uint64_t bj_random_next(bj_random *random)
{
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

/* From 0 to limit - 1. */
static inline uint32_t bj_random_below(bj_random *random, uint32_t limit)
{
    return (uint32_t)((bj_random_next(random) >> 32) * limit >> 32);
}

/* A permutation of 0 to count - 1. */
static inline void bj_random_permutation(bj_random *random, uint32_t count, uint32_t *images)
{
    for (uint32_t k = 0; k < count; k++) {
        uint32_t place = bj_random_below(random, k + 1);
        images[k] = k;
        images[k] = images[place];
        images[place] = k;
    }
}

#endif
