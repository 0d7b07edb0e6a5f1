/* Sends a body to the parser and checks what comes of it. A query is written as in a URL, without
 * percent signs, and may be NULL. */
#ifndef JACOBID_TESTS_UNIT_API_PARSING_H
#define JACOBID_TESTS_UNIT_API_PARSING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "api/request.h"
#include "api/text/span.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define foreach(type, item, array)                                                                 \
    for (const type *(item) = (array); (item) < (array) + COUNT(array); (item)++)

/* A literal that may hold NULs. */
#define BYTES(literal) ((span){literal, &(literal)[sizeof(literal) - 1]})

/* Orders up to 400, and bodies up to 4 MiB. */
extern const api_limits test_limits;

/* A body that must give [[4.5, -1250, 0], [-1250, 3, 0.25], [0, 0.25, 7]]. */
typedef struct spelling_case {
    const char *body, *query;
    const char *labels;  /* As compact JSON, or NULL for none. */
    const char *warning; /* A part of one, or NULL for none. */
} spelling_case;

typedef struct refusal_case {
    const char *body, *code;
    const char *detail; /* A part of it. */
    const char *query;
} refusal_case;

bool try_parse(span body, const char *query, const api_limits *limits, api_request *request,
               api_error *error);
api_request must_parse(span body, const char *query);

void assert_entries(span body, const char *query, size_t n, const double *expected);
void assert_sample(span body);
void assert_spelling(const spelling_case *c);
void assert_refused(span body, const char *query, const char *code, const char *detail);
void assert_refusal(const refusal_case *c);
void assert_contains(const char *text, const char *part);

extern const double sample_entries[9];

span span_of_buffer(const api_buffer *buffer);
api_buffer gzipped(span plain);
api_buffer npy_file(int version, const char *dictionary, const void *data, size_t size);

/* The next of a fixed sequence of finite doubles, spread over all exponents. */
double random_double(uint64_t *state);

#endif
