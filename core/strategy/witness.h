#ifndef BJ_STRATEGY_WITNESS_H
#define BJ_STRATEGY_WITNESS_H

#include <blockjacobi/classes.h>

#include "strategy/search.h"

/* Spells out what was found. False if memory runs out; `witness` must be freed either way. */
bool bj_witness_build(const bj_sequence *sequence, const bj_finding *finding, bj_witness *witness);

#endif
