/* The task's matrices as views, with their entries checked.
 *
 * A matrix that is stored by rows is seen as its transpose. If it is Hermitian that is its
 * conjugate, which has the same eigenvalues and the conjugate vectors. */
#ifndef BJ_PROBLEM_INPUT_H
#define BJ_PROBLEM_INPUT_H

#include "matrix/view.h"
#include "task/work.h"

typedef struct bj_loaded {
    bj_matrix view;
    bj_matrix copy; /* If the entries could not be used as they lie. */
} bj_loaded;

/* Any shape, in A's layout. */
bj_status bj_load_finite(const bj_work *work, bj_loaded *loaded);

/* In A's layout. A skew-symmetric A is multiplied by -i. */
bj_status bj_load_hermitian(const bj_work *work, bj_role role, bj_loaded *loaded);

/* For A and B together. */
size_t bj_loading_memory(const bj_task *task);
void bj_loaded_free(bj_loaded *loaded);

/* That A is square, and any B of its order. */
bj_status bj_check_square(const bj_task *task, bj_error *error);

#endif
