#include "cases.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name;
    bj_method method;
    peer_solver *peer;
    bool (*is_installed)(void);
} solver;

static const solver solvers[] = {
    {"default", .method = BJ_METHOD_DEFAULT},
    {"auto", .method = BJ_AUTO},
    {"jacobi", .method = BJ_JACOBI},
    {"j-jacobi", .method = BJ_J_JACOBI},
    {"preconditioned", .method = BJ_PRECONDITIONED},
    {"dsyevd", .peer = peer_dsyevd},
    {"dsyevd-values", .peer = peer_dsyevd_values},
    {"dsyevr", .peer = peer_dsyevr_lowest_ten},
    {"dsygvd", .peer = peer_dsygvd},
    {"zheevd", .peer = peer_zheevd},
    {"dgesdd", .peer = peer_dgesdd},
    {"zgesdd", .peer = peer_zgesdd},
    {"dgejsv", .peer = peer_dgejsv},
    {"zgesvj", .peer = peer_zgesvj},
    {"cholesky-dgesvj", .peer = peer_cholesky_dgesvj},
    {"mkl", .peer = peer_mkl_dsyevd, .is_installed = has_mkl},
    {"arb", .peer = peer_arb, .is_installed = has_arb},
};

static const solver *solver_named(const char *name)
{
    for (size_t k = 0; k < sizeof solvers / sizeof *solvers; k++)
        if (!strcmp(name, solvers[k].name))
            return &solvers[k];
    return NULL;
}

static bool set_number(bench_case *c, const char *key, size_t value)
{
    size_t n = c->problem->columns;
    if (!strcmp(key, "threads"))
        c->options.threads = (unsigned)value;
    else if (!strcmp(key, "block"))
        c->options.block_size = value;
    else if (!strcmp(key, "sweeps"))
        c->options.max_sweeps = value;
    else if (!strcmp(key, "first"))
        bj_task_select(c->task, 1, value);
    else if (!strcmp(key, "middle"))
        bj_task_select(c->task, (n - value) / 2 + 1, (n + value) / 2);
    else if (!strcmp(key, "bits"))
        c->bits = (int)value;
    else
        return false;
    return true;
}

static bool set_strategy(bench_case *c, const char *word)
{
    for (bj_strategy_name name = BJ_ROW_CYCLIC; name < BJ_EXPLICIT_PAIRS; name++)
        if (!strcmp(word, bj_strategy_name_text(name))) {
            c->options.strategy.name = name;
            return true;
        }
    return false;
}

static bool set_option(bench_case *c, char *word)
{
    char *value = word;
    const char *key = strsep(&value, "=");
    if (value)
        return set_number(c, key, strtoul(value, NULL, 10));
    if (!strcmp(key, "unproven"))
        c->options.certify = false;
    else if (!strcmp(key, "values"))
        c->options.vectors = false;
    else if (!strcmp(key, "refine"))
        bj_task_set_refine(c->task, true);
    else if (!strcmp(key, "exact"))
        bj_task_set_precision(c->task, 0);
    else if (!strcmp(key, "sorted-ubc"))
        c->options.pivot_order = BJ_SORTED_UBC;
    else if (!strcmp(key, "staged"))
        c->options.kernel = BJ_STAGED;
    else if (!strcmp(key, "full"))
        c->options.kernel = BJ_FULL;
    else if (!strcmp(key, "avx2"))
        c->options.instruction_set = BJ_AVX2;
    else
        return set_strategy(c, key);
    return true;
}

static void set_problem(bj_task *task, const problem *p)
{
    bj_field field = p->is_complex ? BJ_COMPLEX : BJ_REAL;
    bj_task_set_kind(task, p->is_svd ? BJ_SVD : BJ_SYMMETRIC);
    bj_task_set_matrix(task, BJ_A, field, BJ_BY_COLUMNS, p->rows, p->columns, 0, p->a);
    if (p->b)
        bj_task_set_matrix(task, BJ_B, field, BJ_BY_COLUMNS, p->rows, p->columns, 0, p->b);
}

bool parse_case(const char *text, size_t n, bench_case *c)
{
    char words[256], *rest = words;
    (void)snprintf(words, sizeof words, "%s", text);
    const solver *s = solver_named(strsep(&rest, ","));
    const problem *p = s && rest ? problem_named(strsep(&rest, ","), n) : NULL;
    *c = (bench_case){text, p, bj_default_options(), bj_task_create(), .bits = 128};
    if (!p || !c->task)
        return false;
    c->options.method = s->method;
    c->options.threads = 2;
    while (rest)
        if (!set_option(c, strsep(&rest, ",")))
            return false;
    set_problem(c->task, p);
    bj_task_set_options(c->task, &c->options);
    if (s->peer) {
        bj_task_free(c->task);
        c->task = NULL;
        c->peer = !s->is_installed || s->is_installed() ? s->peer : NULL;
    }
    return true;
}
