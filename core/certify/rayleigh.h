/* A vector's Rayleigh quotient is right to second order, and so may beat the value that came with
 * it. */
#ifndef BJ_CERTIFY_RAYLEIGH_H
#define BJ_CERTIFY_RAYLEIGH_H

#include "matrix/congruence.h"

/* Given S = X'AX and M = X'BX, replaces each value that lies further from its quotient than the
 * quotient's own error can explain. That error is only estimated: the bounds do not rely on it. */
bj_status bj_prefer_quotients(const bj_congruence *s, const bj_congruence *m, const bj_team *team,
                              bj_wide *values);

#endif
