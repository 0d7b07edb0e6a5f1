/* A named, shaped array of numbers. A job's matrices are such arrays, and so is the bulk of its
 * result, from the request through the store to the writers. */
#ifndef JACOBID_API_ARRAY_H
#define JACOBID_API_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#include "api/mirror.h"

#define API_MAX_RANK 3
#define API_NAME_SIZE 32

/* The last axis is contiguous, and a stack has one more axis in front. */
typedef struct api_array {
    char name[API_NAME_SIZE];
    bool is_complex; /* An entry is two doubles: its real part, and then its imaginary part. */
    size_t rank, shape[API_MAX_RANK];
    double *entries; /* NULL while they are only in the store. */

    bool holds_vectors;    /* In a result: the last axis runs along a vector. */
    api_symmetry symmetry; /* In a request: what holds exactly of every member. */

    /* Whether the store holds only the doubles that are not zero, and how many those are. */
    bool is_sparse;
    size_t nonzeros;
} api_array;

/* The doubles in one entry. */
static inline size_t api_array_width(const api_array *array)
{
    return array->is_complex ? 2 : 1;
}

static inline size_t api_array_doubles(const api_array *array)
{
    size_t doubles = api_array_width(array);
    for (size_t axis = 0; axis < array->rank; axis++)
        doubles *= array->shape[axis];
    return doubles;
}

static inline size_t api_array_bytes(const api_array *array)
{
    return api_array_doubles(array) * sizeof(double);
}

/* These three are for a matrix or a stack of them. */

static inline size_t api_array_members(const api_array *array)
{
    return array->rank == 3 ? array->shape[0] : 1;
}

static inline size_t api_array_rows(const api_array *array)
{
    return array->shape[array->rank - 2];
}

static inline size_t api_array_columns(const api_array *array)
{
    return array->shape[array->rank - 1];
}

#endif
