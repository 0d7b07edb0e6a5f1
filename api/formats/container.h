/* Choosing among the named things in one file: variables, sheets or members. */
#ifndef JACOBID_API_FORMATS_CONTAINER_H
#define JACOBID_API_FORMATS_CONTAINER_H

#include "api/formats/reading.h"

#define MAX_CANDIDATES 1024

typedef enum candidate_rank {
    RANK_OTHER,     /* Known to be no matrix: text, a picture, an empty sheet. */
    RANK_UNKNOWN,   /* Its shape could not be told, so it may be the matrix that is meant. */
    RANK_SHAPED,    /* Numbers of the given shape. */
    RANK_PRINCIPAL, /* The same, and by the container's convention the matrix. */
} candidate_rank;

typedef struct candidate {
    char name[160];
    candidate_rank rank;
    matrix_shape shape;
    span content;
    size_t lines_before; /* If the content is a part of a text. */
} candidate;

typedef struct container {
    candidate *items;
    size_t count;
    bool nests; /* A candidate may be a container itself. */
} container;

typedef bool matrix_reader(reading *r, span content, matrix *m);

/* Makes room for MAX_CANDIDATES. */
bool container_open(reading *r, container *box);

/* Adds one of unknown shape. NULL past the limit. */
candidate *container_add(reading *r, container *box, span name, span content);

/* The one of exactly that name, or NULL. `name` may be NULL. */
const candidate *container_named(const container *box, const char *name);

/* Lets `read` find the shapes that are unknown, where a choice may depend on them. */
bool container_probe(reading *r, container *box, matrix_reader *read);

/* The one that `r->variable` names, or else the only one that can be meant. Otherwise the refusal
 * lists them. What was chosen and what was not goes into the report. */
const candidate *container_choose(reading *r, const container *box, matrix *m);

/* Probes, chooses and reads. */
bool container_read(reading *r, container *box, matrix_reader *read, matrix *m);

#endif
