/* The pencil within the span of some neighbouring vectors, as a standard problem. */
#ifndef BJ_METHOD_PROJECTION_H
#define BJ_METHOD_PROJECTION_H

#include "certify/measurement.h"
#include "factor/cholesky.h"

/* With D scaling G's block to a unit diagonal and D G D = L L', the matrix is
 * scale L^-1 D X'(N - c C)X D L^-', for a centre c. Its eigenvectors times D L^-' are the pencil's.
 */
typedef struct bj_projection {
    bj_matrix matrix;
    bj_wide scale;
    bj_factor factor;
    double *d;
} bj_projection;

/* The columns come by rising distance from the centre, and `offsets` has their positions less the
 * centre. Each entry of F is then taken from the nearer column, and dividing by L mixes into a
 * vector only nearer ones, so the matrix keeps its grading. Returns BJ_NOT_POSITIVE_DEFINITE if G
 * is clearly not. On failure free the projection too. */
bj_status bj_project(const bj_measurement *measurement, size_t count, const uint32_t *columns,
                     const bj_wide *offsets, bj_team *team, bj_projection *projection);
size_t bj_projection_memory(size_t count);
void bj_projection_free(bj_projection *projection);

#endif
