#include "sample.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

double complex *zero_entries(size_t count)
{
    double complex *entries = calloc(count + 1, sizeof *entries);
    if (!entries)
        abort();
    return entries;
}

static double complex *widened(size_t count, const double *given)
{
    double complex *entries = given ? zero_entries(count) : NULL;
    for (size_t k = 0; given && k < count; k++)
        entries[k] = given[k];
    return entries;
}

sample real_sample(size_t n, const double *a, const double *b)
{
    return (sample){.rows = n, n, .a = widened(n * n, a), widened(n * n, b), .q = 1};
}

void sample_free(sample *s)
{
    free(s->a);
    free(s->b);
}

request default_request(void)
{
    request r = {.options = bj_default_options()};
    r.options.threads = 1;
    return r;
}

bool request_descends(const sample *s, const request *r)
{
    return r->order == BJ_USUAL_ORDER ? s->kind == BJ_SVD : r->order == BJ_DESCENDING;
}

static void lay_out(const sample *s, const request *r, bj_role role, posed *p)
{
    const double complex *m = role == BJ_A ? s->a : s->b;
    bool by_rows = r->layouts[role] == BJ_BY_ROWS;
    size_t parts = 1 + s->is_complex, stride = (by_rows ? s->columns : s->rows) + r->padding;
    size_t total = (parts * stride * (by_rows ? s->rows : s->columns)) - parts * r->padding;
    double *entries = p->entries[role] = calloc(total ? total : 1, sizeof *entries);
    for (size_t k = 0; k < total; k++)
        entries[k] = NAN;
    for (size_t i = 0; i < s->rows; i++)
        for (size_t j = 0; j < s->columns; j++)
            memcpy(entries + parts * (by_rows ? i * stride + j : j * stride + i),
                   m + i * s->columns + j, parts * sizeof *entries);
    bj_task_set_matrix(p->task, role, s->is_complex ? BJ_COMPLEX : BJ_REAL, r->layouts[role],
                       s->rows, s->columns, r->padding ? stride : 0, entries);
}

posed pose(const sample *s, const request *r)
{
    posed p = {.task = bj_task_create()};
    lay_out(s, r, BJ_A, &p);
    if (s->b)
        lay_out(s, r, BJ_B, &p);
    if (s->has_signature)
        bj_task_set_signature(p.task, s->signature);
    bj_task_set_kind(p.task, s->kind);
    bj_task_set_center(p.task, s->center);
    bj_task_set_options(p.task, &r->options);
    bj_task_set_order(p.task, r->order);
    bj_task_set_refine(p.task, r->refine);
    if (r->first)
        bj_task_select(p.task, r->first, r->last);
    if (r->low < r->high)
        bj_task_set_interval(p.task, r->low, r->high);
    return p;
}

void posed_free(posed *p)
{
    bj_task_free(p->task);
    free(p->entries[BJ_A]);
    free(p->entries[BJ_B]);
}

static void write_rows(FILE *out, const sample *s, const double complex *m, bool imaginary)
{
    for (size_t k = 0; k < s->rows * s->columns; k++)
        fprintf(out, "%s%.17g",
                !k               ? "[["
                : k % s->columns ? ", "
                                 : "],\n  [",
                imaginary ? cimag(m[k]) : creal(m[k]));
    fputs("]]", out);
}

static void write_matrix(FILE *out, const char *name, const sample *s, const double complex *m)
{
    fprintf(out, ",\n \"%s\": %s", name, s->is_complex ? "{\"real\": " : "");
    write_rows(out, s, m, false);
    if (!s->is_complex)
        return;
    fputs(",\n  \"imag\": ", out);
    write_rows(out, s, m, true);
    fputs("}", out);
}

static void write_text(FILE *out, const char *name, const char *text)
{
    if (text)
        fprintf(out, ", \"%s\": \"%s\"", name, text);
}

void write_job(FILE *out, const sample *s, const request *r)
{
    static const char *const kinds[] = {NULL, "skew", "svd"}, *const truths[] = {"false", "true"};
    static const char *const methods[] = {NULL, "auto", "jacobi", "j-jacobi", "preconditioned"};
    static const char *const pivot_orders[] = {NULL, "ubc", "sorted", "sorted-ubc"};
    static const char *const kernels[] = {NULL, "full", "block-oriented", "staged"};
    static const char *const orders[] = {NULL, "ascending", "descending"};
    const bj_options *o = &r->options;
    fprintf(out, "{\"vectors\": %s, \"certify\": %s, \"refine\": %s, \"max_sweeps\": %zu",
            truths[o->vectors], truths[o->certify], truths[r->refine], o->max_sweeps);
    write_text(out, "problem", kinds[s->kind]);
    write_text(out, "method", methods[o->method]);
    write_text(out, "pivot_order", pivot_orders[o->pivot_order]);
    write_text(out, "kernel", kernels[o->kernel]);
    write_text(out, "order", orders[r->order]);
    write_text(out, "strategy", o->strategy.name ? bj_strategy_name_text(o->strategy.name) : NULL);
    if (o->tolerance != bj_default_options().tolerance)
        fprintf(out, ", \"tolerance\": %.17g", o->tolerance);
    if (o->block_size)
        fprintf(out, ", \"block_size\": %zu", o->block_size);
    if (s->has_signature)
        fprintf(out, ", \"signature\": %zu", s->signature);
    if (r->first)
        fprintf(out, ", \"select\": [%zu, %zu]", r->first, r->last);
    if (r->low < r->high)
        fprintf(out, ", \"interval\": [%.17g, %.17g]", fmax(r->low, -DBL_MAX),
                fmin(r->high, DBL_MAX));
    if (s->center)
        fputs(", \"center\": true", out);
    write_matrix(out, "matrix", s, s->a);
    if (s->b)
        write_matrix(out, "b", s, s->b);
    fputs("}\n", out);
}

const double *list_of(const bj_answer *answer, const char *name)
{
    const bj_array *array = bj_answer_array(answer, name);
    return array ? array->entries : NULL;
}

double complex vector_entry(const bj_array *vectors, size_t k, size_t row)
{
    size_t place = k * vectors->shape[1] + row;
    const double *x = vectors->entries;
    return vectors->field == BJ_REAL ? x[place] : x[2 * place] + I * x[2 * place + 1];
}

const char *warning_with(const bj_answer *answer, const char *words)
{
    const char *warning = NULL;
    for (size_t k = 0; (warning = bj_answer_warning_at(answer, k)); k++)
        if (strstr(warning, words))
            break;
    return warning;
}

size_t swept_order(const bj_answer *answer)
{
    const bj_run *run = bj_answer_run(answer);
    size_t order = 0;
    for (size_t block = 0; block < run->partition_count; block++)
        order += run->partition[block];
    return order;
}
