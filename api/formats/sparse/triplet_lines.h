/* The lines of a list of entries: "i j value", "i j real imaginary", a display's "(i,j) value", or
 * Abaqus's "node, dof, node, dof, value". */
#ifndef JACOBID_API_FORMATS_SPARSE_TRIPLET_LINES_H
#define JACOBID_API_FORMATS_SPARSE_TRIPLET_LINES_H

#include "api/formats/entry.h"
#include "api/formats/reading.h"

#define ABAQUS_FIELDS 5

typedef struct triplet {
    size_t fields;
    long indices[4]; /* Two, or Abaqus's four. */
    entry value;
    bool is_bracketed;
    bool stands_out; /* The value is not written as a whole number, and the indices are. */
} triplet;

typedef struct triplet_walk {
    span rest, line;
    size_t number; /* Of `line`. */
    char decimal;  /* The client's hint, or 0. */
} triplet_walk;

/* Moves to the next line that is neither empty nor a comment. */
bool triplet_walk_next(triplet_walk *walk);

/* Whether the current line is one. */
bool triplet_read(const triplet_walk *walk, triplet *found);

#endif
