/* Where the eigenvalues mu of a pencil are thought to be, in multiple precision. Only the thread
 * that runs the solve may touch them. */
#ifndef BJ_PENCIL_POSITIONS_H
#define BJ_PENCIL_POSITIONS_H

#include "kernel/kernels.h"
#include "pencil/pencil.h"

/* More than the distance from the largest quotient of two doubles to the smallest. */
#define BJ_POSITION_BITS 4608

typedef struct bj_positions {
    mpfr_ptr at;
    void *limbs;
} bj_positions;

/* A number as mantissa times power, to 2^-104 of itself. The mantissa is below 1. */
typedef struct bj_coefficient {
    bj_twofold mantissa;
    bj_wide power;
} bj_coefficient;

/* The matrix u A + v B. For N - mu C, lambda is -v / u. */
typedef struct bj_mix {
    bj_coefficient u, v;
} bj_mix;

static inline bj_wide bj_value_of(bj_coefficient x)
{
    return ((bj_wide)x.mantissa.high + x.mantissa.low) * x.power;
}

/* All zeros. On failure free them too. */
bj_status bj_positions_make(size_t n, bj_positions *positions);
size_t bj_positions_memory(size_t n);
void bj_positions_free(bj_positions *positions);

/* Each of these is right to 2^-61 of the step, of the position, or of the difference. */
void bj_position_set(mpfr_ptr position, bj_wide value);
void bj_position_move(mpfr_ptr position, bj_wide step);
bj_wide bj_position_value(mpfr_srcptr position);
bj_wide bj_position_difference(mpfr_srcptr position, mpfr_srcptr from);

/* N - position C, or C itself if the position is NULL. */
bj_mix bj_mix_at(const bj_pencil *pencil, mpfr_srcptr position);

/* The same as the numerals u and multiple v. */
void bj_exact_mix_at(const bj_pencil *pencil, mpfr_srcptr position, bj_wide multiple, size_t planes,
                     bj_numeral mix[2]);

#endif
