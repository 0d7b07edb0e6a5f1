#ifndef BJ_STRATEGY_NAMED_H
#define BJ_STRATEGY_NAMED_H

#include <blockjacobi/strategy.h>

/* Appends the pairs of a named strategy to `sequence`, which has room for
 * bj_strategy_max_length() of them. */
void bj_spell_named(bj_strategy_name name, uint64_t seed, bj_sequence *sequence);

#endif
