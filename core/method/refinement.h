#ifndef BJ_METHOD_REFINEMENT_H
#define BJ_METHOD_REFINEMENT_H

#include "method/verdict.h"

/* Applies one correction to the basis, and uses up the measurement. Returns BJ_TOO_LARGE if the
 * digits would take more than `allowance` bytes. The basis must be measured again either way. */
bj_status bj_refine(const bj_pencil *pencil, bj_measurement *measurement, const bj_proof *proof,
                    const bj_verdict *verdict, size_t allowance, bj_team *team, bj_basis *basis);

/* With the measurement, and apart from the digits. */
size_t bj_refinement_memory(size_t n, const bj_team *team);

#endif
