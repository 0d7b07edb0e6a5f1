/* Seeded problems of every kind against multiple precision. Whatever the options, no bound may be
 * false; and unless they name a method or stop early, every promised digit must be there.
 *
 *     test_core_bounds [SEED [COUNT [FAMILY [ORDER]]]]   COUNT seeds of each family, or of "all"
 *     test_core_bounds job SEED FAMILY WAY [ORDER]       one case, as a job for `jacobid solve`
 *
 * A case is one sample, solved in each of the ways below. Each fault is a line of output. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "families.h"
#include "judge.h"

enum way {
    DEFAULTS,
    REFINED,
    NAMED,       /* A partition and a strategy, but no method. */
    ANY_METHOD,  /* With any options. */
    STOPPED,     /* After a few sweeps, or by a coarse tolerance. */
    UNCERTIFIED, /* Its answer must still be well formed. */
    SELECTED,
    INTERVAL,
    WAYS
};

static const char *const way_names[WAYS] = {"defaults", "refined",     "named",    "method",
                                            "stopped",  "uncertified", "selected", "interval"};

typedef struct {
    size_t cases, skipped, windows, faults[FALSE_BOUND + 1];
} tally;

static request draw_request(draft *d, enum way way)
{
    request r = default_request();
    bj_options *options = &r.options;
    if (way == DEFAULTS)
        return r;
    r.layouts[BJ_A] = (bj_layout)coin(d);
    r.layouts[BJ_B] = (bj_layout)coin(d);
    r.padding = draw_size(&d->random, 0, 2);
    r.order = (bj_order)whole_between(d, 0, BJ_DESCENDING);
    r.refine = way == REFINED;
    if (way == SELECTED || way == INTERVAL) {
        size_t n = sample_order(&d->s), count = draw_size(&d->random, 1, n < 3 ? n : 3);
        size_t from_end = coin(d) ? 0 : draw_size(&d->random, 0, n - count);
        r.first = 1 + (coin(d) ? from_end : n - count - from_end);
        r.last = r.first + count - 1;
    }
    if (way == REFINED || r.first)
        return r;
    options->vectors = whole_between(d, 0, 3);
    options->certify = way != UNCERTIFIED;
    options->block_size = draw_size(&d->random, way == NAMED ? 1 : 0, d->n);
    options->strategy.name = (bj_strategy_name)whole_between(d, 0, BJ_QUASI_CYCLIC);
    if (way == NAMED)
        return r;
    options->method = (bj_method)whole_between(d, 0, BJ_PRECONDITIONED);
    options->pivot_order = (bj_pivot_order)whole_between(d, 0, BJ_SORTED_UBC);
    options->kernel = (bj_kernel)whole_between(d, 0, BJ_STAGED);
    if (way == STOPPED && coin(d))
        options->max_sweeps = draw_size(&d->random, 0, 3);
    else if (way == STOPPED)
        options->tolerance = pow(10, -between(d, 0.1, 12));
    return r;
}

/* A complex sample costs the reference as much as a real one of twice the order. */
static draft draw_case(const family *f, uint64_t seed, size_t order, request *requests)
{
    bj_random random = {seed};
    bool is_complex = !draw_size(&random, 0, 3), is_large = !draw_size(&random, 0, 15);
    size_t largest = (is_complex ? 5U : 7U) + (is_large ? 5U : 0U);
    draft d = draw_sample(f, seed, order ? order : draw_size(&random, 1, largest), is_complex);
    for (enum way way = 0; way < WAYS; way++)
        requests[way] = draw_request(&d, way);
    return d;
}

/* Halfway between the value in this place and the one before it, if they are far apart. */
static double cut_before(const reference *exact, size_t place)
{
    if (!place || place >= exact->count)
        return place ? INFINITY : -INFINITY;
    long double low = exact->values[place - 1].high, high = exact->values[place].high;
    bool is_apart = high - low > 1e-6L * (fabsl(low) + fabsl(high)) + DBL_MIN;
    return is_apart && isfinite((double)low) && isfinite((double)high) ? (double)((low + high) / 2)
                                                                       : NAN;
}

/* Without a clear interval, the request is for all values. */
static void turn_into_interval(const reference *exact, request *r)
{
    r->low = cut_before(exact, r->first - 1);
    r->high = cut_before(exact, r->last);
    r->first = r->last = 0;
}

static void run_case(const family *f, uint64_t seed, size_t order, tally *t)
{
    request requests[WAYS];
    draft d = draw_case(f, seed, order, requests);
    reference exact;
    bool is_definite = reference_make(&d.s, true, &exact);
    *(is_definite ? &t->cases : &t->skipped) += 1;
    if (is_definite)
        turn_into_interval(&exact, &requests[INTERVAL]);
    for (enum way way = 0; is_definite && way < WAYS; way++) {
        finding found = judge(&d.s, &requests[way], &exact);
        t->faults[found.gravity]++;
        t->windows += found.had_window;
        if (found.gravity)
            printf("%s %llu %s %s (%zu by %zu%s): %s\n",
                   found.gravity == FALSE_BOUND ? "FALSE" : "unmet", (unsigned long long)seed,
                   f->name, way_names[way], d.s.rows, d.s.columns,
                   d.s.is_complex ? ", complex" : "", found.text);
    }
    reference_free(&exact);
    sample_free(&d.s);
}

static size_t number(int argc, char **argv, int index, size_t usual)
{
    return index < argc ? strtoull(argv[index], NULL, 10) : usual;
}

static int usage(void)
{
    fputs("The head of test_bounds.c gives the arguments. The families are:\n", stderr);
    for (size_t k = 0; family_at(k); k++)
        fprintf(stderr, "  %s\n", family_at(k)->name);
    return 2;
}

static int print_job(int argc, char **argv)
{
    const family *f = argc > 4 ? family_named(argv[3]) : NULL;
    enum way way = 0;
    while (f && way < WAYS && strcmp(way_names[way], argv[4]) != 0)
        way++;
    if (!f || way == WAYS || number(argc, argv, 5, 0) > MAX_FAMILY_ORDER)
        return usage();
    request requests[WAYS];
    draft d = draw_case(f, number(argc, argv, 2, 1), number(argc, argv, 5, 0), requests);
    reference exact;
    if (reference_make(&d.s, false, &exact))
        turn_into_interval(&exact, &requests[INTERVAL]);
    reference_free(&exact);
    write_job(stdout, &d.s, &requests[way]);
    sample_free(&d.s);
    return 0;
}

int main(int argc, char **argv)
{
    if (argc > 1 && !strcmp(argv[1], "job"))
        return print_job(argc, argv);
    size_t first = number(argc, argv, 1, 1), count = number(argc, argv, 2, 30);
    size_t order = number(argc, argv, 4, 0);
    const family *only = argc > 3 ? family_named(argv[3]) : NULL;
    if ((argc > 3 && !only && strcmp(argv[3], "all") != 0) || order > MAX_FAMILY_ORDER)
        return usage();
    setvbuf(stdout, NULL, _IOLBF, 0);
    tally t = {0};
    for (uint64_t seed = first; seed < first + count; seed++)
        for (size_t k = 0; family_at(k); k++)
            if (!only || only == family_at(k))
                run_case(family_at(k), seed, order, &t);
    printf("%zu cases, each solved in %d ways: %zu false bounds, %zu unmet promises. Rounding left "
           "%zu more samples indefinite. A window served %zu solves.\n",
           t.cases, WAYS, t.faults[FALSE_BOUND], t.faults[BROKEN_PROMISE], t.skipped, t.windows);
    return !t.cases || (!only && count >= 10 && !t.windows) || t.faults[FALSE_BOUND] ||
           t.faults[BROKEN_PROMISE];
}
