/* The two-sided block Jacobi method of section 2.1, on the matrix as given. */
#include "method/methods.h"
#include "support/memory.h"

bj_status bj_sweep_two_sided(bj_iteration *iteration, bj_solution *solution)
{
    bool vectors = iteration->panels.rows;
    if (vectors)
        bj_panels_load(&iteration->panels, 0,
                       bj_packed(solution->vectors, solution->n, solution->n), iteration->team);
    bj_release(&solution->vectors);
    bj_status status = bj_iterate(iteration, &solution->history);
    if (status)
        return status;
    bj_iteration_values(iteration, solution->values);
    if (vectors && !(status = bj_solution_allocate_vectors(solution)))
        bj_panels_store(&iteration->panels, 0,
                        bj_packed(solution->vectors, solution->n, solution->n), iteration->team);
    return status;
}

bj_status bj_jacobi(const bj_job *job, const double *c, bool vectors, bj_solution *solution)
{
    size_t n = solution->n;
    bj_iteration iteration = {0};
    bj_status status = bj_solution_start(job, BJ_JACOBI, n, solution);
    if (!status)
        status = bj_iteration_make(job->team, &solution->options, &solution->plan, vectors ? n : 0,
                                   &iteration);
    if (!status) {
        /* Scaling down would cost the smallest entries of a diagonal matrix their last bits. */
        if (!bj_is_diagonal(bj_packed(c, n, n)))
            iteration.scale = bj_scale_to(bj_largest_entry(bj_packed(c, n, n), job->team), BJ_TOP);
        bj_tiles_load(&iteration.tiles, bj_packed(c, n, n), iteration.scale, job->team);
        status = bj_sweep_two_sided(&iteration, solution);
    }
    bj_iteration_free(&iteration);
    return status;
}
