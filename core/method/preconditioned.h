/* Mixed-precision Jacobi after Higham, Tisseur, Webb and Zhou, with the extra precision from GEMM.
 *
 * If X is close to an eigenbasis, S = X'NX is diagonal but for entries that are small next to their
 * own diagonal. Rounding such a matrix keeps its eigenvalues to the last digits, and so do Jacobi
 * sweeps. */
#ifndef BJ_METHOD_PRECONDITIONED_H
#define BJ_METHOD_PRECONDITIONED_H

#include "certify/measure.h"
#include "task/course.h"

/* Starts the course, and improves a settled basis by it. `*doubtful` says whether X was too poor
 * for all values to come out right. If it was not, the vectors may be dropped unless they are
 * wanted. */
bj_status bj_precondition(bj_work *work, const bj_pencil *pencil, bj_demand demand, bool vectors,
                          bj_basis *basis, bj_measurement *measurement, bj_course *course,
                          bool *doubtful);

/* With the vectors. */
size_t bj_preconditioning_memory(const bj_options *options, size_t n, bool is_pair,
                                 const bj_team *team);

#endif
