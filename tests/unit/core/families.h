/* Families of small problems that are made to hurt. */
#ifndef TESTS_CORE_FAMILIES_H
#define TESTS_CORE_FAMILIES_H

#include "drafts.h"

enum {
    MAX_FAMILY_ORDER = 256
};

typedef struct {
    const char *name;
    void (*draw)(draft *d); /* It finds a square sample of order n, without matrices. */
} family;

/* Each list ends with a NULL name. */
extern const family standard_families[], pair_families[], table_families[];

/* These walk all three lists, and return NULL if there is no such family. */
const family *family_at(size_t index);
const family *family_named(const char *name);

/* The draft's generator goes on from where the sample left it. */
draft draw_sample(const family *f, uint64_t seed, size_t n, bool is_complex);

#endif
