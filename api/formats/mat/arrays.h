/* The helper's view of a file. It frees nothing, since it ends after one array. */
#ifndef JACOBID_API_FORMATS_MAT_ARRAYS_H
#define JACOBID_API_FORMATS_MAT_ARRAYS_H

#include <stdio.h>

#include <matio.h>

#include "api/formats/container.h"
#include "api/formats/mat/protocol.h"

/* One more than a container takes, so that too many are refused and not left out. */
#define MAT_MAX_ARRAYS (MAX_CANDIDATES + 1)

typedef struct mat_arrays {
    uint64_t count;
    mat_listing listings[MAT_MAX_ARRAYS];
    matvar_t *variables[MAT_MAX_ARRAYS];
} mat_arrays;

/* Looks inside structures and cell arrays too. */
void mat_arrays_find(mat_t *file, mat_arrays *arrays);

bool mat_arrays_send(mat_t *file, const mat_arrays *arrays, size_t index, FILE *out);

#endif
