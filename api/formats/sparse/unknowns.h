/* The unknowns of a finite-element model, each a node and one of its degrees of freedom, numbered
 * in that order. B starts from those of A, since a mass matrix leaves out the ones that have no
 * mass. */
#ifndef JACOBID_API_FORMATS_SPARSE_UNKNOWNS_H
#define JACOBID_API_FORMATS_SPARSE_UNKNOWNS_H

#include "api/formats/reading.h"

typedef struct unknown {
    long node, dof;
} unknown;

typedef struct unknowns {
    unknown *sorted;
    size_t count, capacity;
} unknowns;

bool unknowns_open(reading *r, unknowns *all);
bool unknowns_add(reading *r, unknowns *all, unknown one);

/* Where it is, or would be. */
size_t unknowns_index(const unknowns *all, unknown one);

/* Creates a matrix over them, with labels such as "node 12 dof 3". */
bool unknowns_create_matrix(reading *r, const unknowns *all, bool is_complex, matrix *m);

#endif
