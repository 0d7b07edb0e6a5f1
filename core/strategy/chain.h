#ifndef BJ_STRATEGY_CHAIN_H
#define BJ_STRATEGY_CHAIN_H

#include <blockjacobi/relations.h>

/* Spells out the chain between two weak equivalent sequences. laps[s] is how often step s of `from`
 * passes from the front to the back on the way, from 0 to BJ_MAX_SHIFTS, with some step at 0. False
 * if memory runs out; `chain` must be freed either way. */
bool bj_chain_build(const bj_sequence *from, const uint8_t *laps, const bj_sequence *to,
                    bj_chain *chain);

void bj_chain_free(bj_chain *chain);

#endif
