/* The part of a correction that falls on the precise vectors.
 *
 * A share of one vector in another is added through the rounding of the first, by a plain GEMM,
 * unless their gap is so small that this rounding would undo more than the share mends. Those few
 * shares and the groups' turns are multiplied exactly. */
#ifndef BJ_METHOD_PRECISE_UPDATE_H
#define BJ_METHOD_PRECISE_UPDATE_H

#include "method/correction.h"

/* Each of these returns BJ_TOO_LARGE if it would hold more than `allowance` bytes of digits. */

/* Gives digits to all columns that are to have them, enough for what this correction gains. */
bj_status bj_promote(const bj_pencil *pencil, const bj_measurement *measurement,
                     const bj_verdict *verdict, const bj_correction *correction, size_t allowance,
                     bj_basis *basis);

/* The same for all columns, with no correction. */
bj_status bj_promote_all(size_t allowance, bj_basis *basis);

/* Takes the exact part out of E, with W, as a matrix over the precise columns. It has no planes if
 * it is I. */
bj_status bj_take_exact_part(const bj_basis *basis, const bj_measurement *measurement,
                             const bj_correction *correction, bj_digits *exact);

/* The precise columns become their product with `exact`, plus their columns of `change`. */
bj_status bj_update_precisely(const bj_digits *exact, bj_matrix change, const int *exponents,
                              size_t allowance, bj_team *team, bj_basis *basis);

#endif
