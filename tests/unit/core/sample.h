/* A problem of any kind, as the tests hold it, and the ways to put it to the library. */
#ifndef TESTS_CORE_SAMPLE_H
#define TESTS_CORE_SAMPLE_H

#include <blockjacobi/task.h>
#include <complex.h>
#include <stdio.h>

typedef struct {
    bj_kind kind;
    bool is_complex, center, has_signature;
    size_t rows, columns, signature;
    double complex *a, *b; /* By rows, and from malloc. `b` may be NULL. */
    double p, q;           /* With `b`: p A + q B is meant to be positive definite. */
} sample;

typedef struct {
    bj_options options;
    bj_order order;
    bool refine;
    size_t first, last;   /* To select, if `first` is not 0. */
    double low, high;     /* An interval, if they differ. */
    bj_layout layouts[2]; /* Of A and of B. */
    size_t padding;       /* What a stride has beyond its row or column. It is filled with NaN. */
} request;

/* A task, with the entries that it borrows. */
typedef struct {
    bj_task *task;
    double *entries[2];
} posed;

double complex *zero_entries(size_t count);

/* Copies the matrices. `b` may be NULL, and is else taken to be the definite one. */
sample real_sample(size_t n, const double *a, const double *b);
void sample_free(sample *s);

static inline size_t sample_order(const sample *s)
{
    return s->rows < s->columns ? s->rows : s->columns;
}

/* The defaults, on one thread. */
request default_request(void);
bool request_descends(const sample *s, const request *r);

posed pose(const sample *s, const request *r);
void posed_free(posed *p);

/* As a job for `jacobid solve`. That cannot say the layouts or the padding. */
void write_job(FILE *out, const sample *s, const request *r);

/* NULL if the answer has no such array. */
const double *list_of(const bj_answer *answer, const char *name);
double complex vector_entry(const bj_array *vectors, size_t k, size_t row);

/* Less than the problem's own if a window served. */
size_t swept_order(const bj_answer *answer);

/* The first warning with these words in it, or NULL. */
const char *warning_with(const bj_answer *answer, const char *words);

#endif
