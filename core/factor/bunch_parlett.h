#ifndef BJ_FACTOR_BUNCH_PARLETT_H
#define BJ_FACTOR_BUNCH_PARLETT_H

#include "factor/factor.h"

/* Factors what was loaded, whatever its signs and its rank, with complete pivoting. */
bj_status bj_bunch_parlett(bj_factor *factor, bj_team *team);

#endif
