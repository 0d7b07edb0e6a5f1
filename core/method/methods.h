/* The methods. docs/methods.md says what each is for. */
#ifndef BJ_METHOD_METHODS_H
#define BJ_METHOD_METHODS_H

#include "method/solution.h"

/* These three solve C y = mu y, for a symmetric C that is stored in full. */
bj_status bj_jacobi(const bj_job *job, const double *c, bool vectors, bj_solution *solution);
bj_status bj_j_jacobi(const bj_job *job, const double *c, bool vectors, bj_solution *solution);
bj_status bj_approximate(const bj_job *job, const double *c, bj_solution *solution);

/* J-Jacobi on a problem with a signature, which needs no reduction. */
bj_status bj_j_jacobi_with_signature(const bj_job *job, bool vectors, bj_solution *solution);

/* Makes approximate eigenpairs of the pencil accurate, by congruences and two-sided sweeps. */
bj_status bj_refine(const bj_job *job, bj_solution *solution);

/* Runs the method that the options ask for, and finishes the solution. */
bj_status bj_run_method(const bj_job *job, bj_solution *solution);

/* The method that the options stand for: BJ_AUTO, but never BJ_METHOD_DEFAULT. */
bj_method bj_chosen_method(const bj_problem *problem, const bj_options *options);

/* Runs an iteration whose tiles are loaded. It transforms the solution's vectors, or I if there are
 * none yet, and leaves the eigenvalues. */
bj_status bj_sweep_two_sided(bj_iteration *iteration, bj_solution *solution);

#endif
