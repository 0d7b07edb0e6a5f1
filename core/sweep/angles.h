/* The matrix Theta of the tiny steps, and the product X += X Theta. If Theta is so small that only
 * its first digits reach those of X, it is kept and multiplied in single precision. */
#ifndef BJ_SWEEP_ANGLES_H
#define BJ_SWEEP_ANGLES_H

#include "sweep/panels.h"

typedef struct bj_angles {
    size_t n;
    bool single;
    void *entries;
} bj_angles;

/* `norm` is at least that of Theta. On failure free the angles too. */
bj_status bj_angles_make(const bj_panels *x, double norm, const bj_team *team, bj_angles *theta);
size_t bj_angles_memory(size_t n, size_t rows, const bj_team *team);
void bj_angles_free(bj_angles *theta);

void bj_angles_set_column(bj_angles *theta, size_t column, const bj_scalar *entries);

bj_status bj_angles_apply(const bj_angles *theta, bj_panels *x, bj_team *team);

#endif
