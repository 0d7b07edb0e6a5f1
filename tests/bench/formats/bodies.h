/* One dense symmetric matrix of 17-digit numbers, in each format. */
#ifndef JACOBID_TESTS_BENCH_FORMATS_BODIES_H
#define JACOBID_TESTS_BENCH_FORMATS_BODIES_H

#include "api/buffer.h"

typedef struct body_format {
    const char *name;
    void (*write)(api_buffer *out, size_t n);
} body_format;

/* Ends with a NULL name. JSON comes first. */
extern const body_format body_formats[];

double body_entry(size_t i, size_t j);

#endif
