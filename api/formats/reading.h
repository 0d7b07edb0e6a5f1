/* What the readers of all formats share while one request is parsed: the limits, the client's
 * hints, scratch memory, and the way to refuse. Functions that return false or NULL have filled in
 * the error. */
#ifndef JACOBID_API_FORMATS_READING_H
#define JACOBID_API_FORMATS_READING_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include "api/error.h"
#include "api/request.h"
#include "api/text/span.h"

#define MAX_LABEL_SIZE 256

typedef enum triangle {
    BOTH_TRIANGLES = 0,
    LOWER_TRIANGLE,
    UPPER_TRIANGLE,
} triangle;

typedef enum choice {
    CHOICE_DETECT = 0,
    CHOICE_NO,
    CHOICE_YES,
} choice;

/* The request fields that say how to read a matrix. Zero means that the field was not given. */
typedef struct reading_hints {
    triangle triangle;
    char delimiter;
    char decimal;
    choice header;
    choice row_labels;
} reading_hints;

typedef struct reading {
    const api_limits *limits;
    api_error *error;
    reading_hints hints;
    const char *name; /* What is being read, for messages: "matrix" or "b". */
    json_t *warnings; /* NULL until there is one. */
    void *scratch[32];
    size_t scratch_count;
} reading;

/* A matrix as a reader found it, perhaps not symmetric. Its holder frees it, on failure too. */
typedef struct matrix {
    size_t n;
    double *entries; /* By rows. Finite, except in a half that the hints say is not read. */
    double epsilon;  /* Of the type that the entries were stored in. */
    json_t *labels;  /* Or NULL. */
} matrix;

/* Refuses with 422. The detail starts with the name of what is being read. */
void reading_fail(reading *r, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define reading_refuse(...) (reading_fail(__VA_ARGS__), false)

/* Adds a warning that starts in the same way. */
bool reading_warn(reading *r, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Asks the caller's budget for memory that is about to be allocated. */
bool reading_reserve(reading *r, size_t bytes);

/* Memory that lasts until reading_end(): new, or from malloc and handed over, even on failure. */
void *reading_scratch(reading *r, size_t bytes);
bool reading_adopt(reading *r, void *block);

/* Points `text` at its UTF-8 form. With no `encoding`, only a byte-order mark, UTF-16 and UTF-32
 * are dealt with. */
bool reading_decode(reading *r, span *text, const char *encoding);

/* The threads worth starting for so many bytes. */
unsigned reading_threads(const reading *r, size_t bytes);

/* Whether the hints leave out row i, column j. Such an entry may be missing. */
static inline bool reading_skips(const reading *r, size_t i, size_t j)
{
    return r->hints.triangle == LOWER_TRIANGLE ? j > i
                                               : r->hints.triangle == UPPER_TRIANGLE && j < i;
}

/* A copy for another thread, which may refuse into `error` but must not allocate or warn. */
static inline reading reading_aside(const reading *r, api_error *error)
{
    return (reading){.limits = r->limits, .error = error, .hints = r->hints, .name = r->name};
}

void reading_end(reading *r);

/* Checks a declared or counted shape against the limits. */
bool matrix_check_shape(reading *r, size_t rows, size_t columns);

/* Checks the shape, then allocates zeros. */
bool matrix_create(reading *r, size_t rows, size_t columns, matrix *m);

/* Copies the half called `from` onto the other one. */
void matrix_mirror(matrix *m, triangle from);

/* Adds to row i, column j, keeping the sign of a lone -0. False if the sum overflows. */
bool matrix_add(matrix *m, size_t i, size_t j, double value);

void matrix_free(matrix *m);

#endif
