/* The block J-Jacobi method of section 5.1, one-sided: J-orthogonal transformations make the
 * columns of a factor G orthogonal, and the eigenvalues are then J_kk |g_k|^2. */
#ifndef BJ_METHOD_J_JACOBI_H
#define BJ_METHOD_J_JACOBI_H

#include "pencil/basis.h"
#include "task/course.h"

/* What these have in common. Each starts the course, and leaves the values and any vectors. */
typedef struct bj_one_sided {
    bj_work *work;
    bool vectors;
    bj_course *course;
    bj_basis *basis;
    /* How much the factorization may have enlarged a rounding error in some value. It is set only
     * with vectors. */
    bj_wide condition;
} bj_one_sided;

/* Of a Hermitian matrix. */
bj_status bj_j_jacobi(bj_one_sided *run, bj_matrix a);

/* Of a table's Gram matrix, from the table's pivoted QR factorization. */
bj_status bj_j_jacobi_of_table(bj_one_sided *run, const bj_table *table);

/* Of a pencil with a signature, which needs no reduction. */
bj_status bj_j_jacobi_with_signature(bj_one_sided *run, const bj_pencil *pencil);

/* With the vectors. `rows` are those of a table, or 0. */
size_t bj_j_jacobi_memory(const bj_options *options, size_t n, size_t rows, const bj_team *team);

#endif
