/* The store keeps one triangle of each matrix, which halves what must reach the disk before a job
 * is acknowledged. Both conversions work in place on `count` symmetric matrices of order n. */
#ifndef JACOBID_JOBS_TRIANGLE_H
#define JACOBID_JOBS_TRIANGLE_H

#include <stddef.h>

size_t triangle_bytes(size_t n, size_t count);

/* Moves each row, up to its diagonal entry, next to the one before. */
void triangle_pack(double *matrices, size_t n, size_t count);
void triangle_unpack(double *matrices, size_t n, size_t count);

#endif
