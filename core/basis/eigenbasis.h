/* The approximate eigenbasis from which `preconditioned` starts: orthogonal to working precision,
 * with eigenvalues that are sure to be right only relative to the largest. In practice it also
 * resolves the small ones of a matrix that is graded over up to 80 decades. */
#ifndef BJ_BASIS_EIGENBASIS_H
#define BJ_BASIS_EIGENBASIS_H

#include "basis/end.h"
#include "matrix/view.h"
#include "support/team.h"

bj_status bj_eigenbasis(bj_matrix a, bj_wide *values, bj_matrix vectors, bj_team *team);

/* The same, but for only as many vectors as `end` counts, unless that is 0. */
bj_status bj_eigenbasis_for(const bj_wish *wish, bj_matrix a, bj_end *end, bj_wide *values,
                            bj_matrix vectors, bj_team *team);

size_t bj_eigenbasis_memory(size_t n, const bj_team *team);

#endif
