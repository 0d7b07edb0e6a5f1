/* The way into OpenBLAS, for all solves of the process.
 *
 * OpenBLAS has a fixed table of work buffers, and crashes when more threads are inside than it was
 * built for. So the others wait here. Level 1 routines take no buffer, and need not come this way.
 */
#ifndef BJ_SUPPORT_BLAS_GATE_H
#define BJ_SUPPORT_BLAS_GATE_H

/* Holds a seat to the end of the enclosing block, which must not ask for another. */
#define BJ_ENTER_BLAS                                                                              \
    __attribute__((cleanup(bj_leave_blas), unused)) const int blas_seat = bj_enter_blas()

int bj_enter_blas(void);
void bj_leave_blas(const int *seat);

/* How many threads may be inside a build that openblas_get_config() describes thus. */
unsigned bj_blas_seats(const char *description);

#endif
