#ifndef BJ_BASIS_COMPLETE_H
#define BJ_BASIS_COMPLETE_H

#include "matrix/view.h"
#include "support/team.h"

/* The columns of X are orthonormal, but for those whose length is given as 0. Fills those in. */
bj_status bj_complete_basis(const bj_wide *lengths, bj_matrix x, bj_team *team);
size_t bj_completion_memory(size_t rows, size_t columns);

#endif
