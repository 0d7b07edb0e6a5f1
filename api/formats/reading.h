/* What the readers of all formats share while one request is parsed: the limits, the client's
 * hints, scratch memory, and the way to refuse. Functions that return false or NULL have filled in
 * the error. */
#ifndef JACOBID_API_FORMATS_READING_H
#define JACOBID_API_FORMATS_READING_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include "api/error.h"
#include "api/mirror.h"
#include "api/request.h"
#include "api/text/span.h"

#define MAX_LABEL_SIZE 256
#define SINGLE_PRECISION 0x1p-24

/* The problem code of a damaged file, in the formats that have none of their own. */
#define MALFORMED_FILE "malformed_file"

typedef enum choice {
    CHOICE_DETECT = 0,
    CHOICE_NO,
    CHOICE_YES,
} choice;

typedef enum text_layout {
    LAYOUT_DETECT = 0,
    LAYOUT_TABLE,
    LAYOUT_TRIPLETS,
} text_layout;

/* The request fields that say how to read a matrix. Zero means that the field was not given. */
typedef struct reading_hints {
    api_kind kind; /* Only an SVD takes a rectangle. */
    triangle triangle;
    char delimiter;
    char decimal;
    choice header;
    choice row_labels;
    text_layout layout;
    const char *variable, *b_variable;
} reading_hints;

typedef struct matrix_shape {
    size_t rows, columns;
    size_t count; /* The members of a stack; 0 for a matrix on its own. */
    bool is_complex;
} matrix_shape;

/* A matrix or a stack as a reader found it, perhaps not symmetric. Its holder frees it, on failure
 * too. */
typedef struct matrix {
    matrix_shape shape;
    /* Member after member, by rows, with a complex entry as two doubles. They are finite, except in
     * a half that the hints say is not read, and in a stack, where a bad member fails alone. */
    double *entries;
    double precision;      /* The unit roundoff of the type that the entries were stored in. */
    bool declares_skew;    /* The file says that it is skew-symmetric. */
    bool counts_from_zero; /* It came as triplets that do. */
    json_t *labels;        /* Of the rows, or NULL. */
    json_t *column_labels; /* Or NULL. In an eigenproblem they stand in for missing `labels`. */
    json_t *report;        /* An object for the result's `input`, or NULL. */
} matrix;

typedef struct reading {
    const api_limits *limits;
    api_error *error;
    reading_hints hints;
    const char *name;      /* What is being read, for messages: "matrix" or "b". */
    const char *variable;  /* What is still to be picked from a container, or NULL. */
    const matrix *partner; /* While B is read, A without its entries. */
    bool shares_file;      /* B is in the same file as A. */
    size_t lines_before;   /* In the file, above the text that is being read. */
    matrix_shape *probe;   /* If set, reading stops at the shape, and leaves that here. */
    json_t *warnings;      /* NULL until there is one. */
    size_t unreserved;     /* Bytes that the budget has not been asked for yet. */
    void **scratch;
    size_t scratch_count, scratch_capacity;
} reading;

/* Refuses with 422. The detail starts with the name of what is being read. */
void reading_fail(reading *r, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define reading_refuse(...) (reading_fail(__VA_ARGS__), false)

/* Refuses with 415 a kind of file that is known but not read. */
bool reading_refuse_format(reading *r, const char *kind, const char *advice);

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

/* How the missing half of a file that does not say follows from the other. */
static inline api_symmetry reading_symmetry(const reading *r)
{
    return r->hints.kind == API_SKEW_PROBLEM ? API_SKEW : API_HERMITIAN;
}

/* A copy for another thread, which may refuse into `error` but must not allocate or warn. */
static inline reading reading_aside(const reading *r, api_error *error)
{
    return (reading){.limits = r->limits, .error = error, .hints = r->hints, .name = r->name};
}

void reading_end(reading *r);

/* The most rows that the limits and the kind of problem allow. */
size_t matrix_most_rows(const reading *r);

/* Checks a declared or counted shape against the limits and the kind of problem. No reader needs to
 * judge squareness itself. */
bool matrix_check_shape(reading *r, matrix_shape shape);

/* Checks the shape, then allocates zeros of double precision. */
bool matrix_create(reading *r, matrix_shape shape, matrix *m);

static inline size_t matrix_members(const matrix *m)
{
    return m->shape.count ? m->shape.count : 1;
}

/* The doubles in one entry. */
static inline size_t matrix_width(const matrix *m)
{
    return m->shape.is_complex ? 2 : 1;
}

/* Row i, column j. The rows of a stack are counted on through its members. */
static inline double *matrix_entry(const matrix *m, size_t i, size_t j)
{
    return m->entries + (i * m->shape.columns + j) * matrix_width(m);
}

/* Fills the other half from the one called `from`. The matrix must be square. */
void matrix_mirror(matrix *m, triangle from, api_symmetry symmetry);

/* Adds an entry's one or two doubles to row i, column j, keeping the sign of a lone -0. False if
 * the sum overflows. */
bool matrix_add(matrix *m, size_t i, size_t j, const double *value);

/* In an eigenproblem, entries on one side of the diagonal alone can only mean one half: mirrors
 * them, with a warning. */
bool matrix_complete(reading *r, matrix *m, bool has_lower, bool has_upper);

/* Refuses NaN and infinity, unless the hints leave them out or `m` is a stack. */
bool matrix_check_finite(reading *r, const matrix *m);

/* Where rows and columns both have labels: checks their counts and, in an eigenproblem, that they
 * are not the same ones in another order. */
bool matrix_settle_labels(reading *r, matrix *m);

void matrix_free(matrix *m);

#endif
